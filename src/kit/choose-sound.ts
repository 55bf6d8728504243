import type { KitTuning } from './tuning/named.js';
import { hzToNote } from './tuning/tuning.js';

export interface KitSound {
  name: string;
  /** 0 for a sound without pitch, which is never transposed. */
  pitchHz: number;
  /** Tells loud takes from soft ones. */
  levelDb: number;
  /** Sounds count as takes of one bar only within one instrument, such as a folder. */
  instrument?: string;
}

/** A sound by its place in the kit (from 1), a MIDI note (a fraction bends it), or an exact frequency. */
export type Key = { index: number } | { note: number } | { hz: number };

export interface Choice {
  name: string;
  semitones: number;
}

/** Takes of a gong differ by up to this much, and the smallest step of pelog is about twice as large. */
const SAME_BAR_SEMITONES = 0.45;
/** With fewer bars, as in a few gongs, a kit has no scale of its own to lay over the keyboard. */
const LEAST_BARS_OF_A_SCALE = 4;
/** A bar as recorded is preferred to an octave of another that lies this much nearer. */
const OCTAVE_COST_SEMITONES = 0.4;

/**
 * Which sound of a kit plays a key, and how far it is transposed. `kit` is in order of pitch, and `velocity` from
 * 0 to 1 chooses among the takes of a bar. Undefined for an index outside the kit or a silent key.
 */
export function chooseSound(kit: KitSound[], tuning: KitTuning, key: Key, velocity = 1): Choice | undefined {
  const sound =
    'index' in key ? kit[key.index - 1] : nearestTake(kit, wantedNote(kit, tuning, key), velocity);
  const semitones = sound && tuneSemitones(kit, tuning, key, sound.pitchHz);
  return sound && semitones !== undefined ? { name: sound.name, semitones } : undefined;
}

/** The transposition of a sound of `pitchHz` that plays `key`: what a ringing voice moves to in a new tuning. */
export function tuneSemitones(
  kit: KitSound[],
  tuning: KitTuning,
  key: Key,
  pitchHz: number,
): number | undefined {
  if (!(pitchHz > 0)) return 0;
  const recorded = hzToNote(pitchHz);
  if ('index' in key) return tuning === 'measured' ? 0 : hzToNote(tuning.nearestHz(pitchHz)) - recorded;
  const wanted = wantedNote(kit, tuning, key);
  if (wanted === undefined) return undefined;
  if (tuning !== 'measured' || 'hz' in key) return wanted - recorded;
  // Each take of the bar keeps its own pitch.
  const bend = key.note - Math.round(key.note);
  return Math.abs(wanted - bend - recorded) < SAME_BAR_SEMITONES ? bend : wanted - recorded;
}

/** As a fractional MIDI note. */
function wantedNote(
  kit: KitSound[],
  tuning: KitTuning,
  key: { note: number } | { hz: number },
): number | undefined {
  if ('hz' in key) return key.hz > 0 && key.hz < Infinity ? hzToNote(key.hz) : undefined;
  if (!Number.isFinite(key.note)) return undefined;
  const whole = Math.round(key.note);
  if (tuning === 'measured') return measuredNote(kit, whole) + key.note - whole;
  const hz = tuning.noteHz(whole);
  return hz === undefined ? undefined : hzToNote(hz) + key.note - whole;
}

/** The kit's own pitch nearest to a key, with the kit carried on in octaves beyond its range. */
function measuredNote(kit: KitSound[], key: number): number {
  const notes = kit.filter(({ pitchHz }) => pitchHz > 0).map(({ pitchHz }) => hzToNote(pitchHz));
  if (notes.length === 0) return key;
  const bars = notes.filter((note, at) => at === 0 || note - notes[at - 1] > SAME_BAR_SEMITONES);
  if (bars.length < LEAST_BARS_OF_A_SCALE) {
    const nearest = least(notes, (note) => Math.abs(key - note));
    return nearest + Math.round(key - nearest);
  }
  const octavesUp = (note: number): number => Math.round((key - note) / 12);
  const cost = (note: number): number =>
    Math.abs(key - note - 12 * octavesUp(note)) + OCTAVE_COST_SEMITONES * Math.abs(octavesUp(note));
  const nearest = least(notes, cost);
  return nearest + 12 * octavesUp(nearest);
}

function nearestTake(kit: KitSound[], wanted: number | undefined, velocity: number): KitSound | undefined {
  if (wanted === undefined || kit.length === 0) return undefined;
  const nearest = least(kit, ({ pitchHz }) => Math.abs(hzToNote(pitchHz) - wanted));
  const sameBar = ({ instrument, pitchHz }: KitSound): boolean =>
    instrument === nearest.instrument &&
    Math.abs(12 * Math.log2(pitchHz / nearest.pitchHz)) < SAME_BAR_SEMITONES;
  const takes = kit.filter(sameBar).sort((a, b) => a.levelDb - b.levelDb);
  return takes[Math.min(takes.length - 1, Math.floor(velocity * takes.length))] ?? nearest;
}

function least<Item>(items: Item[], cost: (item: Item) => number): Item {
  return items.reduce((best, item) => (cost(item) < cost(best) ? item : best));
}
