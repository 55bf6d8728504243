import type { BandLevels, SegmentLevels } from './audibility.js';
import type { SegmentSpectrum } from './segment.js';

/**
 * A clear partial stays a track below the threshold: while its band's share of noise is below the first, down to the
 * second, which is the floor of 16 bits.
 */
const [TONAL_NOISE_SHARE, TONAL_RANGE] = [10 ** (-15 / 10), 10 ** (-85 / 10)];
/** Errors allowed, as shares of the amplitude: in a pure partial, and in noise at the bottom of the range. */
const [FINEST, COARSEST] = [4e-4, 0.3];
/** An error 100 dB below the loudest band is always allowed. */
const NEGLIGIBLE = 1e-5;
/** An envelope need not be followed more closely than the peaks of the noise in its band. */
const NOISE_CREST = 4;
/** Bandwidth × time of noise that is held as tracks, for each strike and for each second. */
const [NOISE_PER_STRIKE, NOISE_PER_SECOND] = [8000, 600];
/** A band with a smaller share of noise holds a note, however old its strike is. */
const NOTE_NOISE_SHARE = 0.1;
/** The noise of the attack is the last to be left to the noise part. */
const ATTACK_SECONDS = 0.1;
/** The most by which the errors are raised to save knots, and the largest error then. More turns hiss into a comb. */
const [MOST_LOOSENESS, LOOSEST] = [6, 0.6];
/** Knots go with a band's width, and the ear's resolution does not, so bands wider than this are given up sooner. */
const COSTLY_HZ = 200;
/** Roughly the knots for each hertz and second of noise that is followed to within its own amplitude. */
const KNOTS_PER_CYCLE = 0.8;
/** The most by which the threshold is raised to save knots, and the halvings in which the least that will do is found. */
const [MOST_SAVING_DB, SEARCH_STEPS] = [80, 8];

export interface BandPlan {
  /** For how many cells of the segment the band is a track. After that it belongs to the noise part. */
  cells: number;
  /** The error in amplitude that is allowed in each of those cells. */
  tolerances: Float64Array;
}

export interface SegmentPlan {
  plans: BandPlan[];
  foreseenKnots: number;
}

/**
 * Decides how long and how closely each band is followed. Where `allowedKnots` are too few, envelopes are followed
 * more loosely, and the bands that are heard least for their knots go to the noise part.
 */
export function planSegment(
  levels: SegmentLevels,
  spectrum: SegmentSpectrum,
  allowedKnots: number,
): SegmentPlan {
  const cellSeconds = spectrum.cellFrames / spectrum.sampleRate;
  const noiseGains = noiseThresholdGains(levels.bands, spectrum);
  const planWith = (savingDb: number): SegmentPlan => {
    const plans = levels.bands.map((band) => planBand(band, levels.loudest, noiseGains, savingDb));
    const knots = plans.map((plan, band) => foreseeKnots(plan, levels.bands[band], cellSeconds));
    return { plans, foreseenKnots: knots.reduce((sum, count) => sum + count, 0) };
  };
  const full = planWith(0);
  if (full.foreseenKnots <= allowedKnots) return full;
  let [tooLittleDb, enoughDb] = [0, MOST_SAVING_DB];
  for (let step = 0; step < SEARCH_STEPS; step++) {
    const savingDb = (tooLittleDb + enoughDb) / 2;
    if (planWith(savingDb).foreseenKnots > allowedKnots) tooLittleDb = savingDb;
    else enoughDb = savingDb;
  }
  return planWith(enoughDb);
}

function planBand(
  { powers, noiseShares, threshold, widthHz }: BandLevels,
  loudest: number,
  noiseGains: Float64Array,
  savingDb: number,
): BandPlan {
  const gain = 10 ** (savingDb / 10);
  const looseness = Math.min(MOST_LOOSENESS, Math.sqrt(gain));
  const thresholdGain = 1 + (gain - 1) * (widthHz / COSTLY_HZ) ** 2;
  const thresholdAt = (cell: number): number =>
    threshold * thresholdGain * (noiseShares[cell] < NOTE_NOISE_SHARE ? 1 : noiseGains[cell]);
  const isTrack = (cell: number): boolean =>
    powers[cell] > thresholdAt(cell) ||
    (noiseShares[cell] < TONAL_NOISE_SHARE && powers[cell] > TONAL_RANGE * gain * loudest);
  let cells = powers.length;
  while (cells > 0 && !isTrack(cells - 1)) cells--;
  const negligible = NEGLIGIBLE * Math.sqrt(loudest);
  const tolerances = new Float64Array(cells);
  for (let cell = 0; cell < cells; cell++) {
    // The allowed error is COARSEST at the threshold, and falls with the fifth root of the band's power above it.
    const usual = COARSEST * ((threshold * gain * noiseGains[cell]) / powers[cell]) ** 0.2;
    const heard = Math.max(usual, Math.min(LOOSEST, looseness * usual));
    const share = Math.max(FINEST, Math.min(heard, NOISE_CREST * Math.sqrt(noiseShares[cell])));
    tolerances[cell] = Math.max(share * Math.sqrt(powers[cell]) || 0, negligible);
  }
  return { cells, tolerances };
}

/** A straight line's error grows with the square of its length, and with the noise that bends the envelope. */
function foreseeKnots(
  { cells, tolerances }: BandPlan,
  { powers, noiseShares, widthHz }: BandLevels,
  cellSeconds: number,
): number {
  let sum = 0;
  for (let cell = 0; cell < cells; cell++)
    sum += Math.sqrt(Math.sqrt(Math.min(1, noiseShares[cell]) * powers[cell]) / tolerances[cell]) || 0;
  return cells > 0 ? 2 + KNOTS_PER_CYCLE * widthHz * cellSeconds * sum : 0;
}

/**
 * The factor by which the threshold of noise is raised in each cell. Hiss and room need no knots, so where there is
 * much of them it grows with the time since the strike.
 */
function noiseThresholdGains(
  bands: BandLevels[],
  { segment, sampleRate, length, cellFrames }: SegmentSpectrum,
): Float64Array {
  const age = segment.start - segment.strikeStart;
  const allowed = (age === 0 ? NOISE_PER_STRIKE : 0) + (NOISE_PER_SECOND * length) / sampleRate;
  let gains: Float64Array = new Float64Array(bands[0].powers.length).fill(1);
  const held = (): number =>
    bands.reduce((sum, { powers, threshold, widthHz }) => {
      let count = 0;
      for (let cell = 0; cell < powers.length; cell++) if (powers[cell] > threshold * gains[cell]) count++;
      return sum + (count * cellFrames * widthHz) / sampleRate;
    }, 0);
  for (let steepness = 0.25; steepness < 30 && held() > allowed; steepness *= 1.2)
    gains = gains.map(
      (_, cell) => (1 + (age + cell * cellFrames) / (ATTACK_SECONDS * sampleRate)) ** steepness,
    );
  return gains;
}
