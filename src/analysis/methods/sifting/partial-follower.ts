import { carrierPhase, sharpen, type ModeFrames } from './mode-frames.js';

/**
 * A partial's envelope has a frame for each cycle, or this long if that is longer. So it can also carry the nearby
 * partials that share its mode.
 */
const SHORTEST_FRAME_SECONDS = 0.0006;
/** A partial's envelope cannot follow a mode that is further from it in frequency than this share of its frame rate. */
const REACH = 0.75;
/** How much of the cubic B-spline lies after the start, for the first two frames. */
const KERNEL_INSIDE = [1 / 2, 23 / 24];

/**
 * Gathers the modes into one track for each partial. In a real strike a partial moves from mode to mode as faster
 * ones die (mode mixing), which leaves spurious waves in both that cancel only while they stay in phase. Transposed
 * mode by mode, they would be heard. On one steady carrier they cancel at any pitch.
 */
export class PartialFollower {
  private readonly partials: ModeFrames[];

  constructor(partialsHz: number[], seconds: number, channelCount: number) {
    this.partials = partialsHz.map((hz) => {
      const frameSeconds = Math.max(SHORTEST_FRAME_SECONDS, 1 / hz);
      const count = Math.max(2, Math.ceil(seconds / frameSeconds) + 1);
      const envelopes = Array.from({ length: channelCount }, () => new Float32Array(2 * count));
      return { frameSeconds, carrierHz: Float64Array.of(hz), envelopes };
    });
  }

  /** Gives each moment of a mode to the partial nearest its frequency. */
  add(mode: ModeFrames): void {
    const phase = carrierPhase(mode.carrierHz, mode.frameSeconds);
    mode.carrierHz.forEach((hz, frame) => {
      const partial = this.nearest(hz);
      const [partialHz] = partial.carrierHz;
      if (Math.abs(hz - partialHz) * partial.frameSeconds > REACH) return;
      // Frames sparser than the partial's own would reach it as a train of pulses.
      if (mode.frameSeconds > partial.frameSeconds) return;
      const seconds = frame * mode.frameSeconds;
      const angle = phase[frame] - 2 * Math.PI * partialHz * seconds;
      const weight = ((frame === 0 ? 0.5 : 1) * mode.frameSeconds) / partial.frameSeconds;
      const cos = weight * Math.cos(angle);
      const sin = weight * Math.sin(angle);
      mode.envelopes.forEach((envelope, channel) => {
        const re = envelope[2 * frame] * cos - envelope[2 * frame + 1] * sin;
        const im = envelope[2 * frame] * sin + envelope[2 * frame + 1] * cos;
        scatter(re, im, seconds / partial.frameSeconds, partial.envelopes[channel]);
      });
    });
  }

  /** Call it once, when every mode is in. */
  finish(): ModeFrames[] {
    for (const envelope of this.partials.flatMap(({ envelopes }) => envelopes)) {
      for (let i = 0; i < 2 * KERNEL_INSIDE.length; i++) envelope[i] /= KERNEL_INSIDE[i >> 1];
      sharpen(envelope, 1 / 4);
    }
    return this.partials;
  }

  private nearest(hz: number): ModeFrames {
    const { partials } = this;
    let index = 0;
    while (
      index + 1 < partials.length &&
      hz * hz > partials[index].carrierHz[0] * partials[index + 1].carrierHz[0]
    )
      index++;
    return partials[index];
  }
}

/** Adds a value to the four frames around `position` with a cubic B-spline, which is the low-pass filter. */
function scatter(re: number, im: number, position: number, envelope: Float32Array): void {
  const end = Math.min(envelope.length / 2, Math.floor(position) + 3);
  for (let frame = Math.max(0, Math.floor(position) - 1); frame < end; frame++) {
    const away = Math.abs(frame - position);
    const far = 2 - away;
    const weight = away < 1 ? 2 / 3 - (away * away * far) / 2 : (far * far * far) / 6;
    envelope[2 * frame] += weight * re;
    envelope[2 * frame + 1] += weight * im;
  }
}
