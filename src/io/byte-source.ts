import { open, stat } from 'node:fs/promises';
import { OmbakError } from '../errors.js';
import { fileError } from './file-error.js';

/** Bytes that can be read in pieces, so that a file is judged by its header before memory is taken for it. */
export interface ByteSource {
  length: number;
  /** Gives fewer bytes, or none, at the end. They may be put in `into` in place of new memory. */
  read(offset: number, length: number, into?: Buffer): Promise<Buffer>;
}

export function memorySource(bytes: Uint8Array): ByteSource {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  return { length: buffer.length, read: async (offset, length) => buffer.subarray(offset, offset + length) };
}

/** Opens a file for as long as `use` takes. */
export async function withFile<Result>(
  path: string,
  use: (source: ByteSource) => Promise<Result>,
): Promise<Result> {
  const refuse = (error: unknown): never => {
    throw fileError(error, 'cannot read it');
  };
  // Opening a pipe that nobody writes to would wait for ever.
  const status = await stat(path).catch(refuse);
  if (!status.isFile()) throw new OmbakError(status.isDirectory() ? 'it is a folder' : 'it is not a file');
  const file = await open(path).catch(refuse);
  const read = async (offset: number, length: number, into?: Buffer): Promise<Buffer> => {
    if (offset >= status.size) return Buffer.alloc(0);
    const wanted = Math.min(length, status.size - offset);
    const buffer = into ?? Buffer.allocUnsafeSlow(wanted);
    const { bytesRead } = await file.read(buffer, 0, wanted, offset).catch(refuse);
    return buffer.subarray(0, bytesRead);
  };
  try {
    return await use({ length: status.size, read });
  } finally {
    await file.close();
  }
}

/** The bytes from `start` to `end`, block by block. Each block may overwrite the one before. */
export async function* blocksOf(
  source: ByteSource,
  blockBytes: number,
  start = 0,
  end = source.length,
): AsyncGenerator<Buffer> {
  const into = Buffer.allocUnsafeSlow(blockBytes);
  for (let offset = start; offset < end; offset += blockBytes) {
    yield await source.read(offset, Math.min(blockBytes, end - offset), into);
  }
}
