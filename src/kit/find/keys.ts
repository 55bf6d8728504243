import { median } from '../../dsp/median.js';
import { partialNear } from '../profile.js';
import { SAME_BAR_SEMITONES, least } from '../wanted-note.js';
import { WEAKEST_PITCH_DB, checkPitches } from './pitch-check.js';
import { labelText, semitonesBetween, soundsAlike, type Take } from './take.js';

/** The recordings of one bar, pot or gong. */
export interface KeyTakes {
  pitchHz: number;
  /** A key that was only recorded damped has those takes here. */
  open: Take[];
  damped: Take[];
}

/**
 * A take is damped if another of its key rings this many times as long: less if it is also short in itself, since a
 * soft open take may be trimmed to a fraction of a loud one.
 */
const [DAMPED_RATIO, SHORT_DAMPED_RATIO, SHORT_SECONDS] = [6, 2.5, 0.5];
/** A bar under the hand sounds up to half a semitone sharp, and so short a sound has no exact pitch. */
const DAMPED_SEMITONES = { usual: 0.25, margin: 0.65 };
/** A gong struck hard may be this far from a soft take that is named alike. */
const SAME_LABEL_SEMITONES = 0.8;
/** No maker tunes two keys of one instrument this close unless they are meant to be the same. */
const UNISON_SEMITONES = 0.12;
/** Neighbours in any gamelan scale, even with a key missing, are usually closer than this. */
const WIDEST_USUAL_STEP_SEMITONES = 7.5;

/** Sorts the recordings of one instrument into keys, lowest first. */
export function findKeys(takes: Take[]): KeyTakes[] {
  const isDamped = (take: Take): boolean =>
    take.fileName.damping !== undefined ||
    takes.some(
      (open) => ringsLonger(open, take) && (fitsDamped(take, open.pitchHz) || isMisreadTakeOf(take, open)),
    );
  const damped = new Set(takes.filter(isDamped));
  const keys = joinByPitch(checkPitches(takes.filter((take) => !damped.has(take))));
  const alone: Take[] = [];
  for (const take of damped) (keyOfDamped(take, keys)?.damped ?? alone).push(take);
  return [...keys, ...joinByPitch(alone)].sort((a, b) => a.pitchHz - b.pitchHz);
}

/** Its name says that it is of the other's key, and it has that pitch among its partials. */
function isMisreadTakeOf(take: Take, open: Take): boolean {
  return isNamedAfter(take, open) && partialNear(take, open.pitchHz, 1, WEAKEST_PITCH_DB) !== undefined;
}

/** `Ding 2` may be a take of `Ding`, but `Ding'` is another key. */
function isNamedAfter({ fileName: { label } }: Take, { fileName: { label: key } }: Take): boolean {
  const begins = key.length > 0 && key.every(({ value }, at) => value === label[at]?.value);
  return begins && label.slice(key.length).every(({ kind }) => kind !== 'octave');
}

/** Name and sound together decide; failing that the sound, and last the name alone. */
function keyOfDamped(take: Take, keys: KeyTakes[]): KeyTakes | undefined {
  const named = keys.filter(({ open }) => open.some((one) => isNamedAfter(take, one)));
  const near = keys.filter(({ pitchHz }) => fitsDamped(take, pitchHz));
  const misread = named.filter(({ open }) => isMisreadTakeOf(take, open[0]));
  const likely = [named.filter((key) => near.includes(key)), misread, near, named].find(
    ({ length }) => length > 0,
  );
  return likely && least(likely, ({ pitchHz }) => dampedDistance(take, pitchHz));
}

/** Whether keys lie as neighbours do on one instrument. */
export function isScale(keys: KeyTakes[]): boolean {
  const steps = keys.slice(1).map(({ pitchHz }, at) => semitonesBetween(keys[at].pitchHz, pitchHz));
  return median(steps) <= WIDEST_USUAL_STEP_SEMITONES;
}

export function ringsLonger(
  open: Pick<Take, 'ringSeconds'>,
  { ringSeconds }: Pick<Take, 'ringSeconds'>,
): boolean {
  return open.ringSeconds > ringSeconds * (ringSeconds < SHORT_SECONDS ? SHORT_DAMPED_RATIO : DAMPED_RATIO);
}

export function fitsDamped(take: Pick<Take, 'pitchHz'>, openHz: number): boolean {
  return dampedDistance(take, openHz) < DAMPED_SEMITONES.margin;
}

function dampedDistance({ pitchHz }: Pick<Take, 'pitchHz'>, openHz: number): number {
  return Math.abs(semitonesBetween(openHz, pitchHz) - DAMPED_SEMITONES.usual);
}

function joinByPitch(takes: Take[]): KeyTakes[] {
  const keys: Take[][] = [];
  for (const take of takes.toSorted((a, b) => a.pitchHz - b.pitchHz)) {
    const key = keys.findLast(([first]) => isSameKey(first, take));
    if (!key?.push(take)) keys.push([take]);
  }
  return keys.map((open) => ({ pitchHz: median(open.map(({ pitchHz }) => pitchHz)), open, damped: [] }));
}

function isSameKey(lower: Take, upper: Take): boolean {
  if (!(semitonesBetween(lower.pitchHz, upper.pitchHz) < SAME_LABEL_SEMITONES)) return false;
  return labelText(lower) === labelText(upper) || soundSameBar(lower, upper);
}

/** Two gongs, or two strokes of a drum, may have nearly one pitch. Takes that are named apart must sound alike. */
export function soundSameBar(one: Take, other: Take): boolean {
  const semitones = Math.abs(semitonesBetween(one.pitchHz, other.pitchHz));
  if (semitones < UNISON_SEMITONES && one.fileName.stem.join() === other.fileName.stem.join()) return true;
  return semitones < SAME_BAR_SEMITONES && soundsAlike(one, other);
}
