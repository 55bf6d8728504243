import type { NoiseGrid } from '../../common/noise-grid.js';
import type { Band } from './bands.js';

/** One band's levels in one segment. */
export interface BandCells {
  band: Band;
  /** For each channel, the mean square of the band's amplitude in each cell. */
  powers: Float64Array[];
  /** The cells before this one are played by a track. */
  firstNoisy: number;
}

/** Adds to the noise part what each band holds after its track has ended, for the segment from `start` to `end`. */
export function addBandNoise(
  grid: NoiseGrid,
  bands: BandCells[],
  { start, end }: { start: number; end: number },
  cellFrames: number,
): void {
  const shares = bands.map(({ band }) => sharesOfNoiseBands(band, grid.edgesHz));
  for (let frame = grid.firstFrameAfter(start); grid.frames[frame]?.from < end; frame++) {
    const { from, to } = grid.frames[frame];
    const first = Math.max(0, from - start) / cellFrames;
    const last = (Math.min(to, end) - start) / cellFrames;
    // The mean square of a tone is half that of its amplitude.
    const scale = (0.5 * cellFrames) / (to - from);
    for (let channel = 0; channel < bands[0].powers.length; channel++) {
      const row = grid.row(channel, frame);
      for (let band = 0; band < bands.length; band++) {
        const { powers, firstNoisy } = bands[band];
        const power = scale * integral(powers[channel], Math.max(first, firstNoisy), last);
        for (const { noiseBand, share } of shares[band]) row[noiseBand] += share * power;
      }
    }
  }
}

function integral(cells: Float64Array, from: number, to: number): number {
  let sum = 0;
  for (let cell = Math.floor(from); cell < to; cell++)
    sum += cells[cell] * (Math.min(cell + 1, to) - Math.max(cell, from));
  return sum;
}

function sharesOfNoiseBands(
  { low, high }: Band,
  edgesHz: Float32Array,
): { noiseBand: number; share: number }[] {
  // A slope passes three quarters of the power that a sharp cutoff would.
  const passedHz = high.hz - low.hz - (low.slopeHz + high.slopeHz) / 4;
  const shares = [];
  for (let noiseBand = 0; noiseBand + 1 < edgesHz.length; noiseBand++) {
    const sharedHz = Math.min(high.hz, edgesHz[noiseBand + 1]) - Math.max(low.hz, edgesHz[noiseBand]);
    if (sharedHz > 0) shares.push({ noiseBand, share: sharedHz / passedHz });
  }
  return shares;
}
