import { BLOCK_FRAMES, MAX_GROUPS } from '../../layout';
import { partialsAt } from '../partials';
import { RANDOM_BYTES, Random } from '../random';
import { add, bitselect, div, maximum, minimum, mul, splat, sub } from '../simd';
import { state } from '../state';
import { SpectralTransform } from './spectral-transform';

// The noise of a strike lies in adjoining tracks, each as wide as its envelope moves. A slower envelope makes a track
// narrower, and transposing up moves the tracks apart, so gaps would open and the noise turn into a comb of tones. Here
// each track's phase is led from one random offset to the next. That leaves its power as it is at every moment, and
// spreads a share of it over the gap. The offsets are bounded, so a partial stays a pure line above its own noise.

/** New offsets each second, for each hertz that is to be filled. */
const HOPS_PER_HZ: f32 = 1.1;
/** The largest offset in turns that spreads a small share s of the power is this times √s. */
const TURNS_PER_ROOT: f32 = 0.34;
/** The largest offset that spreads all of it. */
const FULL_TURNS: f32 = 0.65;

/** The phase offsets of four tracks. */
@unmanaged
class Offsets {
  turns: v128;
  targetTurns: v128;
  secondsLeft: v128;
}

const OFFSETS_AT: usize = 16 + RANDOM_BYTES;
export const NOISE_WIDENER_BYTES: usize = OFFSETS_AT + MAX_GROUPS * offsetof<Offsets>();

/** Keeps the noise in a voice's tracks as wide as the space between them. */
@unmanaged
export class NoiseWidener {
  private opened: i32;

  @inline private get random(): Random {
    return changetype<Random>(changetype<usize>(this) + 16);
  }

  start(seed: i32): void {
    this.opened = 0;
    this.random.start(seed);
  }

  /**
   * Widens the partials in the workspace for a step. Their envelopes move at `speed` times the recorded one, and `depth`
   * of their modulation is heard.
   */
  apply(transform: SpectralTransform, speed: f32, depth: f32, frames: i32, groups: i32): void {
    if (frames == 0) return;
    if (groups > this.opened) {
      memory.fill(changetype<usize>(this.offsets(this.opened)), 0, (groups - this.opened) * offsetof<Offsets>());
      this.opened = groups;
    }
    const seconds = splat(f32(frames / state.sampleRate));
    const fastestHops = splat(f32(state.sampleRate / BLOCK_FRAMES));
    for (let group = 0; group < groups; group++) {
      const partials = partialsAt(group);
      const offsets = this.offsets(group);
      if (!v128.any_true(v128.or(partials.noiseShare, v128.or(offsets.turns, offsets.targetTurns)))) continue;
      const due = f32x4.lt(offsets.secondsLeft, mul(seconds, splat(0.5)));
      if (v128.any_true(due)) {
        const spacing = transform.spacingAt(partials.carrierHz);
        const filled = minimum(div(splat(speed), spacing), splat(1));
        const share = mul(mul(partials.noiseShare, splat(depth * depth)), sub(splat(1), mul(filled, filled)));
        const wantedHops = maximum(mul(mul(partials.bandHz, spacing), splat(HOPS_PER_HZ)), splat(10));
        const hops = minimum(wantedHops, fastestHops);
        // A band that is wider than the quickest hops can fill takes larger ones.
        const fullTurns = mul(splat(FULL_TURNS), div(wantedHops, hops));
        const perRoot = add(splat(TURNS_PER_ROOT), mul(mul(share, share), sub(fullTurns, splat(TURNS_PER_ROOT))));
        const targetTurns = mul(mul(f32x4.sqrt(share), perRoot), this.random.signed());
        offsets.targetTurns = bitselect(due, targetTurns, offsets.targetTurns);
        offsets.secondsLeft = bitselect(due, div(splat(1), hops), offsets.secondsLeft);
      }
      const hz = div(sub(offsets.targetTurns, offsets.turns), maximum(offsets.secondsLeft, seconds));
      const arrives = f32x4.le(offsets.secondsLeft, seconds);
      offsets.turns = bitselect(arrives, offsets.targetTurns, add(offsets.turns, mul(hz, seconds)));
      offsets.secondsLeft = sub(offsets.secondsLeft, seconds);
      partials.offsetHz = add(partials.offsetHz, hz);
    }
  }

  @inline private offsets(group: i32): Offsets {
    return changetype<Offsets>(changetype<usize>(this) + OFFSETS_AT + offsetof<Offsets>() * group);
  }
}
