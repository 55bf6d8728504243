import { hzToNote, noteToHz, type Tuning } from './tuning.js';

/** Pitches of a tuning that lie closer than this are found as one. */
const SCAN_SEMITONES = 0.1;
/** How far beyond its own range an instrument may be spread: this much for each key, up to four octaves. */
const [SPREAD_SEMITONES_PER_KEY, MAX_SPREAD_SEMITONES] = [3, 48];

/**
 * A pitch of the tuning for each of an instrument's, which ascend: the nearest where that keeps them all apart, and
 * else the distinct ones that move them least in all. A pitch of 0 stays 0.
 */
export function fitToTuning(pitchesHz: readonly number[], tuning: Pick<Tuning, 'nearestHz'>): number[] {
  const pitched = pitchesHz.filter((hz) => hz > 0);
  const nearest = pitched.map((hz) => tuning.nearestHz(hz));
  const apart = nearest.every((hz, at) => at === 0 || hz > nearest[at - 1] * (1 + 1e-9));
  const choices = apart ? [] : pitchesAround(pitched, tuning);
  const fitted =
    choices.length < pitched.length
      ? nearest
      : assignInOrder(pitched.map(hzToNote), choices.map(hzToNote)).map((choice) => choices[choice]);
  return [...pitchesHz.filter((hz) => !(hz > 0)), ...fitted];
}

/** A MIDI note of its own for each pitch, as far as there are enough. */
export function fitToNotes(pitchesHz: readonly number[]): number[] {
  const noteOf = (hz: number): number => Math.min(127, Math.max(0, Math.round(hzToNote(hz))));
  const audible = pitchesHz.map((hz) => Math.max(hz, noteToHz(0)));
  return fitToTuning(audible, { nearestHz: (hz) => noteToHz(noteOf(hz)) }).map(noteOf);
}

function pitchesAround(pitchesHz: number[], tuning: Pick<Tuning, 'nearestHz'>): number[] {
  const spread = Math.min(MAX_SPREAD_SEMITONES, SPREAD_SEMITONES_PER_KEY * pitchesHz.length);
  const highest = hzToNote(pitchesHz[pitchesHz.length - 1]) + spread;
  const found: number[] = [];
  for (let note = hzToNote(pitchesHz[0]) - spread; note <= highest; note += SCAN_SEMITONES) {
    const hz = tuning.nearestHz(noteToHz(note));
    if (hz > (found.at(-1) ?? 0) * (1 + 1e-9)) found.push(hz);
  }
  return found;
}

/** Ascending indices into `choices`, one for each note, with the least sum of squared distances. */
function assignInOrder(notes: number[], choices: number[]): number[] {
  // costs[n][c] is the least cost of giving the first n notes some of the first c choices.
  const costs = [new Float64Array(choices.length + 1)];
  notes.forEach((note, at) => {
    const row = new Float64Array(choices.length + 1).fill(Infinity);
    for (let count = 1; count <= choices.length; count++) {
      row[count] = Math.min(row[count - 1], costs[at][count - 1] + (note - choices[count - 1]) ** 2);
    }
    costs.push(row);
  });
  const assigned: number[] = [];
  for (let left = notes.length, count = choices.length; left > 0; count--) {
    if (costs[left][count] < costs[left][count - 1]) assigned[--left] = count - 1;
  }
  return assigned;
}
