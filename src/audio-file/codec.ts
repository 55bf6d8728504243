import { OmbakError } from '../errors.js';
import { blocksOf, type ByteSource } from '../io/byte-source.js';
import { checkLimits, type AudioFormat } from './recording.js';

/** Small, because a few bytes of compressed silence can stand for seconds. */
const BLOCK_BYTES = 1 << 14;

interface DecodedBlock {
  channelData: Float32Array[];
}

/** What the `@audio/decode-*` packages have in common. */
export interface Codec {
  decode(bytes: Uint8Array): DecodedBlock;
  flush?(): DecodedBlock;
  free(): void;
}

export interface Stream extends AudioFormat {
  /** For messages. */
  format: string;
  start: number;
  end?: number;
  /** Given to the codec first. */
  header?: Uint8Array;
}

/** Runs a codec over a stream and frees it. Stops at the length limit, whatever the header promised. */
export async function runCodec(codec: Codec, source: ByteSource, stream: Stream): Promise<Float32Array[]> {
  const pieces: Float32Array[][] = [];
  let frameCount = 0;
  const take = (step: () => DecodedBlock | undefined): void => {
    const piece = attempt(step, stream.format)?.channelData;
    if (!piece?.[0]?.length) return;
    if (piece.length < stream.channelCount) throw new OmbakError('its number of channels changes partway');
    frameCount += piece[0].length;
    checkLimits(stream, frameCount);
    pieces.push(piece.slice(0, stream.channelCount));
  };
  try {
    take(() => stream.header && codec.decode(stream.header));
    for await (const block of blocksOf(source, BLOCK_BYTES, stream.start, stream.end)) {
      // Codecs hold on to the end of a block until the next one comes.
      take(() => codec.decode(new Uint8Array(block)));
    }
    take(() => codec.flush?.());
  } finally {
    attempt(() => codec.free(), stream.format);
  }
  return Array.from({ length: stream.channelCount }, (_, index) => join(pieces, index, frameCount));
}

function attempt<Result>(step: () => Result, format: string): Result {
  try {
    return step();
  } catch (cause) {
    throw new OmbakError(`its ${format} data is damaged`, { cause });
  }
}

function join(pieces: Float32Array[][], index: number, frameCount: number): Float32Array {
  const channel = new Float32Array(frameCount);
  let frame = 0;
  for (const piece of pieces) {
    channel.set(piece[index], frame);
    frame += piece[index].length;
  }
  return channel;
}
