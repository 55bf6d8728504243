/** The running median over `radius` values each side. Near an end the window holds what there is. */
export function medianFilter(values: ArrayLike<number>, radius: number): Float64Array {
  const smoothed = new Float64Array(values.length);
  const sorted = new Float64Array(2 * radius + 1);
  let count = 0;
  for (let centre = -radius; centre < values.length; centre++) {
    if (centre > radius) {
      const leaving = rankOf(values[centre - radius - 1], sorted, count);
      sorted.copyWithin(leaving, leaving + 1, count--);
    }
    if (centre + radius < values.length) {
      const entering = rankOf(values[centre + radius], sorted, count);
      sorted.copyWithin(entering + 1, entering, count++);
      sorted[entering] = values[centre + radius];
    }
    if (centre >= 0) smoothed[centre] = 0.5 * (sorted[(count - 1) >> 1] + sorted[count >> 1]);
  }
  return smoothed;
}

/** How many of the first `count` sorted values lie below `value`. */
function rankOf(value: number, sorted: Float64Array, count: number): number {
  let low = 0;
  for (let high = count; low < high;) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The middle value, or the mean of the middle two; NaN if there are none. */
export function median(values: ArrayLike<number>): number {
  const sorted = Float64Array.from(values).sort();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
