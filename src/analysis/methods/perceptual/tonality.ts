import type { Band } from './bands.js';

/** On either side. */
const NEIGHBOURS = 4;
/** Cutoffs lie in the spectrum's valleys, where noise has about this many times less power than on average. */
const VALLEY_BIAS = 8;
/** Long enough for the level of noise to be steady. */
const REACH_SECONDS = 0.1;

/** Estimates how much of each band is noise, by assuming the noise density of its quietest neighbours. */
export class Tonality {
  private readonly widthsHz: number[];
  /**
   * A factor on each band's estimate of noise. It is below 1 where the valleys show that the neighbours hold
   * partials and not noise.
   */
  private readonly corrections: number[];

  constructor(bands: Band[]) {
    this.widthsHz = bands.map(({ low, high }) => high.hz - low.hz);
    const densities = Float64Array.from(bands, ({ density }) => density);
    this.corrections = bands.map(({ valleyDensity }, band) =>
      Math.min(1, (VALLEY_BIAS * valleyDensity) / quietNeighbour(densities, band) || 0),
    );
  }

  /** For each band and cell, the share of the power that is noise. */
  noiseShares(powers: Float64Array[], cellSeconds: number): Float64Array[] {
    const shares = powers.map((cells) => movingMean(cells, Math.round(REACH_SECONDS / cellSeconds)));
    const densities = new Float64Array(powers.length);
    for (let cell = 0; cell < powers[0].length; cell++) {
      for (let band = 0; band < powers.length; band++)
        densities[band] = shares[band][cell] / this.widthsHz[band];
      for (let band = 0; band < powers.length; band++)
        shares[band][cell] = (this.corrections[band] * quietNeighbour(densities, band)) / densities[band];
    }
    return shares;
  }
}

/** The second lowest of the densities about a band. */
function quietNeighbour(densities: Float64Array, band: number): number {
  let lowest = Infinity;
  let second = Infinity;
  const last = Math.min(densities.length - 1, band + NEIGHBOURS);
  for (let other = Math.max(0, band - NEIGHBOURS); other <= last; other++) {
    if (densities[other] >= second) continue;
    second = Math.max(lowest, densities[other]);
    lowest = Math.min(lowest, densities[other]);
  }
  return second;
}

export function movingMean(values: Float64Array, reach: number): Float64Array {
  const means = new Float64Array(values.length);
  for (let centre = 0; centre < values.length; centre++) {
    const from = Math.max(0, centre - reach);
    const to = Math.min(values.length, centre + reach + 1);
    let sum = 0;
    for (let at = from; at < to; at++) sum += values[at];
    means[centre] = sum / (to - from);
  }
  return means;
}
