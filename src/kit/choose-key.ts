import { OmbakError } from '../errors.js';
import { inRange, regionSemitones, type Kit, type KitKey, type RecordedKey, type Region } from './kit.js';
import { fitToTuning } from './tuning/fit.js';
import type { KitTuning } from './tuning/named.js';
import { hzToNote, noteToHz, semitonesBetween, type Tuning } from './tuning/tuning.js';
import { least, wantedNote, type Key } from './wanted-note.js';

/** Steps of slendro are nearly equal, five to the octave. */
const SLENDRO_STEP = 2 ** (1 / 5);
/** A bar a quarter tone from the octave of another is that octave. */
const OCTAVE_MARGIN = 2 ** (1 / 24);
const HIGHEST_PAD_RATIO = 16;
/** An SFZ region that sounds further than this from its note, such as a drum, is not laid out by pitch. */
export const ON_ITS_NOTE_SEMITONES = 2.5;

const fitted = new WeakMap<readonly number[], WeakMap<Tuning, number[]>>();

/** The key that a strike plays. Undefined for a note that the kit or the tuning leaves silent. */
export function chooseKey(kit: Kit, tuning: KitTuning, asked: Key): KitKey | undefined {
  if ('index' in asked) return kit.pads[asked.index - 1];
  if ('note' in asked && kit.layout) {
    const key = keyAtNote(kit.layout, Math.round(asked.note), kit.strokes[0]);
    return key && { ...nearestKey(kit, key.pitchHz), ...key };
  }
  const wanted = 'hz' in asked ? hzToNote(asked.hz) : noteInTuning(kit, tuning, asked.note);
  if (wanted === undefined) return undefined;
  return least(kit.keys, (key) => Math.abs(hzToNote('hz' in asked ? key.pitchHz : baseHz(key)) - wanted));
}

/** How far `key` is transposed to play what was asked: also what a ringing voice moves to in a new tuning. */
export function keySemitones(kit: Kit, tuning: KitTuning, asked: Key, key: KitKey): number | undefined {
  if ('note' in asked && kit.layout) return layoutSemitones(tuning, asked.note, key);
  if (!(key.pitchHz > 0)) return 0;
  const semitonesTo = (hz: number): number => semitonesBetween(key.pitchHz, hz);
  if ('hz' in asked) return semitonesTo(asked.hz);
  if ('index' in asked) return semitonesTo(tunedHz(key, tuning));
  const wanted = noteInTuning(kit, tuning, asked.note);
  if (wanted === undefined) return undefined;
  return tuning === 'measured' ? wanted - hzToNote(baseHz(key)) : semitonesTo(noteToHz(wanted) + key.beatHz);
}

/** A controller may have more pads than a kit has keys. They go on through the kit's top octave, ever higher. */
export function withinKit({ pads }: Kit, tuning: KitTuning, asked: Key): Key {
  if (!('index' in asked) || asked.index <= pads.length) return asked;
  const pitchesHz = pads.map((pad) => tunedHz(pad, tuning));
  const topHz = pitchesHz[pads.length - 1];
  const octave = pitchesHz.filter((hz) => hz > (topHz / 2) * OCTAVE_MARGIN);
  const beyond = asked.index - pads.length;
  const hz =
    octave.length < 2
      ? topHz * SLENDRO_STEP ** beyond
      : octave[(beyond - 1) % octave.length] * 2 ** Math.ceil(beyond / octave.length);
  if (hz > 0 && hz <= topHz * HIGHEST_PAD_RATIO) return { hz };
  const top = pads[pads.length - 1].regions[0].sound;
  throw new OmbakError(`index ${asked.index} is too far beyond "${top}", which is number ${pads.length}`);
}

export function nearestKey({ keys }: Kit, pitchHz: number): KitKey {
  return least(keys, (key) => Math.abs(Math.log((key.pitchHz || 1) / (pitchHz || 1))));
}

/** The regions of an SFZ file that lie under a note, as one key. */
export function keyAtNote(
  layout: Region[],
  note: number,
  usualStroke?: string,
): Required<RecordedKey> | undefined {
  const rank = ({ sound, stroke = usualStroke, velocities }: Region): number =>
    sound === undefined ? -1 : velocities[1] + (stroke === usualStroke ? 128 : 0);
  const regions = layout.filter(({ notes }) => inRange(note, notes)).sort((a, b) => rank(b) - rank(a));
  if (regions.length === 0) return undefined;
  return { note, regions, pitchHz: regions[0].pitchHz * 2 ** (regionSemitones(regions[0], note) / 12) };
}

/** A key's pitch without its beat, so that a note strikes the same key of both instruments of a pair. */
const baseHz = ({ scaleHz, step }: KitKey): number => scaleHz[step];

function tunedHz({ pitchHz, scaleHz, step, beatHz }: KitKey, tuning: KitTuning): number {
  if (tuning === 'measured') return pitchHz;
  const byTuning = fitted.get(scaleHz) ?? new WeakMap<Tuning, number[]>();
  const pitchesHz = byTuning.get(tuning) ?? fitToTuning(scaleHz, tuning);
  fitted.set(scaleHz, byTuning.set(tuning, pitchesHz));
  return pitchesHz[step] + beatHz;
}

/** As recorded, each key of an instrument has a note of its own, even where two lie nearest to the same. */
function noteInTuning({ keys, mixed }: Kit, tuning: KitTuning, note: number): number | undefined {
  const whole = Math.round(note);
  const own = tuning === 'measured' && !mixed && keys.find((key) => key.note === whole && key.pitchHz > 0);
  return own ? hzToNote(baseHz(own)) + note - whole : wantedNote(keys.map(baseHz), tuning, { note });
}

function layoutSemitones(tuning: KitTuning, note: number, key: KitKey): number | undefined {
  const bend = note - key.note;
  if (tuning === 'measured') return bend;
  const hz = tuning.noteHz(key.note);
  if (hz === undefined) return undefined;
  if (Math.abs(hzToNote(key.pitchHz) - key.note) <= ON_ITS_NOTE_SEMITONES) {
    // Where a note stands for one bar, it is tuned as that bar's pad is, so that no two bars meet on one pitch.
    const [{ notes, centsPerNote }] = key.regions;
    const isOneBar = centsPerNote === 0 || notes[0] === notes[1];
    return bend + semitonesBetween(key.pitchHz, isOneBar ? tunedHz(key, tuning) : hz + key.beatHz);
  }
  return bend + ((hzToNote(hz) - key.note) * key.regions[0].centsPerNote) / 100;
}
