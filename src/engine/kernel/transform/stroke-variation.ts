import { MAX_GROUPS, TrackField } from '../../layout';
import { PackedSound } from '../packed-sound';
import { partialsAt } from '../partials';
import { Vector, add, lerp, maximum, minimum, mul, splat, sub, toFloat } from '../simd';
import { framesIn, smoothstep, state } from '../state';

const HEAD_BYTES: usize = 16;
export const STROKE_VARIATION_BYTES: usize = HEAD_BYTES + 32 * MAX_GROUPS;

const DOUBLINGS_PER_DB: f32 = 1 / 6.0206;
/** The strongest partial sets the loudness, which an even player holds closely. */
const STRONGEST_RANGE_DB: f32 = 0.5;
/** The weak ones depend on just where the mallet lands. They reach this range 20 dB below the strongest. */
const WEAK_RANGE_DB: f32 = 2.5;
const WEAK_LEVEL_DB: f32 = -20;
/** A mallet that lands a little harder or flatter. */
const TILT_RANGE_DB_PER_OCTAVE: f32 = 0.5;
const NOISE_RANGE_DB: f32 = 1.5;
/** Strokes are ahead of the recorded phase and behind it in turn, so no two in a row are alike by chance. */
const MEAN_PHASE_TURNS: f32 = 0.15;
const PHASE_RANGE_TURNS: f32 = 0.1;
/** Neighbouring tracks cancel at the onset to make it smooth, so they start as recorded and part over this time. */
const PARTING_SECONDS: f64 = 0.012;

/** Four numbers evenly between −1 and 1 that depend only on the arguments: MurmurHash3's finaliser. */
function draw(seed: i32, turn: i32): v128 {
  let bits = i32x4.add(i32x4.splat(seed * 0x9e3779b1 + 4 * turn), i32x4(0, 1, 2, 3));
  bits = i32x4.mul(v128.xor(bits, i32x4.shr_u(bits, 16)), i32x4.splat(0x85ebca6b));
  bits = i32x4.mul(v128.xor(bits, i32x4.shr_u(bits, 13)), i32x4.splat(0xc2b2ae35));
  return mul(toFloat(v128.xor(bits, i32x4.shr_u(bits, 16))), splat(1 / f32(1 << 30) / 2));
}

/** How one stroke on a ringing bar differs from the recorded one: in the balance and phase of its partials, and its noise. */
@unmanaged
export class StrokeVariation {
  noiseGain: f32;
  /** The groups that are varied: 0 for a stroke as recorded. */
  private groups: i32;
  /** From 0 at the onset to 1. */
  private progress: f64;

  clear(): void {
    this.noiseGain = 1;
    this.groups = 0;
  }

  choose(sound: PackedSound, seed: i32, ahead: bool): void {
    const meanTurns = splat(ahead ? MEAN_PHASE_TURNS : -MEAN_PHASE_TURNS);
    const shared = draw(seed, 0);
    const tiltDb = splat(TILT_RANGE_DB_PER_OCTAVE * f32x4.extract_lane(shared, 0));
    // The tilt turns about the strongest partial, and so leaves the loudness alone.
    const pivotOctaves = Vector.octaves(splat(sound.laneValue(TrackField.MeanHz, sound.laneOfTrack(0))));
    this.noiseGain = Mathf.pow(2, DOUBLINGS_PER_DB * NOISE_RANGE_DB * f32x4.extract_lane(shared, 1));
    this.groups = sound.groupCount;
    this.progress = 0;
    for (let group = 0; group < this.groups; group++) {
      const tracks = sound.group(group);
      const weakness = minimum(mul(tracks.field(TrackField.LevelDb), splat(1 / WEAK_LEVEL_DB)), splat(1));
      const rangeDb = lerp(splat(STRONGEST_RANGE_DB), splat(WEAK_RANGE_DB), maximum(weakness, splat(0)));
      const octaves = sub(Vector.octaves(tracks.field(TrackField.MeanHz)), pivotOctaves);
      const db = add(mul(rangeDb, draw(seed, 2 * group + 1)), mul(tiltDb, octaves));
      v128.store(this.groupAt(group), Vector.exp2(mul(db, splat(DOUBLINGS_PER_DB))));
      v128.store(
        this.groupAt(group),
        add(meanTurns, mul(draw(seed, 2 * group + 2), splat(PHASE_RANGE_TURNS))),
        16,
      );
    }
  }

  /** Varies the partials in the workspace for a step. */
  apply(frames: i32, groups: i32): void {
    groups = min(groups, this.groups);
    if (groups > 0 && this.progress < 1) return this.applyParting(frames, groups);
    for (let group = 0; group < groups; group++) {
      const gain = v128.load(this.groupAt(group));
      partialsAt(group).scale(gain, gain);
    }
  }

  /** A partial gains its phase by running a little fast or slow, so the oscillator keeps it at no further cost. */
  private applyParting(frames: i32, groups: i32): void {
    const before = this.share;
    this.progress = min(1, this.progress + frames / framesIn(PARTING_SECONDS));
    const share = splat(f32(this.share));
    const perSecond = splat(f32(((this.share - before) * state.sampleRate) / max(1, frames)));
    for (let group = 0; group < groups; group++) {
      const partials = partialsAt(group);
      const gain = lerp(splat(1), v128.load(this.groupAt(group)), share);
      partials.scale(gain, gain);
      partials.offsetHz = add(partials.offsetHz, mul(v128.load(this.groupAt(group), 16), perSecond));
    }
  }

  private get share(): f64 {
    return smoothstep(this.progress);
  }

  /** A group's gains, then its phases in turns. */
  @inline private groupAt(group: i32): usize {
    return changetype<usize>(this) + HEAD_BYTES + 32 * group;
  }
}
