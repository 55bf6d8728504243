/** The largest magnitude: 0 for no values, and NaN if any value is NaN. */
export function peakOf(values: ArrayLike<number>): number {
  let peak = 0;
  for (let at = 0; at < values.length; at++) peak = Math.max(peak, Math.abs(values[at]));
  return peak;
}

/** The largest magnitude in any of the arrays, such as the channels of a recording. */
export function peakOfAll(arrays: ArrayLike<number>[]): number {
  return peakOf(arrays.map(peakOf));
}
