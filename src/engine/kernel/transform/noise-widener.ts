import { BLOCK_FRAMES, MAX_GROUPS } from '../../layout';
import { partialsAt } from '../partials';
import { RANDOM_BYTES, Random } from '../random';
import { add, bitselect, div, maximum, minimum, mul, splat, sub } from '../simd';
import { framesIn, state } from '../state';
import { SpectralTransform } from './spectral-transform';

// The noise of a strike lies in adjoining tracks, each as wide as its envelope moves. A slower envelope makes a track
// narrower, and transposing up moves the tracks apart, so gaps would open and the noise turn into a comb of tones. Here
// each track's phase is led from one random offset to the next. That leaves its power as it is at every moment, and
// spreads a share of it over the gap. The offsets are bounded, so a partial stays a pure line above its own noise.

/** Adjoining bands overlap on their slopes, and still meet when they are this much further apart. */
export const BAND_OVERLAP: f64 = 1.13;
/** New offsets each second, for each hertz that is to be filled. */
const HOPS_PER_HZ: f32 = 1.1;
const SLOWEST_HOPS: f32 = 10;
/** The largest offset in turns that spreads a small share s of the power is this times √s. */
const TURNS_PER_ROOT: f32 = 0.34;
/** The largest offset that spreads all of it. */
const FULL_TURNS: f32 = 0.65;
/** Noise shares change no faster than this. */
const TUNING_SECONDS: f64 = 0.015;

/** The phase offsets of four tracks. */
@unmanaged
class Offsets {
  largestTurns: v128;
  hopSeconds: v128;
  /** The offset that each is heading for, and the way and the time that are left to it. */
  targetTurns: v128;
  turnsLeft: v128;
  secondsLeft: v128;
}

const OFFSETS_AT: usize = 16 + RANDOM_BYTES;
export const NOISE_WIDENER_BYTES: usize = OFFSETS_AT + MAX_GROUPS * offsetof<Offsets>();

/** Keeps the noise in a voice's tracks as wide as the space between them. */
@unmanaged
export class NoiseWidener {
  private opened: i32;
  private framesToTuning: i32;

  @inline private get random(): Random {
    return changetype<Random>(changetype<usize>(this) + 16);
  }

  start(seed: i32): void {
    this.opened = this.framesToTuning = 0;
    this.random.start(seed);
  }

  needsTuning(groups: i32): bool {
    return this.framesToTuning <= 0 || groups > this.opened;
  }

  /**
   * Sets how far and how fast each track's phase moves, from the noise shares in the workspace. Their envelopes move at
   * `speed` times the recorded one, and `depth` of their modulation is heard.
   */
  tune(transform: SpectralTransform, speed: f64, depth: f64, groups: i32): void {
    if (groups > this.opened) {
      memory.fill(
        changetype<usize>(this.offsets(this.opened)),
        0,
        (groups - this.opened) * offsetof<Offsets>(),
      );
      this.opened = groups;
    }
    this.framesToTuning = i32(framesIn(TUNING_SECONDS));
    const fastestHops = splat(f32(state.sampleRate / BLOCK_FRAMES));
    for (let group = 0; group < groups; group++) {
      const partials = partialsAt(group);
      const spacing = transform.spacingAt(partials.carrierHz);
      const filled = minimum(div(splat(f32(BAND_OVERLAP * speed)), spacing), splat(1));
      const share = mul(
        mul(partials.noiseShare, splat(f32(depth * depth))),
        sub(splat(1), mul(filled, filled)),
      );
      const wantedHops = maximum(mul(mul(partials.bandHz, spacing), splat(HOPS_PER_HZ)), splat(SLOWEST_HOPS));
      const hopSeconds = div(splat(1), minimum(wantedHops, fastestHops));
      // A band that is wider than the quickest hops can fill takes larger ones.
      const fullTurns = mul(splat(FULL_TURNS), mul(wantedHops, hopSeconds));
      const perRoot = add(
        splat(TURNS_PER_ROOT),
        mul(mul(share, share), sub(fullTurns, splat(TURNS_PER_ROOT))),
      );
      this.offsets(group).largestTurns = mul(f32x4.sqrt(share), perRoot);
      this.offsets(group).hopSeconds = hopSeconds;
    }
  }

  /** Widens the partials in the workspace for a step. */
  apply(frames: i32, groups: i32): void {
    if (frames == 0) return;
    this.framesToTuning -= frames;
    const seconds = splat(f32(frames / state.sampleRate));
    const halfStep = mul(seconds, splat(0.5));
    for (let group = 0; group < groups; group++) {
      const offsets = this.offsets(group);
      if (!v128.any_true(v128.or(offsets.largestTurns, v128.or(offsets.targetTurns, offsets.turnsLeft))))
        continue;
      const due = f32x4.lt(offsets.secondsLeft, halfStep);
      const targetTurns = bitselect(
        due,
        mul(offsets.largestTurns, this.random.signed()),
        offsets.targetTurns,
      );
      const turnsLeft = add(offsets.turnsLeft, sub(targetTurns, offsets.targetTurns));
      const secondsLeft = bitselect(due, offsets.hopSeconds, offsets.secondsLeft);
      const hz = div(turnsLeft, maximum(secondsLeft, seconds));
      offsets.targetTurns = targetTurns;
      offsets.turnsLeft = v128.and(sub(turnsLeft, mul(hz, seconds)), f32x4.gt(secondsLeft, seconds));
      offsets.secondsLeft = sub(secondsLeft, seconds);
      partialsAt(group).offsetHz = add(partialsAt(group).offsetHz, hz);
    }
  }

  @inline private offsets(group: i32): Offsets {
    return changetype<Offsets>(changetype<usize>(this) + OFFSETS_AT + offsetof<Offsets>() * group);
  }
}
