// The regions of an SFZ file, once their sounds are loaded, as the keys of a kit.
import { ON_ITS_NOTE_SEMITONES, keyAtNote } from '../choose-key.js';
import type { RecordedKey, Region } from '../kit.js';
import { partialNear, type Profile } from '../profile.js';
import { hzToNote, noteToHz } from '../tuning/tuning.js';

/** A gamelan's bar may lie this far from the note that it is given. */
const NEAR_NOTE_SEMITONES = 1;
const WEAKEST_PITCH_DB = -20;

/** Gives a region its sound's pitch. If that is far from `pitch_keycenter` and a partial is near, the file is right. */
export function withPitch(region: Region, profile: Profile): Region {
  const { pitchHz } = profile;
  if (Number.isNaN(region.centreNote)) {
    return { ...region, pitchHz, centreNote: pitchHz > 0 ? Math.round(hzToNote(pitchHz)) : 60 };
  }
  if (Math.abs(hzToNote(pitchHz) - region.centreNote) <= ON_ITS_NOTE_SEMITONES) return { ...region, pitchHz };
  const named = partialNear(profile, noteToHz(region.centreNote), NEAR_NOTE_SEMITONES, WEAKEST_PITCH_DB);
  return { ...region, pitchHz: named?.hz ?? pitchHz };
}

/** A key for each range of notes, at the note where it is transposed least. Lowest first. */
export function layoutKeys(layout: Region[], usualStroke?: string): RecordedKey[] {
  const notes = new Map<string, number>();
  for (const {
    sound,
    notes: [low, high],
    centreNote,
  } of layout) {
    const note = Math.min(high, 127, Math.max(low, 0, centreNote));
    if (sound !== undefined && !notes.has(`${low} ${high}`)) notes.set(`${low} ${high}`, note);
  }
  return [...new Set(notes.values())]
    .flatMap((note) => keyAtNote(layout, note, usualStroke) ?? [])
    .sort((a, b) => a.pitchHz - b.pitchHz || a.note - b.note);
}
