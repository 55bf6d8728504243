/** Which pitch each key plays. */
export interface Tuning {
  /** The pitch of a whole MIDI note, or undefined for a key that stays silent. */
  noteHz(note: number): number | undefined;
  /** The tuning's pitch that is nearest to `hz`. */
  nearestHz(hz: number): number;
}

export const noteToHz = (note: number): number => 440 * 2 ** ((note - 69) / 12);
export const hzToNote = (hz: number): number => 69 + 12 * Math.log2(hz / 440);
export const semitonesBetween = (fromHz: number, toHz: number): number => 12 * Math.log2(toHz / fromHz);

/** Far outside hearing. A scale of few notes gets here well before the ends of the keyboard. */
const LOWEST_HZ = 1;
const HIGHEST_HZ = 100_000;

/** Keys from `rootNote` upward, repeated every so many keys a period higher. */
export interface KeyPattern {
  rootNote: number;
  /** Above the root; undefined for a silent key. */
  keyCents: (number | undefined)[];
  periodCents: number;
}

/** The `step`-th of a list of pitches that repeats a period higher, counting from 0 in either direction. */
export function repeatedCents(
  cents: KeyPattern['keyCents'],
  periodCents: number,
  step: number,
): number | undefined {
  const periods = Math.floor(step / cents.length);
  const within = cents[step - periods * cents.length];
  return within === undefined ? undefined : within + periods * periodCents;
}

/** Of a list of pitches that repeats a period higher, the one nearest to `wantedCents`. */
export function nearestCents(
  cents: KeyPattern['keyCents'],
  periodCents: number,
  wantedCents: number,
): number {
  let nearest = Infinity;
  for (const within of cents) {
    if (within === undefined) continue;
    const periods = periodCents ? Math.round((wantedCents - within) / periodCents) : 0;
    const candidate = within + periods * periodCents;
    if (Math.abs(candidate - wantedCents) < Math.abs(nearest - wantedCents)) nearest = candidate;
  }
  return nearest;
}

/** `referenceHz` is the pitch that lies `referenceCents` above the root. */
export function patternTuning(pattern: KeyPattern, referenceHz: number, referenceCents = 0): Tuning {
  const { rootNote, keyCents, periodCents } = pattern;
  const toHz = (cents: number | undefined): number | undefined => {
    const hz = cents === undefined ? NaN : referenceHz * 2 ** ((cents - referenceCents) / 1200);
    return hz >= LOWEST_HZ && hz <= HIGHEST_HZ ? hz : undefined;
  };
  return {
    noteHz: (note) => toHz(repeatedCents(keyCents, periodCents, note - rootNote)),
    nearestHz: (hz) =>
      toHz(nearestCents(keyCents, periodCents, referenceCents + 1200 * Math.log2(hz / referenceHz))) ?? hz,
  };
}
