import { lstat, rename, stat } from 'node:fs/promises';
import { format, parse } from 'node:path';
import { fileError } from './file-error.js';
import { realPath } from './real-path.js';

/** Renames a file that holds something to the first free of `concert-1.wav`, `concert-2.wav`…, and gives that path. */
export async function moveAside(path: string): Promise<string | undefined> {
  const real = realPath(path);
  const present = await stat(real).catch(() => undefined);
  if (!present?.isFile() || present.size === 0) return undefined;
  const { dir, name, ext } = parse(real);
  for (let number = 1; ; number++) {
    const aside = format({ dir, name: `${name}-${number}`, ext });
    if (await lstat(aside).catch(() => undefined)) continue;
    await rename(real, aside).catch((error: unknown) => {
      throw fileError(error, `cannot move the earlier ${path} aside`);
    });
    return aside;
  }
}
