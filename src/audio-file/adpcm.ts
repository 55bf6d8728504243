import type { ByteSource } from '../io/byte-source.js';
import { isCutOff, presentBytes, type Chunk } from './chunks.js';
import { runCodec, type Codec } from './codec.js';
import { damagedHeader, type AudioFormat, type Decoded, type Recording } from './recording.js';

/** The codec gets a minimal header in place of the file's own, because it fails on metadata and variants. */
interface Scheme {
  blockBytes: number;
  blockFrames: number;
  header: Buffer;
  load(): Promise<{ decoder(): Codec }>;
}

function adpcmRecording(source: ByteSource, data: Chunk, shape: AudioFormat, scheme: Scheme): Recording {
  const bytes = presentBytes(source, data);
  const stream = {
    ...shape,
    format: 'ADPCM',
    start: data.start,
    end: data.start + bytes,
    header: scheme.header,
  };
  const decode = async (): Promise<Decoded> => ({
    channels: await runCodec((await scheme.load()).decoder(), source, stream),
    cutOff: isCutOff(source, data),
  });
  return { ...shape, frameCount: Math.floor(bytes / scheme.blockBytes) * scheme.blockFrames, decode };
}

/** IMA and Microsoft ADPCM, described by a WAV file's format chunk. */
export function wavAdpcmRecording(
  source: ByteSource,
  data: Chunk,
  shape: AudioFormat,
  format: Buffer,
): Recording {
  const blockBytes = format.readUInt16LE(12);
  const blockFrames = format.length >= 20 ? format.readUInt16LE(18) : 0;
  // A sample takes half a byte.
  if (!(blockFrames > 0 && blockFrames * shape.channelCount <= 2 * blockBytes)) throw damagedHeader('WAV');
  const opening = Buffer.from('RIFF\0\0\0\0WAVEfmt \0\0\0\0', 'latin1');
  opening.writeUInt32LE(format.length, 16);
  const header = Buffer.concat([opening, format, Buffer.from('data\0\0\0\0', 'latin1')]);
  const load = (): ReturnType<Scheme['load']> => import('@audio/decode-wav');
  return adpcmRecording(source, data, shape, { blockBytes, blockFrames, header, load });
}

/** Apple's IMA 4:1, the same in AIFC and CAF: 64 samples of a channel in 34 bytes. */
export function ima4Recording(source: ByteSource, data: Chunk, shape: AudioFormat): Recording {
  const header = Buffer.alloc(68);
  header.write('caff\0\x01\0\0desc', 0, 'latin1');
  header.writeBigInt64BE(32n, 12);
  header.writeDoubleBE(shape.sampleRate, 20);
  header.write('ima4', 28, 'latin1');
  header.writeUInt32BE(shape.channelCount, 44);
  header.write('data', 52, 'latin1');
  header.writeBigInt64BE(-1n, 56);
  const load = (): ReturnType<Scheme['load']> => import('@audio/decode-caf');
  return adpcmRecording(source, data, shape, {
    blockBytes: 34 * shape.channelCount,
    blockFrames: 64,
    header,
    load,
  });
}
