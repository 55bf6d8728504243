import { hannWindow } from '../../dsp/hann.js';
import { peakOfAll } from '../../dsp/peak.js';
import type { Curve } from './curve.js';
import type { Trend } from './trend.js';

/** Beats within a track are at most 14 Hz, to either side of its stronger partial. */
export const MODULATION_RATE = 32;
/** As in the kernel: where the trend does not fit, the modulation is no larger than this. */
const LARGEST_MODULATION = 4;
/** In nepers and radians. A trend that ripples more than the second is following noise or other notes. */
const [LEAST_RIPPLE, LARGEST_RIPPLE] = [0.005, 2.5];

export interface Modulation {
  /** The envelope over its trend. Each sample has four values, as a knot of the curve has. */
  samples: Float64Array;
  /** A Hann window that adds up to 1, and is 0 where the track is silent. */
  weights: Float64Array;
  /** The trend's complex logarithm at each sample: its level, and its phase in radians. */
  logLevels: Float64Array;
  angles: Float64Array;
}

/** `count` samples from `fromSeconds` on, at `rate` a second. */
export function sampleModulation(
  { seconds, values }: Curve,
  { knots }: Trend,
  fromSeconds: number,
  count: number,
  rate: number,
): Modulation {
  const samples = new Float64Array(4 * count);
  const weights = new Float64Array(count);
  const window = hannWindow(count);
  let total = 1e-30;
  const logLevels = new Float64Array(count);
  const angles = new Float64Array(count);
  for (let index = 0, knot = 0, at = 0; index < count && knots.length > 4; index++) {
    const time = fromSeconds + index / rate;
    while (knot + 2 < seconds.length && seconds[knot + 1] <= time) knot++;
    while (at + 8 < knots.length && knots[at + 4] <= time) at += 4;
    const trendShare = (time - knots[at]) / (knots[at + 4] - knots[at]);
    const level = knots[at + 2] + trendShare * (knots[at + 6] - knots[at + 2]);
    if (!(level > 0 && trendShare >= 0 && trendShare <= 1)) continue;
    const angle = 2 * Math.PI * (knots[at + 3] + trendShare * (knots[at + 7] - knots[at + 3]));
    total += weights[index] = window[index];
    logLevels[index] = Math.log(level);
    angles[index] = angle;
    const cos = Math.cos(angle) / level;
    const sin = Math.sin(angle) / level;
    const share = (time - seconds[knot]) / (seconds[knot + 1] - seconds[knot]);
    for (let part = 0; part < 4; part += 2) {
      const from = 4 * knot + part;
      const re = values[from] + share * (values[from + 4] - values[from]);
      const im = values[from + 1] + share * (values[from + 5] - values[from + 1]);
      const limit = Math.min(1, (LARGEST_MODULATION * level) / Math.sqrt(re * re + im * im));
      samples[4 * index + part] = limit * (re * cos + im * sin);
      samples[4 * index + part + 1] = limit * (im * cos - re * sin);
    }
  }
  return { samples, weights: weights.map((weight) => weight / total), logLevels, angles };
}

/** What is left of `values` after their least-squares parabola under a Hann window. */
function ripple(values: Float64Array, weights: Float64Array): Float64Array {
  const left = values.slice();
  const middle = (values.length - 1) / 2;
  const meanSquare = weights.reduce((sum, weight, index) => sum + weight * (index - middle) ** 2, 0);
  // The window is symmetrical, so these three are orthogonal under it.
  for (const term of [(): number => 1, (x: number): number => x, (x: number): number => x * x - meanSquare]) {
    let along = 0;
    let norm = 0;
    for (let index = 0; index < left.length; index++) {
      const value = term(index - middle);
      along += weights[index] * value * left[index];
      norm += weights[index] * value * value;
    }
    for (let index = 0; index < left.length; index++) left[index] -= (along / norm) * term(index - middle);
  }
  return left;
}

/**
 * A beat slower than about 1.5 Hz, as a large gong has, is partly followed by the trend. This gives the modulation over a
 * smoother trend, which only decays and glides; or nothing, if that is the same or the track has a gap.
 */
export function withSlowBeats(modulation: Modulation): Modulation | undefined {
  const { samples, weights, logLevels, angles } = modulation;
  if (weights.includes(0)) return undefined;
  const [levelRipple, angleRipple] = [ripple(logLevels, weights), ripple(angles, weights)];
  const largest = peakOfAll([levelRipple, angleRipple]);
  if (largest < LEAST_RIPPLE || largest > LARGEST_RIPPLE) return undefined;
  const whole = new Float64Array(samples.length);
  for (let index = 0; index < angles.length; index++) {
    const gain = Math.exp(levelRipple[index]);
    const cos = gain * Math.cos(angleRipple[index]);
    const sin = gain * Math.sin(angleRipple[index]);
    for (let at = 4 * index; at < 4 * index + 4; at += 2) {
      whole[at] = samples[at] * cos - samples[at + 1] * sin;
      whole[at + 1] = samples[at] * sin + samples[at + 1] * cos;
    }
  }
  return { ...modulation, samples: whole };
}

/** The mean power in both channels, and 0 if the track is silent throughout. */
export function modulationPower({ samples, weights }: Pick<Modulation, 'samples' | 'weights'>): number {
  let power = 0;
  for (let at = 0; at < samples.length; at++) power += weights[at >> 2] * samples[at] * samples[at];
  return power;
}
