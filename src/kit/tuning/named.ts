import { nearestCents, noteToHz, patternTuning, type Tuning } from './tuning.js';

/** Degrees 1 2 3 5 6: the mean of 30 Javanese gamelans (Surjodiningrat, Sudarjana and Susanto). */
const SLENDRO_CENTS: readonly number[] = [0, 231, 474, 717, 955];
/** Degrees 1 to 7: the mean of 39 Javanese gamelans (Kunst). */
const PELOG_CENTS: readonly number[] = [0, 120, 270, 540, 670, 785, 950];
/** Ding, dong, deng, dung and dang: the gamelan semar pagulingan of Pagan Kelod, Bali (the Scala archive). */
const SELISIR_CENTS: readonly number[] = [0, 110, 350, 650, 810];

/** The two halves of a Javanese gamelan commonly share degree 6 (tumbuk nem). It is put on the B flat above middle C. */
const NEM_NOTE = 70;

/** Every key plays the degree nearest to its usual pitch, so that no key is dead and twelve keys stay an octave. */
function gamelanTuning(degreeCents: readonly number[], nemIndex: number): Tuning {
  const fromNem = degreeCents.map((cents) => cents - degreeCents[nemIndex]);
  const keyCents = Array.from({ length: 12 }, (_, key) => nearestCents(fromNem, 1200, 100 * key));
  return patternTuning({ rootNote: NEM_NOTE, keyCents, periodCents: 1200 }, noteToHz(NEM_NOTE));
}

/** A tuning, or the pitches at which a kit was recorded. */
export type KitTuning = Tuning | 'measured';

export const TUNINGS: ReadonlyMap<string, KitTuning> = new Map<string, KitTuning>([
  ['measured', 'measured'],
  ['slendro', gamelanTuning(SLENDRO_CENTS, 4)],
  ['pelog', gamelanTuning(PELOG_CENTS, 5)],
  // Dang is the degree that the Javanese call 6.
  ['selisir', gamelanTuning(SELISIR_CENTS, 4)],
  ['12tet', patternTuning({ rootNote: 69, keyCents: [0], periodCents: 100 }, 440)],
]);

/** One of TUNINGS, however its name is written: "Sléndro" and "12-TET" will do. */
export function namedTuning(name: string): KitTuning | undefined {
  return TUNINGS.get(
    name
      .normalize('NFD')
      .replace(/[\p{M}\s-]/gu, '')
      .toLowerCase(),
  );
}
