// A recording heard alone may seem to have the pitch of its overtone or its thump. The instrument's other
// recordings say where to look instead, and a pitch is only ever moved to a partial that the recording has.
import { median } from '../../dsp/median.js';
import { levelNearDb, partialBetween, partialNear } from '../profile.js';
import { semitonesBetween } from '../tuning/tuning.js';
import { SAME_BAR_SEMITONES, least } from '../wanted-note.js';
import { DEGREE_COUNT, degreeOf, octavesOf } from './file-name.js';
import { groupBy, labelText, type Take } from './take.js';

/** The weakest partial that may turn out to be the pitch, against the strongest. */
export const WEAKEST_PITCH_DB = -25;
/** The names are believed to give the order of the scale when this many keys, and this share, follow it. */
const [LEAST_ORDERED_KEYS, LEAST_ORDERED_SHARE] = [4, 0.6];
/** A little more than the widest step of a five-tone pelog. */
const WIDEST_STEP_SEMITONES = 5.5;

const ratio = (semitones: number): number => 2 ** (semitones / 12);
const samePitch = (oneHz: number, otherHz: number): boolean =>
  Math.abs(semitonesBetween(oneHz, otherHz)) < SAME_BAR_SEMITONES;
const isOneKey = (group: Take[]): boolean =>
  group.every(({ pitchHz }) => samePitch(pitchHz, group[0].pitchHz));

/** The open takes of an instrument, with their pitches corrected. */
export function checkPitches(takes: Take[]): Take[] {
  const labelled = groupBy(takes, labelText);
  const agreed = labelled.map((group) => agreeOnPitch(group, takes));
  return [...followScale(agreed.filter(isOneKey)), ...agreed.filter((group) => !isOneKey(group))].flat();
}

function movedTo(take: Take, hz: number): Take {
  if (samePitch(take.pitchHz, hz)) return take;
  return { ...take, pitchHz: partialNear(take, hz, SAME_BAR_SEMITONES, -Infinity)?.hz ?? hz };
}

/**
 * Takes that are named alike are one key if each has a partial at every other's pitch. That pitch wins which no
 * other key has, then the one that most takes have, then the strongest.
 */
function agreeOnPitch(group: Take[], all: Take[]): Take[] {
  if (isOneKey(group)) return group;
  const weakestAt = ({ pitchHz }: Take): number =>
    Math.min(...group.map((take) => levelNearDb(take, pitchHz, SAME_BAR_SEMITONES)));
  if (group.some((take) => weakestAt(take) === -Infinity)) return group;
  const { pitchHz } = least(group, (take) => {
    const agreeing = all.filter((other) => samePitch(other.pitchHz, take.pitchHz));
    const taken = agreeing.some((other) => !group.includes(other));
    return (taken ? 1e6 : -1e3 * agreeing.length) - weakestAt(take);
  });
  return group.map((take) => movedTo(take, pitchHz));
}

/** Gives a key that is out of the order of the names a partial that lies between its neighbours. */
function followScale(keys: Take[][]): Take[][] {
  if (keys.length <= LEAST_ORDERED_KEYS) return keys;
  const orders = nameOrders(keys).map((order) => ({ order, rising: risingKeys(order) }));
  const { order, rising } = least(orders, (each) => -each.rising.length);
  if (rising.length < Math.max(LEAST_ORDERED_KEYS, LEAST_ORDERED_SHARE * keys.length)) return keys;
  const risingHz = rising.map((at) => order[at][0].pitchHz);
  const namesOctaves = keys.some(([{ fileName }]) =>
    fileName.label.some((word) => octavesOf(word) !== 0 || Number(word.value) > DEGREE_COUNT),
  );

  return order.map((key, at) => {
    const [{ pitchHz }] = key;
    if (rising.includes(at) || (!namesOctaves && extendsScale(pitchHz, risingHz))) return key;
    const [lowHz, highHz] = searchRange(pitchHz, at, rising, risingHz);
    const found = key.map((take) => partialBetween(take, lowHz, highHz, WEAKEST_PITCH_DB));
    const hz = found[0]?.hz;
    return hz && found.every((one) => one && samePitch(one.hz, hz))
      ? key.map((take) => movedTo(take, hz))
      : key;
  });
}

