import { stat } from 'node:fs/promises';
import { readAudio } from '../../src/audio-file/read.js';
import type { Audio } from '../../src/dsp/audio.js';
import { OmbakError } from '../../src/errors.js';
import { warn } from '../terminal.js';

/** Reads a recording and passes its warnings on to the user. */
export async function readRecording(path: string): Promise<Audio> {
  const audio = await readAudio(path);
  for (const warning of audio.warnings) warn(`${path}: ${warning}`);
  return audio;
}

/** Refuses to write over a command's input, under whatever name or link. */
export async function protectInput(input: string, output: string): Promise<void> {
  const [from, to] = await Promise.all(
    [input, output].map((path) => stat(path, { bigint: true }).catch(() => undefined)),
  );
  if (from && to && from.dev === to.dev && from.ino === to.ino)
    throw new OmbakError(`${output} is the input itself; choose another name for the output`);
}
