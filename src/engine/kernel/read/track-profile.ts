import { PROFILE_FULL, TrackField } from '../../layout';
import { PackedSound, TrackGroup } from '../packed-sound';
import { Partials } from '../partials';
import { add, lerp, maximum, minimum, mul, splat, sub, toFloat } from '../simd';

function byteOf(words: v128, byte: i32): v128 {
  return toFloat(v128.and(i32x4.shr_u(words, 8 * byte), i32x4.splat(255)));
}

/**
 * Gives four partials the noise share and bandwidth that their tracks have at a tick, and takes `roomCut` of the room out
 * of them. Returns the gain that did that.
 */
export function readProfile(
  sound: PackedSound,
  tracks: TrackGroup,
  tick: v128,
  roomCut: f32,
  out: Partials,
): v128 {
  // A cell's values are those of its middle.
  const unbounded = sub(mul(toFloat(tick), tracks.field(TrackField.ProfileCellsPerTick)), splat(0.5));
  const cells = minimum(maximum(unbounded, splat(0)), tracks.field(TrackField.LastProfileCell));
  const whole = f32x4.floor(cells);
  const offsets = i32x4.add(tracks.field(TrackField.ProfileAt), i32x4.shl(i32x4.trunc_sat_f32x4_s(whole), 1));
  const base = changetype<usize>(sound);
  let words = v128.load32_zero(base + i32x4.extract_lane(offsets, 0));
  words = v128.load32_lane(base + i32x4.extract_lane(offsets, 1), words, 1);
  words = v128.load32_lane(base + i32x4.extract_lane(offsets, 2), words, 2);
  words = v128.load32_lane(base + i32x4.extract_lane(offsets, 3), words, 3);
  const share = sub(cells, whole);
  const root = mul(lerp(byteOf(words, 0), byteOf(words, 2), share), splat(1 / f32(PROFILE_FULL)));
  out.noiseShare = mul(root, root);
  out.bandHz = tracks.field(TrackField.BandHz);
  if (roomCut == 0) return splat(1);
  const gain = add(
    splat(1),
    mul(lerp(byteOf(words, 1), byteOf(words, 3), share), splat(-roomCut / f32(PROFILE_FULL))),
  );
  out.scale(gain, gain);
  return gain;
}
