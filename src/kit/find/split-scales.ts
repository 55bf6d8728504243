import { median } from '../../dsp/median.js';
import { findPartners } from '../pairs.js';
import { semitonesBetween } from '../tuning/tuning.js';
import { least } from '../wanted-note.js';
import { findKeys, isScale, soundSameBar } from './keys.js';
import { groupBy, type KeyTakes, type Take } from './take.js';

const LEAST_KEYS = 3;
/** Two scales share a range when this share of the keys of one lie within half a slendro step of the other's. */
const [OVERLAPPING_SHARE, OVERLAPPING_SEMITONES] = [0.6, 1.3];
/** Takes of one instrument are usually closer than this, and two tunings further apart. */
const OTHER_TUNING_SEMITONES = 0.25;
/** Loud takes may run sharp of soft ones, as if they were a pair. The two of a real pair are about as loud. */
const PAIR_LEVEL_DB = 5;
/** Among numbered files, a fall of this much begins the next instrument. */
const NEW_SCALE_SEMITONES = 4;

/**
 * Splits the recordings of one stem where a word or a number in their names tells two instruments apart, such as
 * two tunings or the two of a pair, and not the keys or takes of one.
 */
export function splitScales(takes: Take[]): Take[][] {
  // Damped takes are sharp, but they are not another tuning: the open ones decide.
  const open = new Set(findKeys(takes).flatMap((key) => key.open.map(({ sound }) => sound)));
  for (const groups of partitions(takes)) {
    const deciding = groups.map((group) => group.filter(({ sound }) => open.has(sound)));
    if (groups.length < 2 || deciding.some(({ length }) => length < LEAST_KEYS)) continue;
    const [first, ...rest] = deciding.map(findKeys);
    if (![first, ...rest].every((keys) => keys.length >= LEAST_KEYS && isScale(keys))) continue;
    if (rest.some((keys) => areTwoInstruments(first, keys))) return groups.flatMap(splitScales);
  }
  return [takes];
}

function* partitions(takes: Take[]): Generator<Take[][]> {
  const marksOf = ({ fileName }: Take): string[] =>
    fileName.words
      .filter(({ kind }) => ['stem', 'mark', 'octave', 'dynamic'].includes(kind))
      .map(({ value }) => value);
  for (const mark of new Set(takes.flatMap(marksOf)))
    yield groupBy(takes, (take) => marksOf(take).includes(mark));

  const numbersOf = ({ fileName }: Take): string[] =>
    fileName.words.filter(({ kind }) => kind === 'number').map(({ value }) => value);
  for (const place of [0, 1, -1]) yield groupBy(takes, (take) => numbersOf(take).at(place));

  const numbered = takes.toSorted((a, b) => Number(numbersOf(a)[0]) - Number(numbersOf(b)[0]));
  if (groupBy(takes, (take) => numbersOf(take)[0]).length < takes.length) return;
  let count = 0;
  const runs = numbered.map((take, at) =>
    at > 0 && semitonesBetween(take.pitchHz, numbered[at - 1].pitchHz) > NEW_SCALE_SEMITONES
      ? ++count
      : count,
  );
  yield groupBy([...numbered.keys()], (at) => runs[at]).map((run) => run.map((at) => numbered[at]));
}

function areTwoInstruments(one: KeyTakes[], other: KeyTakes[]): boolean {
  if (isPair(one, other) || isPair(other, one)) return true;
  const [fewer, more] = [one, other].sort((a, b) => a.length - b.length);
  const neighbours = fewer.map((key) => {
    const distance = ({ pitchHz }: KeyTakes): number => Math.abs(semitonesBetween(pitchHz, key.pitchHz));
    const nearest = least(more, distance);
    return { semitones: distance(nearest), sameBar: soundSameBar(key.open[0], nearest.open[0]) };
  });
  const overlapping = neighbours.filter(({ semitones }) => semitones < OVERLAPPING_SEMITONES);
  if (overlapping.length < OVERLAPPING_SHARE * fewer.length) return false;
  const apart = median(overlapping.map(({ semitones }) => semitones)) > OTHER_TUNING_SEMITONES;
  return apart || 2 * overlapping.filter(({ sameBar }) => sameBar).length < overlapping.length;
}

function isPair(lower: KeyTakes[], upper: KeyTakes[]): boolean {
  const [lowerDb, upperDb] = [lower, upper].map((keys) => median(keys.map(({ open }) => open[0].levelDb)));
  const [lowerHz, upperHz] = [lower, upper].map((keys) => keys.map(({ pitchHz }) => pitchHz));
  return Math.abs(upperDb - lowerDb) < PAIR_LEVEL_DB && findPartners(lowerHz, upperHz) !== undefined;
}
