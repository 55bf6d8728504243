import type { Curve } from './curve.js';
import type { Trend } from './trend.js';

/** Beats within a track are at most 14 Hz, to either side of its stronger partial. */
export const MODULATION_RATE = 32;
/** As in the kernel: where the trend does not fit, the modulation is no larger than this. */
const LARGEST_MODULATION = 4;

/**
 * A track's envelope over its trend, from `fromSeconds` on at `rate` samples a second. Each sample has four values, as
 * a knot of the curve has, and is NaN where the track is silent.
 */
export function sampleModulation(
  { seconds, values }: Curve,
  { knots }: Trend,
  fromSeconds: number,
  count: number,
  rate: number,
): Float64Array {
  const samples = new Float64Array(4 * count).fill(NaN);
  for (let index = 0, knot = 0, at = 0; index < count && knots.length > 4; index++) {
    const time = fromSeconds + index / rate;
    while (knot + 2 < seconds.length && seconds[knot + 1] <= time) knot++;
    while (at + 8 < knots.length && knots[at + 4] <= time) at += 4;
    const trendShare = (time - knots[at]) / (knots[at + 4] - knots[at]);
    const level = knots[at + 2] + trendShare * (knots[at + 6] - knots[at + 2]);
    if (!(level > 0 && trendShare >= 0 && trendShare <= 1)) continue;
    const angle = 2 * Math.PI * (knots[at + 3] + trendShare * (knots[at + 7] - knots[at + 3]));
    const [cos, sin] = [Math.cos(angle) / level, Math.sin(angle) / level];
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
  return samples;
}
