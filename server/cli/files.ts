import { readAudio } from '../../src/audio-file/read.js';
import type { Audio } from '../../src/dsp/audio.js';
import { warn } from '../terminal.js';

/** Reads a recording and passes its warnings on to the user. */
export async function readRecording(path: string): Promise<Audio> {
  const audio = await readAudio(path);
  for (const warning of audio.warnings) warn(`${path}: ${warning}`);
  return audio;
}
