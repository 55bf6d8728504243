import { levelNearDb } from '../profile.js';
import { semitonesBetween } from '../tuning/tuning.js';
import { least } from '../wanted-note.js';
import { WEAKEST_PITCH_DB } from './pitch-check.js';
import { haveOneStem, type KeyTakes, type Take } from './take.js';

/**
 * A take is damped if another of its key rings this many times as long: less if it is also short in itself, since a
 * soft open take may be trimmed to a fraction of a loud one.
 */
const [DAMPED_RATIO, SHORT_DAMPED_RATIO, SHORT_SECONDS] = [6, 2.5, 0.5];
/** Shorter than any open note, and too short for its pitch to be read for sure. */
const CLIP_SECONDS = 0.18;
/** A bar under the hand sounds up to half a semitone sharp. */
const [USUALLY_SHARP_SEMITONES, MARGIN_SEMITONES] = [0.25, 0.65];
/** The line of a clip in the spectrum is about this wide, which for a low bar is more than a step of pelog. */
const CLIP_LINE_HZ = 10;
/** The names of damped takes are believed if this share of them sound within a step of the key that they name. */
const [BELIEVED_SHARE, STEP_SEMITONES] = [0.7, 1.6];

/** Whether a take is damped, by its name or beside the `others` of its instrument. */
export function isDamped(take: Take, others: Take[]): boolean {
  if (take.fileName.damping !== undefined) return true;
  return others.some(
    (open) => ringsLonger(open, take) && (fitsDamped(take, open.pitchHz) || isMisreadTakeOf(take, open)),
  );
}

/** The key of each damped take, if it has one. */
export function keysOfDamped(takes: Take[], keys: KeyTakes[]): (KeyTakes | undefined)[] {
  const named = takes.map((take) => keys.filter(({ open }) => open.some((one) => isNamedAfter(take, one))));
  const agreeing = takes.filter((take, at) =>
    named[at].some(
      (key) => distance(take, key.pitchHz) < STEP_SEMITONES || isMisreadTakeOf(take, key.open[0]),
    ),
  );
  // The numbers of damped takes may count only themselves.
  const believed = agreeing.length >= BELIEVED_SHARE * named.filter(({ length }) => length > 0).length;
  return takes.map((take, at) => {
    const near = keys.filter(({ pitchHz }) => fitsDamped(take, pitchHz));
    const likely = believed && named[at].length > 0 ? named[at] : near;
    if (likely.length > 0) return least(likely, ({ pitchHz }) => distance(take, pitchHz));
    const misread = keys.filter(({ open }) => isMisreadTakeOf(take, open[0]));
    return misread.length > 0 ? least(misread, ({ pitchHz }) => -levelAtKey(take, pitchHz)) : undefined;
  });
}

export function ringsLonger(open: Take, { ringSeconds }: Take): boolean {
  return open.ringSeconds > ringSeconds * (ringSeconds < SHORT_SECONDS ? SHORT_DAMPED_RATIO : DAMPED_RATIO);
}

export function fitsDamped(take: Take, openHz: number): boolean {
  const withinLine =
    take.ringSeconds < CLIP_SECONDS && Math.abs(take.pitchHz - dampedHz(openHz)) < CLIP_LINE_HZ;
  return withinLine || distance(take, openHz) < MARGIN_SEMITONES;
}

const dampedHz = (openHz: number): number => openHz * 2 ** (USUALLY_SHARP_SEMITONES / 12);

const distance = ({ pitchHz }: Take, openHz: number): number =>
  Math.abs(semitonesBetween(dampedHz(openHz), pitchHz));

function levelAtKey(take: Take, openHz: number): number {
  return levelNearDb(take, dampedHz(openHz), MARGIN_SEMITONES);
}

/** It has the other's pitch among its partials, and is named for that key or is a mere clip of that instrument. */
function isMisreadTakeOf(take: Take, open: Take): boolean {
  const isClip = take.ringSeconds < CLIP_SECONDS && haveOneStem(take, open);
  return (isClip || isNamedAfter(take, open)) && levelAtKey(take, open.pitchHz) >= WEAKEST_PITCH_DB;
}

/** `Ding 2` may be a take of `Ding`, but `Ding'` is another key. */
function isNamedAfter({ fileName: { label } }: Take, { fileName: { label: key } }: Take): boolean {
  const begins = key.length > 0 && key.every(({ value }, at) => value === label[at]?.value);
  return begins && label.slice(key.length).every(({ kind }) => kind !== 'octave');
}
