import { endianness } from 'node:os';
import type { Audio } from '../dsp/audio.js';

/** The same for every length, so that a streaming writer can rewrite the header in place as the file grows. */
export const WAV_HEADER_BYTES = 94;

const IEEE_FLOAT = 3;
const MAX_SIZE_32 = 0xffffffff;

/** The header of a 32-bit float WAV file. Past 4 GB its JUNK chunk becomes RF64's ds64 (EBU Tech 3306). */
export function wavHeader(sampleRate: number, channelCount: number, frameCount: number): Uint8Array {
  const frameBytes = 4 * channelCount;
  const dataBytes = frameCount * frameBytes;
  const riffBytes = WAV_HEADER_BYTES - 8 + dataBytes;
  const large = riffBytes >= MAX_SIZE_32;
  const header = Buffer.alloc(WAV_HEADER_BYTES);
  const chunk = (offset: number, id: string, size: number): void => {
    header.write(id, offset, 'latin1');
    header.writeUInt32LE(size, offset + 4);
  };
  chunk(0, large ? 'RF64' : 'RIFF', large ? MAX_SIZE_32 : riffBytes);
  header.write('WAVE', 8, 'latin1');
  chunk(12, large ? 'ds64' : 'JUNK', 28);
  if (large)
    [riffBytes, dataBytes, frameCount].forEach((n, i) => header.writeBigUInt64LE(BigInt(n), 20 + 8 * i));
  chunk(48, 'fmt ', 18);
  header.writeUInt16LE(IEEE_FLOAT, 56);
  header.writeUInt16LE(channelCount, 58);
  header.writeUInt32LE(sampleRate, 60);
  header.writeUInt32LE(sampleRate * frameBytes, 64);
  header.writeUInt16LE(frameBytes, 68);
  header.writeUInt16LE(32, 70);
  chunk(74, 'fact', 4);
  header.writeUInt32LE(large ? MAX_SIZE_32 : frameCount, 82);
  chunk(86, 'data', large ? MAX_SIZE_32 : dataBytes);
  return header;
}

/** The first `frameCount` frames, interleaved as they follow the header. */
export function wavFrames(channels: Float32Array[], frameCount = channels[0].length): Uint8Array {
  const samples = new Float32Array(frameCount * channels.length);
  channels.forEach((channel, index) => {
    for (let frame = 0; frame < frameCount; frame++)
      samples[frame * channels.length + index] = channel[frame];
  });
  const bytes = Buffer.from(samples.buffer);
  return endianness() === 'LE' ? bytes : bytes.swap32();
}

/** A whole 32-bit float WAV file. */
export function encodeWav({ sampleRate, channels }: Audio): Uint8Array {
  return Buffer.concat([wavHeader(sampleRate, channels.length, channels[0].length), wavFrames(channels)]);
}
