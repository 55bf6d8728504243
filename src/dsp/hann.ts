/** A Hann window, sampled in the middle of each of `length` points so that none of them is 0. */
export function hannWindow(length: number): Float64Array {
  return Float64Array.from({ length }, (_, at) => Math.sin((Math.PI * (at + 0.5)) / length) ** 2);
}
