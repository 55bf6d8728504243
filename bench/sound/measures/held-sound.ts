import { highestHz, secondsOf, type Clip } from '../clip.js';
import { CELL_SECONDS, bandPowers } from './auditory-bands.js';
import { meanOf, powerDb } from './sums.js';

const [SHORTEST_LAG_CELLS, LONGEST_LAG_CELLS] = [2, 12].map((seconds) => Math.round(seconds / CELL_SECONDS));
/** The cut at each end of the clip splashes into every band. */
const EDGE_CELLS = 4;
/** Bands further below the loudest do not count. */
const RANGE_DB = 30;
/** A level that moves less than this stands still, and so is the same at any lag. */
const STILL_DB = 0.01;

export interface HeldSound {
  /** The correlation of the bands' levels with themselves, at the lag that suits them all best. 1 is a loop. */
  repeat: number;
  /** The standard deviation of a band's level, averaged over the bands. 0 is a dead tone. */
  movementDb: number;
}

/** The clip should be at least twice as long as the longest lag. */
export function judgeHeldSound(clip: Clip): HeldSound {
  const curves = levelCurvesDb(clip);
  let repeat = -1;
  for (let lag = SHORTEST_LAG_CELLS; lag < LONGEST_LAG_CELLS; lag++) {
    const likeness = curves.map((curve) => correlation(curve.subarray(lag), curve.subarray(0, -lag)));
    repeat = Math.max(repeat, meanOf(likeness));
  }
  return { repeat, movementDb: meanOf(curves.map(deviationOf)) };
}

function levelCurvesDb(clip: Clip): Float64Array[] {
  const bands = bandPowers(clip, Math.round(secondsOf(clip) / CELL_SECONDS), highestHz(clip)).map((cells) =>
    cells.subarray(EDGE_CELLS, -EDGE_CELLS),
  );
  const meansDb = bands.map((cells) => powerDb(meanOf(cells)));
  const floorDb = Math.max(...meansDb) - RANGE_DB;
  return bands.filter((_, band) => meansDb[band] > floorDb).map((cells) => cells.map(powerDb));
}

function covariance(a: Float64Array, b: Float64Array): number {
  const [meanA, meanB] = [meanOf(a), meanOf(b)];
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += (a[at] - meanA) * (b[at] - meanB);
  return sum / a.length;
}

const deviationOf = (curve: Float64Array): number => Math.sqrt(covariance(curve, curve));

function correlation(a: Float64Array, b: Float64Array): number {
  const spread = deviationOf(a) * deviationOf(b);
  return spread < STILL_DB ** 2 ? 1 : covariance(a, b) / spread;
}
