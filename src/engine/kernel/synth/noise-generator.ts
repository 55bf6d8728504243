import { MAX_GROUPS, NoiseField, SoundField } from '../../layout';
import { Playhead, tickAt } from '../control/playhead';
import { PackedSound } from '../packed-sound';
import { partialsAt } from '../partials';
import { RANDOM_BYTES, Random } from '../random';
import { add, bitselect, lerp, mul, splat, sub, toFloat } from '../simd';
import { reserve, state } from '../state';
import { SpectralTransform } from '../transform/spectral-transform';
import { OSCILLATORS_BYTES, oscillatorsAt, playPartials, step } from './oscillators';

// Each narrow band of noise is one oscillator that hops at random within the band. Its amplitude is the band's
// level at every moment, so the noise starts as sharply as the mallet did and has no fluctuation of its own, and
// it goes through the same transformations as the tracks.

/** Hops each second for each hertz of bandwidth: quicker hops blur the band's edges, slower ones are heard as tones. */
const HOPS_PER_HZ: f32 = 1;

/** The packed noise part of a sound. */
@unmanaged
class PackedNoise {
  @inline word(field: NoiseField): i32 {
    return load<i32>(changetype<usize>(this) + 4 * field);
  }

  @inline lowHz(group: i32): v128 {
    return v128.load(changetype<usize>(this) + this.word(NoiseField.BandsAt) + 32 * group);
  }

  @inline widthHz(group: i32): v128 {
    return v128.load(changetype<usize>(this) + this.word(NoiseField.BandsAt) + 32 * group, 16);
  }

  @inline tick(frame: i32): i32 {
    return load<i32>(changetype<usize>(this) + this.word(NoiseField.TicksAt) + 4 * frame);
  }

  /**
   * The last frame at or before a tick. The first and last frames are silent, and have the lowest and highest tick
   * there is.
   */
  frameAt(tick: i32): i32 {
    let first = 0;
    for (let last = this.word(NoiseField.Frames) - 1; last - first > 1;) {
      const middle = (first + last) >> 1;
      if (this.tick(middle) <= tick) first = middle;
      else last = middle;
    }
    return first;
  }

  shareAt(frame: i32, tick: i32): f32 {
    return f32((f64(tick) - this.tick(frame)) / (f64(this.tick(frame + 1)) - this.tick(frame)));
  }

  /** Levels are stored as square roots in 16 bits, channel by channel and frame by frame. */
  @inline level(channel: i32, group: i32, frame: i32, share: f32): v128 {
    const rowBytes = 8 * this.word(NoiseField.Groups);
    const row = channel * this.word(NoiseField.Frames) + frame;
    const at = changetype<usize>(this) + this.word(NoiseField.LevelsAt) + rowBytes * row + 8 * group;
    const before = toFloat(v128.load16x4_u(at));
    const after = toFloat(v128.load16x4_u(at + rowBytes));
    return lerp(mul(before, before), mul(after, after), splat(share));
  }

  /** `level` for lanes that the filter delays by different times. */
  delayedLevel(channel: i32, group: i32, ticks: v128): v128 {
    v128.store(LANES, ticks);
    let level = splat(0);
    for (let lane = 0; lane < 4; lane++) {
      const tick = load<i32>(LANES + 4 * lane);
      const frame = this.frameAt(tick);
      const mine = i32x4.eq(i32x4(0, 1, 2, 3), i32x4.splat(lane));
      level = bitselect(mine, this.level(channel, group, frame, this.shareAt(frame, tick)), level);
    }
    return level;
  }
}

const LANES = reserve(16);

/** The settings that a voice's noise parts share in a step. */
@unmanaged
class NoiseStep {
  room: f32;
  /** The bands above the highest audible one of the last step are not even read. */
  skipsMasked: bool;
  /** Nor are the lowest bands, if they are silent. In a frozen strike most are, since tracks still hold them. */
  skipsSilent: bool;
}

export const noiseStep = changetype<NoiseStep>(reserve(offsetof<NoiseStep>()));

/** Where four oscillators are within their bands, and how near they are to their next hop. */
@unmanaged
class HopState {
  place: v128;
  clock: v128;
}

const RANDOM_AT: usize = 16;
const HEAD_BYTES: usize = RANDOM_AT + RANDOM_BYTES;
const CHANNEL_BYTES: usize = MAX_GROUPS * (OSCILLATORS_BYTES + offsetof<HopState>());
export const NOISE_BYTES: usize = HEAD_BYTES + 2 * CHANNEL_BYTES;

/** The noise part of one sound in one voice. */
@unmanaged
export class NoiseGenerator {
  bands: PackedNoise;
  groups: i32;
  channels: i32;
  /** Groups up to the highest that was heard in the last step. */
  audible: i32;

