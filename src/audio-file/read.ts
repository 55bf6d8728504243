import type { Audio } from '../dsp/audio.js';
import { OmbakError, withErrorContext } from '../errors.js';
import { memorySource, withFile, type ByteSource } from '../io/byte-source.js';
import { openRecording } from './formats.js';

export interface ReadAudio extends Audio {
  /** What the user should know although the file was read, such as that it is cut off. */
  warnings: string[];
}

/** Reads a WAV, AIFF, CAF, FLAC, MP3 or Ogg file, told by its content. A refusal starts with the path. */
export function readAudio(path: string): Promise<ReadAudio> {
  return withErrorContext(path, () => withFile(path, decodeSource));
}

/** The same for a file's bytes. */
export function decodeAudio(bytes: Uint8Array): Promise<ReadAudio> {
  return decodeSource(memorySource(bytes));
}

export async function decodeSource(source: ByteSource): Promise<ReadAudio> {
  const recording = await openRecording(source);
  const { sampleRate } = recording;
  const { channels, cutOff } = await recording.decode();
  const seconds = (frame: number): string => `${(frame / sampleRate).toFixed(3)} s`;
  if (channels[0].length === 0) {
    throw new OmbakError(cutOff ? 'it is cut off or damaged before its first sample' : 'it holds no samples');
  }
  channels.forEach((channel, index) => {
    const frame = firstNonFinite(channel);
    if (frame < 0) return;
    const what = Number.isNaN(channel[frame]) ? 'not a number (NaN)' : 'infinite';
    throw new OmbakError(`a sample of channel ${index + 1} at ${seconds(frame)} is ${what}`);
  });
  const warning = `the file is cut off or damaged: using the ${seconds(channels[0].length)} that are there`;
  return { sampleRate, channels, warnings: cutOff ? [warning] : [] };
}

function firstNonFinite(samples: Float32Array): number {
  for (let frame = 0; frame < samples.length; frame++) if (!Number.isFinite(samples[frame])) return frame;
  return -1;
}
