import type { Audio } from '../../dsp/audio.js';
import { findRiseFrame } from './rise.js';
import { clearanceDb, powerSpectrum } from './spectrum.js';

// Levels as shares of the peak. No room noise reaches STRUCK, a tone above LOUD is a note even if nothing comes
// before it, a phrase may open with a note as quiet as SOFT, and what is below INAUDIBLE counts as silence.
const [STRUCK, LOUD, SOFT, INAUDIBLE] = [0.35, 0.1, 0.01, 0.001];
/** A note stands out of the room by this factor, 10 dB. */
const ABOVE_ROOM = 3;
/** Longer than a period of the lowest tone. */
const BLOCK_SECONDS = 0.03;
/** What comes nearer than this before a strike belongs to it or to the room, and is not a note of its own. */
const NOTE_SECONDS = 0.1;
/** Longer than the swell of a gong under a soft mallet. */
const SWELL_SECONDS = 0.25;
/** Longer than rumble stays near zero. */
const SILENCE_SECONDS = 0.005;
/** A rise is seen only once it is out of the noise, so the onset is up to this long before. */
const FOOT_SECONDS = 0.001;
/** Noise passes its own recent peak, but seldom by this factor. */
const ROOM_MARGIN = 1.3;
/** A note has a partial above the hum that stands this clear of its spectrum. */
const [HUM_HZ, TONE_DB] = [125, 25];

/** The last frame before the first strike rises out of the silence or the room noise. */
export function findOnsetFrame(audio: Audio, peak: number): number {
  const onset = onsetBefore(audio, peak, firstAbove(audio, STRUCK * peak));
  const note = findOpeningNote(audio, peak, onset);
  return note ? onsetBefore(audio, note.peak, firstAbove(audio, STRUCK * note.peak, note.from)) : onset;
}

/** The onset of the strike that has this `peak`, and is well under way at `loud`. */
function onsetBefore(audio: Audio, peak: number, loud: number): number {
  const frames = (seconds: number): number => Math.round(seconds * audio.sampleRate);
  const earliest = Math.max(0, loud - frames(SWELL_SECONDS));
  // The step from digital silence to room noise is not the strike's, so the search begins after the last silence.
  let from = loud;
  for (let frame = loud; frame >= earliest && from - frame <= frames(SILENCE_SECONDS); frame--)
    if (levelAt(audio, frame) > INAUDIBLE * peak) from = frame;
  const rise = findRiseFrame(audio, peak, from, loud);
  const foot = Math.max(from, rise - frames(FOOT_SECONDS));
  const room = ROOM_MARGIN * peakIn(audio, Math.max(from, foot - frames(BLOCK_SECONDS)), foot);
  let onset = foot;
  while (onset < rise && levelAt(audio, onset) <= room) onset++;
  return Math.max(0, onset - 1);
}

/** A softer note before the strike at `onset`: a sound that stands out of the room, and dies away or has a tone. */
function findOpeningNote(
  audio: Audio,
  peak: number,
  onset: number,
): { from: number; peak: number } | undefined {
  const blockFrames = Math.ceil(BLOCK_SECONDS * audio.sampleRate);
  const noteBlocks = Math.round(NOTE_SECONDS / BLOCK_SECONDS);
  const peaks = Float32Array.from({ length: Math.floor(onset / blockFrames) }, (_, block) =>
    peakIn(audio, block * blockFrames, (block + 1) * blockFrames),
  );
  const trigger = Math.min(LOUD * peak, Math.max(SOFT * peak, ABOVE_ROOM * lowerQuartile(peaks)));
  const first = peaks.findIndex((level) => level > trigger);
  if (first < 0 || first + noteBlocks > peaks.length) return undefined;
  const from = first * blockFrames;
  const notePeak = Math.max(...peaks.subarray(first, first + noteBlocks));
  const diesAway = notePeak > ABOVE_ROOM * lowerQuartile(peaks.subarray(first));
  const seconds = Math.min(SWELL_SECONDS, (onset - from) / audio.sampleRate);
  return diesAway || hasTone(audio, from, seconds) ? { from, peak: notePeak } : undefined;
}

function hasTone(audio: Audio, from: number, seconds: number): boolean {
  const spectrum = powerSpectrum(audio, [from], seconds);
  const { powers, binHz } = spectrum;
  const hz = binHz * powers.reduce((top, power, bin) => (power > powers[top] ? bin : top), 0);
  return hz > HUM_HZ && clearanceDb(spectrum, hz, seconds) > TONE_DB;
}

function lowerQuartile(levels: Float32Array): number {
  return levels.slice().sort()[levels.length >> 2] ?? 0;
}

function firstAbove(audio: Audio, level: number, from: number = 0): number {
  let frame = from;
  while (levelAt(audio, frame) <= level) frame++;
  return frame;
}

function peakIn(audio: Audio, from: number, to: number): number {
  let peak = 0;
  for (let frame = from; frame < to; frame++) peak = Math.max(peak, levelAt(audio, frame));
  return peak;
}

function levelAt({ channels }: Audio, frame: number): number {
  return Math.max(Math.abs(channels[0][frame]), Math.abs(channels[channels.length - 1][frame]));
}
