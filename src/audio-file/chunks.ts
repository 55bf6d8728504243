import type { ByteSource } from '../io/byte-source.js';

/** Real files have a dozen. */
const MAX_CHUNKS = 1000;
/** A program that writes to a pipe cannot go back to fill in a size, and leaves 0 or one near 2 or 4 GB. */
const LEAST_PLACEHOLDER = 0x7f000000;

export interface Chunk {
  start: number;
  /** Undefined where the writer left it unset: the chunk then runs to the end of the file. */
  size: number | undefined;
}

export interface ChunkStyle {
  /** Where the first chunk starts. */
  start: number;
  /** Of the four-letter name and the size together. */
  headerBytes: number;
  sizeOf(header: Buffer): number;
  /** Whether a chunk of odd size is followed by a spare byte. */
  padded: boolean;
}

const isName = (bytes: Buffer): boolean => /^[ -~]{4}/.test(bytes.toString('latin1', 0, 4));

/** The first chunk of each name in a WAV, AIFF or CAF file, in whatever order they come. */
export async function findChunks(source: ByteSource, style: ChunkStyle): Promise<Map<string, Chunk>> {
  const chunks = new Map<string, Chunk>();
  let offset = style.start;
  for (let count = 0; count < MAX_CHUNKS; count++) {
    const header = await source.read(offset, style.headerBytes);
    if (header.length < style.headerBytes || !isName(header)) break;
    const name = header.toString('latin1', 0, 4);
    const start = offset + style.headerBytes;
    const size = style.sizeOf(header);
    const unset = await isUnset(source, style, start, size);
    if (!chunks.has(name)) chunks.set(name, { start, size: unset ? undefined : size });
    if (unset) break;
    offset = start + size;
    // Some writers forget the spare byte.
    if (style.padded && size % 2 && !(await startsChunk(source, style, offset))) offset++;
  }
  return chunks;
}

async function isUnset(source: ByteSource, style: ChunkStyle, start: number, size: number): Promise<boolean> {
  if (size === 0) return !(await startsChunk(source, style, start));
  return size >= LEAST_PLACEHOLDER && start + size > source.length;
}

/**
 * Whether a chunk header is plausible. Audio may look like a name by chance, but hardly like a size that fits as
 * well. Only the audio chunk may run past the file's end.
 */
async function startsChunk(source: ByteSource, style: ChunkStyle, offset: number): Promise<boolean> {
  const header = await source.read(offset, style.headerBytes);
  if (header.length < style.headerBytes || !isName(header)) return false;
  return /^(data|SSND)/.test(header.toString('latin1')) || offset + style.sizeOf(header) <= source.length;
}

/** The start of a chunk's content, or undefined if it is missing or has fewer than `leastBytes`. */
export async function readChunk(
  source: ByteSource,
  chunk: Chunk | undefined,
  leastBytes: number,
): Promise<Buffer | undefined> {
  const content = chunk && (await source.read(chunk.start, Math.min(chunk.size ?? Infinity, 1024)));
  return content && content.length >= leastBytes ? content : undefined;
}

/** A chunk without its first `bytes`. */
export function skipInto({ start, size }: Chunk, bytes: number): Chunk {
  return { start: start + bytes, size: size === undefined ? undefined : Math.max(0, size - bytes) };
}

/** How much of a chunk the file holds. */
export function presentBytes(source: ByteSource, { start, size }: Chunk): number {
  return Math.max(0, Math.min(size ?? Infinity, source.length - start));
}

export function isCutOff(source: ByteSource, chunk: Chunk): boolean {
  return presentBytes(source, chunk) < (chunk.size ?? 0);
}
