import type { TrackCurves } from '../../sound/sound.js';
import { Sum, type CurveCells } from './curve-cells.js';

/** Two partials that beat within a track are at most 14 Hz apart, which is an RMS bandwidth of half that. */
const BEATING_HZ = 7;
/** The RMS bandwidth of noise that fills a band, over the band's width: 1/√12, less what the band's slopes take. */
const FILLED_SHARE = 0.22;
/** A measurement reaches this many times 1 ÷ the band's width to either side. */
const REACH = 2;
/** Noise this far under a partial is no more than the error of its knots. */
const LEAST_SHARE = 1e-4;

/** The width of the band that a track stands for, or 0 if it is a partial or mode on its own. */
export function bandHzOf({ inPhaseSeconds }: TrackCurves): number {
  return inPhaseSeconds && inPhaseSeconds > 0 ? Math.min(1e4, 1 / inPhaseSeconds) : 0;
}

/**
 * The share of a track's power that is noise, in each cell. One decaying partial is a complex exponential, so the
 * envelope's slope is a multiple of the envelope. What is left of the slope gives the bandwidth of everything else.
 */
export function noiseSharesOf(cells: CurveCells, bandHz: number): Float64Array {
  const shares = new Float64Array(cells.count);
  if (bandHz === 0) return shares;
  const reach = Math.ceil(REACH / (bandHz * cells.timeline.cellSeconds));
  for (let cell = 0; cell < cells.count; cell++) {
    const energy = cells.sumAround(Sum.energy, cell, reach);
    if (!(energy > 0)) continue;
    const growth = cells.sumAround(Sum.crossRe, cell, reach) / energy;
    const turning = cells.sumAround(Sum.crossIm, cell, reach) / energy;
    const unexplained = cells.sumAround(Sum.slopeEnergy, cell, reach) / energy - growth ** 2 - turning ** 2;
    const share = (unexplained / (2 * Math.PI) ** 2 - BEATING_HZ ** 2) / (FILLED_SHARE * bandHz) ** 2;
    shares[cell] = share > LEAST_SHARE ? Math.min(1, share) : 0;
  }
  return shares;
}
