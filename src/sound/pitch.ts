import { aWeight } from '../dsp/auditory.js';
import type { TonalComponent } from '../dsp/terhardt.js';

export interface PitchCandidate extends TonalComponent {
  /** How fast it dies away; 0 or less if it holds or swells. */
  decayDbPerSecond: number;
}

/** Below this the ear's insensitivity counts against a partial, so that hum and rumble lose to the note. */
const FULL_WEIGHT_HZ = 400;
/** From the slenthem and the gambang to the highest saron and gangsa. */
const [LOWEST_BAR_HZ, HIGHEST_BAR_HZ] = [105, 2500];
/** Gongs that are tuned to the scale sound above this, and their deepest mode lies below it. */
const LOWEST_KEMPUL_HZ = 125;
/** Quality factors. A frame or a room knocks with less than the first, and bronze rings with more than the second. */
const [KNOCK_Q, BRONZE_Q] = [70, 200];
/** An overtone lies at least this far above its fundamental. Of nearer partials, the stronger gives the pitch. */
const BESIDE_RATIO = 1.4;
/** A free bar's overtones lie at 2.76, 5.40 and 8.93 times its fundamental. Shaping moves the first two within these. */
const [FIRST_OVERTONE_RATIO, SECOND_OVERTONE_RATIO] = [2.3, 7.5];
/** How far under its strongest partial the note of a gong or kettle may be, and that of a bar under a hard mallet. */
const [GONG_UNDER_DB, BAR_UNDER_DB] = [10, 15];
/** Rates of decay that differ by less than this may differ by a beat alone. */
const SAME_DB_PER_SECOND = 3;
/** A wooden bar's overtones die at least this many times as fast as its fundamental. */
const WOOD_DECAY_RATIO = 1.3;
/** Two partials within this are about as strong. */
const SAME_DB = 4;
/** A gong's two lowest modes are this near to an octave. */
const OCTAVE_SHARE = 0.04;
/** Paired instruments are tuned 4 to 10 Hz apart. What is nearer is one split mode, and a step away is the next key. */
const [LEAST_PAIR_HZ, MOST_PAIR_HZ, MOST_PAIR_SHARE] = [3.5, 11, 0.095];
/** The members of a pair are within this of each other; a bar that rings in sympathy is weaker. */
const PAIR_DB = 9;

/** The component that gives a struck sound its pitch, if there is any. */
export function choosePitch(candidates: readonly PitchCandidate[]): PitchCandidate | undefined {
  const ranked = candidates
    .filter(({ frequencyHz }) => frequencyHz > 0)
    .sort((a, b) => salienceDb(b) - salienceDb(a));
  const notes = ranked.filter(
    (low) => !ranked.some((high) => isKnockUnder(low, high) || isBoomUnder(low, high)),
  );
  let [pitch] = notes;
  for (const lower of notes) if (isFundamental(lower, pitch, notes)) pitch = lower;
  return pitch;
}

/**
 * The lower of two instruments that are struck together, given either, or else `member` itself. Which is the louder
 * changes from take to take, so the louder would not do.
 */
export function lowerOfPair(member: TonalComponent, components: readonly TonalComponent[]): TonalComponent {
  const [lower = member] = components
    .filter(({ frequencyHz, levelDb }) => {
      const gapHz = member.frequencyHz - frequencyHz;
      return gapHz > LEAST_PAIR_HZ && gapHz < pairReachHz(frequencyHz) && levelDb > member.levelDb - PAIR_DB;
    })
    .sort((a, b) => b.levelDb - a.levelDb);
  return lower;
}

/** How far from a partial its partner can be. */
export function pairReachHz(hz: number): number {
  return Math.min(MOST_PAIR_HZ, MOST_PAIR_SHARE * hz);
}

export function ringsLikeBronze(candidate: PitchCandidate): boolean {
  return quality(candidate) > BRONZE_Q;
}

/** Whether `low` is the thump of the frame under a short high note: too far below to be its fundamental. */
function isKnockUnder(low: PitchCandidate, high: PitchCandidate): boolean {
  return (
    high.frequencyHz > SECOND_OVERTONE_RATIO * low.frequencyHz &&
    high.frequencyHz < HIGHEST_BAR_HZ &&
    quality(low) < KNOCK_Q &&
    quality(high) > KNOCK_Q &&
    salienceDb(high) > salienceDb(low) - GONG_UNDER_DB
  );
}

