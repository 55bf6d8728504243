import type { KitTuning } from './tuning/named.js';
import { hzToNote } from './tuning/tuning.js';

/** What a strike asks of a kit: a pad (from 1), a MIDI note (a fraction bends it), or an exact frequency. */
export type Key = { index: number } | { note: number } | { hz: number };

/** Takes of a gong differ by up to this much, and the smallest step of pelog is about twice as large. */
export const SAME_BAR_SEMITONES = 0.45;
/** With fewer bars, as in a few gongs, a kit has no scale of its own to lay over the keyboard. */
const LEAST_BARS_OF_A_SCALE = 4;
/** A bar as recorded is preferred to an octave of another that lies this much nearer. */
const OCTAVE_COST_SEMITONES = 0.4;

/** The pitch that is asked of a kit with these ascending pitches, as a fractional MIDI note. Undefined is silent. */
export function wantedNote(
  pitchesHz: readonly number[],
  tuning: KitTuning,
  key: { note: number } | { hz: number },
): number | undefined {
  if ('hz' in key) return key.hz > 0 && key.hz < Infinity ? hzToNote(key.hz) : undefined;
  if (!Number.isFinite(key.note)) return undefined;
  const whole = Math.round(key.note);
  if (tuning === 'measured') return measuredNote(pitchesHz, whole) + key.note - whole;
  const hz = tuning.noteHz(whole);
  return hz === undefined ? undefined : hzToNote(hz) + key.note - whole;
}

/** The lowest pitch of each bar among ascending pitches. */
export function barPitches(pitchesHz: readonly number[]): number[] {
  const sameBar = 2 ** (SAME_BAR_SEMITONES / 12);
  return pitchesHz.filter((hz, at) => hz > (pitchesHz[at - 1] ?? 0) * sameBar);
}

export function hasOwnScale(pitchesHz: readonly number[]): boolean {
  return barPitches(pitchesHz).length >= LEAST_BARS_OF_A_SCALE;
}

/** The kit's own pitch nearest to a note, with the kit carried on in octaves beyond its range. */
function measuredNote(pitchesHz: readonly number[], key: number): number {
  const notes = pitchesHz.filter((hz) => hz > 0).map(hzToNote);
  if (notes.length === 0) return key;
  if (!hasOwnScale(pitchesHz)) {
    const nearest = least(notes, (note) => Math.abs(key - note));
    return nearest + Math.round(key - nearest);
  }
  const octavesUp = (note: number): number => Math.round((key - note) / 12);
  const cost = (note: number): number =>
    Math.abs(key - note - 12 * octavesUp(note)) + OCTAVE_COST_SEMITONES * Math.abs(octavesUp(note));
  const nearest = least(notes, cost);
  return nearest + 12 * octavesUp(nearest);
}

/** The first item of least cost. There must be one. */
export function least<Item>(items: readonly Item[], cost: (item: Item) => number): Item {
  const costs = items.map((item) => cost(item));
  return items[costs.reduce((best, one, at) => (one < costs[best] ? at : best), 0)];
}