/** Where the pitch of the key at place `at` must lie, given the places and pitches of the keys that are in order. */
function searchRange(pitchHz: number, at: number, places: number[], pitchesHz: number[]): [number, number] {
  const above = places.findIndex((place) => place > at);
  const below = places.findLastIndex((place) => place < at);
  const reach = (from: number): number =>
    pitchesHz[from] * ratio(WIDEST_STEP_SEMITONES * (at - places[from]));
  const lowHz = below < 0 ? reach(above) : pitchesHz[below] * ratio(SAME_BAR_SEMITONES);
  const highHz = above < 0 ? reach(below) : pitchesHz[above] / ratio(SAME_BAR_SEMITONES);
  if (pitchHz < lowHz / ratio(WIDEST_STEP_SEMITONES) || pitchHz > highHz * ratio(WIDEST_STEP_SEMITONES)) {
    return [lowHz, highHz];
  }
  // So near its place it is no overtone or thump. Its file may be misnamed; or, at an end, it is a gong read an octave off.
  const octaveHz =
    below < 0 && pitchHz > highHz ? pitchHz / 2 : above < 0 && pitchHz < lowHz ? 2 * pitchHz : 0;
  return [octaveHz / ratio(SAME_BAR_SEMITONES), octaveHz * ratio(SAME_BAR_SEMITONES)];
}

/** A bare degree does not say its octave: a set of kempul may run 3 5 6 1. */
function extendsScale(pitchHz: number, scaleHz: number[]): boolean {
  const nearest = Math.min(...scaleHz.map((hz) => Math.abs(semitonesBetween(hz, pitchHz))));
  return nearest > SAME_BAR_SEMITONES && nearest < WIDEST_STEP_SEMITONES;
}

/** The ways in which names may give a scale: by the files' numbers, or by octave and degree from any degree on. */
function nameOrders(keys: Take[][]): Take[][][] {
  const numbers = (words: Take['fileName']['words']): number[] =>
    words.filter(({ kind }) => kind === 'number').map(({ value }) => Number(value));
  const byDegree =
    (first: number) =>
    ({ fileName: { label } }: Take): number[] => [
      label.reduce((octaves, word) => octaves + octavesOf(word), 0),
      ...numbers(label),
      ...label.filter(({ kind }) => kind === 'degree').map((word) => (degreeOf(word) + first) % DEGREE_COUNT),
    ];
  const namesDegrees = keys.some(([{ fileName }]) => fileName.label.some(({ kind }) => kind === 'degree'));
  const ranks = [
    ...Array.from({ length: namesDegrees ? DEGREE_COUNT : 1 }, (_, first) => byDegree(first)),
    ({ fileName }: Take): number[] => numbers(fileName.words),
  ];
  return ranks.flatMap((rank) => {
    const ranked = keys.map((key) => ({ key, rank: rank(key[0]) }));
    // Names that give two keys one place give no order.
    if (groupBy(ranked, (each) => each.rank.join()).length < keys.length) return [[]];
    const order = ranked.sort((a, b) => compareRanks(a.rank, b.rank)).map(({ key }) => key);
    return [order, order.toReversed()];
  });
}

function compareRanks(a: number[], b: number[]): number {
  const at = a.findIndex((value, place) => value !== b[place]);
  return at < 0 || at >= b.length ? a.length - b.length : a[at] - b[at];
}

/** The indices of the longest series of keys that rises by steps of a scale, allowing for one key that is missing. */
function risingKeys(order: Take[][]): number[] {
  const pitchesHz = order.map((key) => median(key.map(({ pitchHz }) => pitchHz)));
  const series: number[][] = [];
  pitchesHz.forEach((hz, at) => {
    const leads = series.filter((_, from) => {
      const rise = semitonesBetween(pitchesHz[from], hz);
      return rise > SAME_BAR_SEMITONES && rise < WIDEST_STEP_SEMITONES * (at - from + 0.6);
    });
    series.push([...longest(leads.toReversed()), at]);
  });
  return longest(series);
}

/** Of two equally long, the one that skips fewer keys. */
function longest(series: number[][]): number[] {
  return least([[], ...series], (one) =>
    one.length === 0 ? 0 : (one[one.length - 1] - one[0]) / 1e6 - one.length,
  );
}