/** Whether `low` is the deep mode that a soft stroke brings out an octave under a kempul's note. */
function isBoomUnder(low: PitchCandidate, high: PitchCandidate): boolean {
  if (low.frequencyHz > LOWEST_KEMPUL_HZ || high.frequencyHz < LOWEST_KEMPUL_HZ) return false;
  if (Math.abs(high.frequencyHz / (2 * low.frequencyHz) - 1) > OCTAVE_SHARE) return false;
  if (!ringsLikeBronze(high) || diesSooner(high, low)) return false;
  if (diesSooner(low, high)) return high.levelDb > low.levelDb - GONG_UNDER_DB;
  return low.frequencyHz < LOWEST_BAR_HZ && high.levelDb > low.levelDb - SAME_DB;
}

/** Whether `lower` names the sound in place of `upper`, the best so far. The `notes` are in order of salience. */
function isFundamental(lower: PitchCandidate, upper: PitchCandidate, notes: PitchCandidate[]): boolean {
  const ratio = upper.frequencyHz / lower.frequencyHz;
  if (ratio < BESIDE_RATIO) return false;
  // A low tone that rings on is no hum or thump, so its frequency is not held against it.
  const underDb = weightedDb(notes[0], LOWEST_BAR_HZ) - weightedDb(lower, LOWEST_BAR_HZ);
  if (ratio < FIRST_OVERTONE_RATIO || lower.frequencyHz < LOWEST_BAR_HZ) {
    const ringsOn = ringsLikeBronze(lower) && !diesSooner(lower, upper);
    const isBoom = lower.frequencyHz < LOWEST_KEMPUL_HZ && upper.frequencyHz > LOWEST_KEMPUL_HZ;
    return (ringsOn && !isBoom ? underDb : salienceDb(notes[0]) - salienceDb(lower)) < GONG_UNDER_DB;
  }
  if (ringsLikeBronze(lower)) return underDb < BAR_UNDER_DB;
  // Wood or a knock. The shorter it rings the stronger it has to be, and nothing low may be stronger.
  return (
    ratio < SECOND_OVERTONE_RATIO &&
    upper.decayDbPerSecond > WOOD_DECAY_RATIO * lower.decayDbPerSecond &&
    underDb < BAR_UNDER_DB + shortfallDb(lower, BRONZE_Q) &&
    !notes.some(
      ({ frequencyHz, levelDb }) =>
        frequencyHz * FIRST_OVERTONE_RATIO < upper.frequencyHz && levelDb > lower.levelDb,
    )
  );
}

function diesSooner(one: PitchCandidate, other: PitchCandidate): boolean {
  return one.decayDbPerSecond > other.decayDbPerSecond + SAME_DB_PER_SECOND;
}

/** The level, less what speaks against a note: a low frequency, and a ring of few cycles. */
function salienceDb(candidate: PitchCandidate): number {
  return weightedDb(candidate, FULL_WEIGHT_HZ) + shortfallDb(candidate, KNOCK_Q);
}

/** The level, A-weighted below `fullHz` and falling by 12 dB an octave above the highest bar. */
function weightedDb({ frequencyHz, levelDb }: PitchCandidate, fullHz: number): number {
  const low = aWeight(Math.min(frequencyHz, fullHz)) / aWeight(fullHz);
  const high = Math.min(1, HIGHEST_BAR_HZ / frequencyHz) ** 2;
  return levelDb + 20 * Math.log10(low * high);
}

/** 0 dB for a ring of `fullQ` or more, and 6 dB less for each halving. */
function shortfallDb(candidate: PitchCandidate, fullQ: number): number {
  return 20 * Math.log10(Math.min(1, quality(candidate) / fullQ));
}

/** Q: π times the number of cycles in which the amplitude falls by a factor of e. */
function quality({ frequencyHz, decayDbPerSecond }: PitchCandidate): number {
  return (Math.PI * frequencyHz * 20 * Math.LOG10E) / Math.max(0, decayDbPerSecond);
}
