import { mkdir } from 'node:fs/promises';
import { fileError } from './file-error.js';

/** Makes a folder and those above it, unless it is there. */
export async function makeFolder(path: string): Promise<void> {
  await mkdir(path, { recursive: true }).catch((error: unknown) => {
    throw fileError(error, `cannot make the folder ${path}`);
  });
}
