import { vertex } from '../part-tones/part-tones.js';

// Unkrig and Baumann: a tone's excitation rises by 27 dB/Bark toward it and falls by 13.5 dB/Bark above it.
const LOWER_SLOPE_DB = 27;
const UPPER_SLOPE_DB = 13.5;

export const SPACING_BARK = 0.1;

/**
 * A filter with a pointed peak would ring without end. Rounded this much, even the lowest is quiet within
 * RING_SECONDS.
 */
const ROUNDING_BARK = 0.1;
export const RING_SECONDS = 0.1;

/** A filter ends where it has fallen this far. */
const RANGE_DB = 100;
export const REACH_BELOW_BARK: number = RANGE_DB / UPPER_SLOPE_DB;
export const REACH_ABOVE_BARK: number = RANGE_DB / LOWER_SLOPE_DB;

/**
 * The level at a filter that lies `barksAbove` a tone (their fig. 3): the hyperbola under the two slopes. Read as
 * a function of the tone's place, it is the filter's response, and so the pattern's mirror image (fig. 4).
 */
export function excitationDb(barksAbove: number): number {
  const [mean, skew] = [(LOWER_SLOPE_DB + UPPER_SLOPE_DB) / 2, (LOWER_SLOPE_DB - UPPER_SLOPE_DB) / 2];
  return skew * barksAbove - mean * Math.hypot(barksAbove, ROUNDING_BARK);
}

export interface Correction {
  /** The tone's true distance from the filter, in filter spacings: the parabola's plus z_korr. */
  offset: number;
  /** L_korr. */
  levelDb: number;
}

/** What the parabola of fig. 7 finds for pure tones across two spacings, with the truth beside it. */
const CALIBRATION: (Correction & { found: number })[] = Array.from({ length: 257 }, (_, step) => {
  const offset = step / 128 - 1.25;
  const [below, middle, above] = [-1, 0, 1].map((filter) => excitationDb((filter - offset) * SPACING_BARK));
  const parabola = vertex(below, middle, above);
  return { found: parabola.offset, offset, levelDb: -parabola.value };
}).filter(({ found }) => Math.abs(found) < 0.55);

/** The correction for a parabola whose vertex is `found` spacings from the strongest filter. */
export function correctionFor(found: number): Correction {
  let [low, high] = [0, CALIBRATION.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (CALIBRATION[middle].found <= found) low = middle;
    else high = middle;
  }
  const [from, to] = [CALIBRATION[low], CALIBRATION[high]];
  const share = (found - from.found) / (to.found - from.found);
  return {
    offset: from.offset + share * (to.offset - from.offset),
    levelDb: from.levelDb + share * (to.levelDb - from.levelDb),
  };
}
