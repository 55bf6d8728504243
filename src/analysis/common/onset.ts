import type { Audio } from '../../dsp/audio.js';

// Levels as shares of the peak. Anything above LOUD is certainly a strike, a phrase may open with a note as quiet
// as SOFT, and what is below INAUDIBLE counts as silence.
const [LOUD, SOFT, INAUDIBLE] = [0.1, 0.01, 0.001];
/** Longer than the swell of a gong under a soft mallet, and than a period of the lowest tone. */
const SWELL_SECONDS = 0.03;
/**
 * The onset is at most this long before the trigger. What is quiet for longer, such as a codec's pre-echo, would
 * only make the note late.
 */
const RISE_SECONDS = 0.005;

/** The last frame before the first strike rises out of the silence or the room noise. */
export function findOnsetFrame({ sampleRate, channels }: Audio, peak: number): number {
  const [left, right = left] = channels;
  const levelAt = (frame: number): number => Math.max(Math.abs(left[frame]), Math.abs(right[frame]));
  const firstAbove = (level: number): number => {
    let frame = 0;
    while (levelAt(frame) <= level) frame++;
    return frame;
  };
  const room = roomLevel(levelAt, firstAbove(LOUD * peak), Math.ceil(SWELL_SECONDS * sampleRate));
  const trigger = Math.min(LOUD * peak, Math.max(SOFT * peak, 3 * room));
  const quiet = Math.min(trigger, Math.max(INAUDIBLE * peak, 1.5 * room));
  const triggered = firstAbove(trigger);
  let onset = Math.max(0, triggered - Math.round(RISE_SECONDS * sampleRate));
  while (levelAt(onset) <= quiet) onset++;
  return Math.max(0, onset - 1);
}

/** The peak level of a quiet block before `loudFrame`, or 0 if the recording starts with the strike. */
function roomLevel(levelAt: (frame: number) => number, loudFrame: number, blockFrames: number): number {
  const peaks = new Float32Array(Math.max(0, Math.floor(loudFrame / blockFrames) - 1));
  for (let frame = 0; frame < peaks.length * blockFrames; frame++) {
    const block = Math.floor(frame / blockFrames);
    peaks[block] = Math.max(peaks[block], levelAt(frame));
  }
  return peaks.sort()[peaks.length >> 2] ?? 0;
}
