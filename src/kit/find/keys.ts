import { median } from '../../dsp/median.js';
import { semitonesBetween } from '../tuning/tuning.js';
import { SAME_BAR_SEMITONES } from '../wanted-note.js';
import { isDamped, keysOfDamped } from './damped.js';
import { checkPitches } from './pitch-check.js';
import { haveOneStem, labelText, soundsAlike, type KeyTakes, type Take } from './take.js';

/** A gong struck hard may be this far from a soft take that is named alike. */
const SAME_LABEL_SEMITONES = 0.8;
/** No maker tunes two keys of one instrument this close unless they are meant to be the same. */
const UNISON_SEMITONES = 0.12;
/** Neighbours in any gamelan scale, even with a key missing, are usually closer than this. */
const WIDEST_USUAL_STEP_SEMITONES = 7.5;

/** Sorts the recordings of one instrument into keys, lowest first. */
export function findKeys(takes: Take[]): KeyTakes[] {
  const damped = takes.filter((take) => isDamped(take, takes));
  const keys = joinByPitch(checkPitches(takes.filter((take) => !damped.includes(take))));
  const alone: Take[] = [];
  keysOfDamped(damped, keys).forEach((key, at) => (key?.damped ?? alone).push(damped[at]));
  return [...keys, ...joinByPitch(alone)].sort((a, b) => a.pitchHz - b.pitchHz);
}

/** Whether keys lie as neighbours do on one instrument. */
export function isScale(keys: KeyTakes[]): boolean {
  const steps = keys.slice(1).map(({ pitchHz }, at) => semitonesBetween(keys[at].pitchHz, pitchHz));
  return median(steps) <= WIDEST_USUAL_STEP_SEMITONES;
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
  if (semitones < UNISON_SEMITONES && haveOneStem(one, other)) return true;
  return semitones < SAME_BAR_SEMITONES && soundsAlike(one, other);
}
