import { blocksOf, type ByteSource } from '../io/byte-source.js';
import { isCutOff, presentBytes, type Chunk } from './chunks.js';
import { unreadable, type AudioFormat, type Decoded, type Recording } from './recording.js';

const BLOCK_FRAMES = 1 << 16;

/** How one sample is stored. Samples of 12 or 20 bits fill the upper end of their bytes. */
export interface Coding {
  kind: 'signed' | 'unsigned' | 'float' | 'A-law' | 'µ-law';
  bytes: number;
  littleEndian?: boolean;
}

type SampleReader = (view: DataView, offset: number, littleEndian: boolean) => number;

const READERS: Record<string, SampleReader | undefined> = {
  '8-bit unsigned': (view, at) => (view.getUint8(at) - 128) / 2 ** 7,
  '8-bit signed': (view, at) => view.getInt8(at) / 2 ** 7,
  '16-bit signed': (view, at, little) => view.getInt16(at, little) / 2 ** 15,
  '24-bit signed': (view, at, little) =>
    (view.getInt16(little ? at + 1 : at, little) * 256 + view.getUint8(little ? at : at + 2)) / 2 ** 23,
  '32-bit signed': (view, at, little) => view.getInt32(at, little) / 2 ** 31,
  '32-bit float': (view, at, little) => view.getFloat32(at, little),
  '64-bit float': (view, at, little) => view.getFloat64(at, little),
  '8-bit A-law': (view, at) => expandALaw(view.getUint8(at) ^ 0x55),
  '8-bit µ-law': (view, at) => expandMuLaw(view.getUint8(at) ^ 0xff),
};

/** ITU-T G.711, table 1: a sign, a segment of three bits and a step of four. */
function expandALaw(code: number): number {
  const segment = (code >> 4) & 7;
  const step = 2 * (code & 15) + 1;
  return ((code & 0x80 ? 1 : -1) * (segment ? (step + 32) << (segment - 1) : step)) / 2 ** 12;
}

/** ITU-T G.711, table 2. */
function expandMuLaw(code: number): number {
  return ((code & 0x80 ? -1 : 1) * (((2 * (code & 15) + 33) << ((code >> 4) & 7)) - 33)) / 2 ** 13;
}

/** Interleaved samples of one size each. */
export function pcmRecording(source: ByteSource, data: Chunk, shape: AudioFormat, coding: Coding): Recording {
  const description = `${8 * coding.bytes}-bit ${coding.kind}`;
  const readSample = READERS[description];
  if (!readSample) throw unreadable(`${description} audio`);
  const { bytes, littleEndian = false } = coding;
  const frameBytes = bytes * shape.channelCount;
  const frameCount = Math.floor(presentBytes(source, data) / frameBytes);

  const decode = async (): Promise<Decoded> => {
    const channels = Array.from({ length: shape.channelCount }, () => new Float32Array(frameCount));
    const end = data.start + frameCount * frameBytes;
    let first = 0;
    for await (const block of blocksOf(source, BLOCK_FRAMES * frameBytes, data.start, end)) {
      const view = new DataView(block.buffer, block.byteOffset, block.length);
      channels.forEach((channel, index) => {
        for (let at = index * bytes, frame = first; at + bytes <= block.length; at += frameBytes) {
          channel[frame++] = readSample(view, at, littleEndian);
        }
      });
      first += BLOCK_FRAMES;
    }
    return { channels, cutOff: isCutOff(source, data) };
  };
  return { ...shape, frameCount, decode };
}