  @inline private get random(): Random {
    return changetype<Random>(changetype<usize>(this) + RANDOM_AT);
  }

  start(sound: PackedSound, seed: i32): void {
    const offset = sound.word(SoundField.NoiseAt);
    this.bands = changetype<PackedNoise>(changetype<usize>(sound) + offset);
    this.groups = offset ? this.bands.word(NoiseField.Groups) : 0;
    this.channels = sound.word(SoundField.Channels);
    this.audible = 0;
    this.random.start(seed);
    for (let channel = 0; channel < this.channels; channel++) {
      memory.fill(this.bank(channel), 0, OSCILLATORS_BYTES * this.groups);
      for (let group = 0; group < this.groups; group++) {
        oscillatorsAt(this.bank(channel), group).shiftPhase(this.random.unit());
        this.hopState(channel, group).place = this.random.unit();
        this.hopState(channel, group).clock = this.random.unit();
      }
    }
  }

  /** Plays the step that ends at the playhead. Returns the noise part's number of groups, for the detail budget. */
  play(playhead: Playhead, transform: SpectralTransform, gain: f64): i32 {
    if (this.groups == 0 || (gain == 0 && this.audible == 0)) return 0;
    const end = noiseStep.skipsMasked ? this.audible : this.groups;
    this.audible = 0;
    for (let channel = 0; channel < this.channels && end > 0; channel++) {
      const first = this.read(channel, end, playhead, transform, f32(gain));
      transform.apply(end - first);
      const audible = playPartials(changetype<usize>(oscillatorsAt(this.bank(channel), first)), end - first);
      if (audible > 0) this.audible = max(this.audible, first + audible);
    }
    return this.channels * this.groups;
  }

  /** Fills the workspace with the groups before `end`, and returns the first of them. */
  private read(channel: i32, end: i32, playhead: Playhead, transform: SpectralTransform, gain: f32): i32 {
    const bands = this.bands;
    const tick = tickAt(playhead.position);
    const frame = bands.frameAt(tick);
    const share = bands.shareAt(frame, tick);
    const scale = gain * reinterpret<f32>(bands.word(NoiseField.Scale));
    const left = splat(channel == 0 ? scale : 0);
    const right = splat(channel == this.channels - 1 ? scale : 0);
    const room = noiseStep.room;
    const withoutRoom = channel + this.channels;
    const hopsPerHz = splat(HOPS_PER_HZ * f32((step.ratio * step.frames) / state.sampleRate));
    let first = 0;
    for (; noiseStep.skipsSilent && first < end; first++) {
      const now = oscillatorsAt(this.bank(channel), first);
      if (v128.any_true(v128.or(bands.level(channel, first, frame, share), v128.or(now.leftRe, now.rightRe))))
        break;
    }
    for (let group = first; group < end; group++) {
      const lowHz = bands.lowHz(group);
      const widthHz = bands.widthHz(group);
      let level = bands.level(channel, group, frame, share);
      if (room < 1) level = lerp(bands.level(withoutRoom, group, frame, share), level, splat(room));
      if (transform.delaySeconds > 0) {
        const delay = transform.delayOf(add(lowHz, mul(widthHz, splat(0.5))));
        if (v128.any_true(delay)) {
          const ticks = playhead.delayedTicks(playhead.position, delay);
          level = bands.delayedLevel(channel, group, ticks);
          if (room < 1) level = lerp(bands.delayedLevel(withoutRoom, group, ticks), level, splat(room));
        }
      }
      const partials = partialsAt(group - first);
      partials.carrierHz = add(
        lowHz,
        mul(widthHz, this.hop(this.hopState(channel, group), mul(widthHz, hopsPerHz))),
      );
      partials.offsetHz = splat(0);
      partials.set(mul(level, left), splat(0), mul(level, right), splat(0));
    }
    return first;
  }

  @inline private hop(hopState: HopState, hops: v128): v128 {
    const clock = add(hopState.clock, hops);
    hopState.clock = sub(clock, f32x4.floor(clock));
    hopState.place = bitselect(f32x4.ge(clock, splat(1)), this.random.unit(), hopState.place);
    return hopState.place;
  }

  @inline private bank(channel: i32): usize {
    return changetype<usize>(this) + HEAD_BYTES + CHANNEL_BYTES * channel;
  }

  @inline private hopState(channel: i32, group: i32): HopState {
    return changetype<HopState>(
      this.bank(channel) + MAX_GROUPS * OSCILLATORS_BYTES + offsetof<HopState>() * group,
    );
  }
}
