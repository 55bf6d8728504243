/** −300 dB. It keeps the logarithm of silence finite. */
const SILENT_POWER = 1e-30;

export const powerDb = (power: number): number => 10 * Math.log10(power + SILENT_POWER);

export function meanOf(values: ArrayLike<number>): number {
  let sum = 0;
  for (let at = 0; at < values.length; at++) sum += values[at];
  return sum / values.length;
}

export function energyOf(values: ArrayLike<number>): number {
  let sum = 0;
  for (let at = 0; at < values.length; at++) sum += values[at] * values[at];
  return sum;
}

/** The squared magnitudes of interleaved complex numbers. */
export function powersOf(complex: Float64Array): Float64Array {
  const powers = new Float64Array(complex.length / 2);
  for (let at = 0; at < powers.length; at++) powers[at] = complex[2 * at] ** 2 + complex[2 * at + 1] ** 2;
  return powers;
}

/** The sum between two fractional indices. Each value covers half a step to either side of its own index. */
export function sumBetween(values: Float64Array, from: number, to: number): number {
  let sum = 0;
  const last = Math.min(values.length - 1, Math.round(to));
  for (let at = Math.max(0, Math.round(from)); at <= last; at++)
    sum += values[at] * (Math.min(to, at + 0.5) - Math.max(from, at - 0.5));
  return sum;
}
