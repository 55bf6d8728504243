// A plain list of sounds played as a kit, for programs that use the library.
import { fitToTuning } from './tuning/fit.js';
import type { KitTuning } from './tuning/named.js';
import { hzToNote, semitonesBetween, type Tuning } from './tuning/tuning.js';
import { SAME_BAR_SEMITONES, barPitches, least, wantedNote, type Key } from './wanted-note.js';

export interface KitSound {
  name: string;
  /** 0 for a sound without pitch, which is never transposed. */
  pitchHz: number;
  /** Tells loud takes from soft ones. */
  levelDb: number;
  /** Sounds count as takes of one bar only within one instrument, such as a folder. */
  instrument?: string;
}

export interface Choice {
  name: string;
  semitones: number;
}

const pitchesOf = (kit: KitSound[]): number[] => kit.map(({ pitchHz }) => pitchHz);

/**
 * Which sound of a kit plays a key, and how far it is transposed. `kit` is in order of pitch, and `velocity` from
 * 0 to 1 chooses among the takes of a bar. Undefined for an index outside the kit or a silent key.
 */
export function chooseSound(kit: KitSound[], tuning: KitTuning, key: Key, velocity = 1): Choice | undefined {
  const sound =
    'index' in key ? kit[key.index - 1] : nearestTake(kit, wantedNote(pitchesOf(kit), tuning, key), velocity);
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
  if ('index' in key)
    return tuning === 'measured' ? 0 : hzToNote(padHz(kit, tuning, key.index, pitchHz)) - recorded;
  const wanted = wantedNote(pitchesOf(kit), tuning, key);
  if (wanted === undefined) return undefined;
  if (tuning !== 'measured' || 'hz' in key) return wanted - recorded;
  // Each take of the bar keeps its own pitch.
  const bend = key.note - Math.round(key.note);
  return Math.abs(wanted - bend - recorded) < SAME_BAR_SEMITONES ? bend : wanted - recorded;
}

/** The pitch of the tuning that a pad's bar moves to, which no other bar of its instrument has. */
function padHz(kit: KitSound[], tuning: Tuning, index: number, pitchHz: number): number {
  const bars = barPitches(
    pitchesOf(kit.filter(({ instrument }) => instrument === kit[index - 1]?.instrument)),
  );
  const bar = kit[index - 1]?.pitchHz === pitchHz ? bars.findLastIndex((hz) => hz <= pitchHz) : -1;
  return fitToTuning(bars, tuning)[bar] ?? tuning.nearestHz(pitchHz);
}

function nearestTake(kit: KitSound[], wanted: number | undefined, velocity: number): KitSound | undefined {
  if (wanted === undefined || kit.length === 0) return undefined;
  const nearest = least(kit, ({ pitchHz }) => Math.abs(hzToNote(pitchHz) - wanted));
  const sameBar = ({ instrument, pitchHz }: KitSound): boolean =>
    instrument === nearest.instrument &&
    Math.abs(semitonesBetween(nearest.pitchHz, pitchHz)) < SAME_BAR_SEMITONES;
  const takes = kit.filter(sameBar).sort((a, b) => a.levelDb - b.levelDb);
  return takes[Math.min(takes.length - 1, Math.floor(velocity * takes.length))] ?? nearest;
}
