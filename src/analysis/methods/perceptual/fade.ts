/** Half a Hann window, for `position` from 0 to 1. */
export function rise(position: number): number {
  return 0.5 - 0.5 * Math.cos(Math.PI * position);
}
