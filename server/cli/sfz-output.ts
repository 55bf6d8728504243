import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { OmbakError } from '../../src/errors.js';
import { fileError } from '../../src/io/file-error.js';
import { safeFileName } from '../../src/io/keep-file.js';
import { makeFolder } from '../../src/io/make-folder.js';
import { portablePath } from '../../src/io/portable-path.js';
import { realPath } from '../../src/io/real-path.js';
import { writeWhole } from '../../src/io/write-whole.js';
import type { Kit } from '../../src/kit/kit.js';
import { formatSfz } from '../../src/kit/sfz/write.js';
import type { SoundBank } from '../bank/bank.js';
import type { FileLocation } from '../bank/location.js';

/** Writes a kit into `folder` and gives the file's path. A file that differs may have been corrected, and stays. */
export async function writeSfz(bank: SoundBank, name: string, kit: Kit, folder: string): Promise<string> {
  const path = join(folder, `${safeFileName(name)}.sfz`);
  const text = formatSfz(kit, (sound) => {
    const { realPath: sample, span } = bank.source(sound) as FileLocation;
    return { path: portablePath(realPath(folder), sample), span };
  });
  await makeFolder(folder);
  const present = await readFile(path, 'utf8').catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ENOENT') throw fileError(error, `cannot write ${path}`);
  });
  if (present === undefined) await writeWhole(path, text);
  else if (present !== text)
    throw new OmbakError(`will not overwrite ${path}, which differs; delete it to write it afresh`);
  return path;
}
