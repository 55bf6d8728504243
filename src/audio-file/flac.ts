import type { ByteSource } from '../io/byte-source.js';
import { runCodec } from './codec.js';
import { damagedHeader, type AudioFormat, type Decoded, type Recording } from './recording.js';

/** "fLaC", a block header and STREAMINFO. */
const OPENING_BYTES = 42;

/** RFC 9639, §8.2: 20 bits of rate, 3 of channels, 5 of depth and 36 of length, which a pipe leaves at 0. */
export function readStreamInfo(opening: Buffer): AudioFormat & { frameCount: number } {
  if (opening.length < OPENING_BYTES) throw damagedHeader('FLAC');
  return {
    sampleRate: opening.readUIntBE(18, 3) >> 4,
    channelCount: ((opening[20] >> 1) & 7) + 1,
    frameCount: opening.readUIntBE(21, 5) % 2 ** 36,
  };
}

export async function openFlac(source: ByteSource): Promise<Recording> {
  const info = readStreamInfo(await source.read(0, OPENING_BYTES));
  const decode = async (): Promise<Decoded> => {
    const { decoder } = await import('@audio/decode-flac');
    const channels = await runCodec(await decoder(), source, { ...info, format: 'FLAC', start: 0 });
    return { channels, cutOff: channels[0].length < info.frameCount };
  };
  return { ...info, decode };
}
