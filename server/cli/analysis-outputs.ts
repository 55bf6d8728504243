import { stat } from 'node:fs/promises';
import { dirname, join, relative } from 'node:path';
import { OmbakError, withErrorContext } from '../../src/errors.js';
import { withFile, type ByteSource } from '../../src/io/byte-source.js';
import { makeFolder } from '../../src/io/make-folder.js';
import { isSoundFile } from '../../src/sound/file/file.js';
import { spanSuffix, type FileLocation } from '../bank/location.js';
import { folderName, hasSoundEnding, numberedName, soundName } from '../bank/names.js';

export interface InputFile extends FileLocation {
  /** The folder that was named, if the file was found in one. */
  root?: string;
}

/** Where `analyze -o OUTPUT` puts each sound. In a folder they keep their subfolders, and so their kits. */
export async function outputPaths(
  inputs: InputFile[],
  output: string,
  argumentCount: number,
): Promise<string[]> {
  const existing = await stat(output).catch(() => undefined);
  const namesFile = existing ? !existing.isDirectory() : hasSoundEnding(output);
  if (namesFile) {
    if (inputs.length > 1)
      throw new OmbakError(`${inputs.length} sounds cannot go into ${output}: give -o a folder`);
    return [output];
  }
  const taken = new Set<string>();
  return inputs.map(({ path, root, span }) => {
    const folder = root ? join(argumentCount > 1 ? folderName(root) : '', relative(root, dirname(path))) : '';
    // Most disks take "Gong" and "gong" for one name.
    const name = numberedName(
      join(output, folder, soundName(path) + spanSuffix({ span })),
      (each) => !taken.has(each.toLowerCase()),
    );
    taken.add(name.toLowerCase());
    return `${name}.ombak`;
  });
}

/** Makes the folder for an output, and makes sure that nothing but an earlier sound file will be replaced. */
export async function prepareOutput(path: string): Promise<void> {
  const isReplaceable = async (source: ByteSource): Promise<boolean> =>
    source.length === 0 || isSoundFile(await source.read(0, 16));
  const exists = await stat(path).catch(() => undefined);
  if (exists && !(await withErrorContext(path, () => withFile(path, isReplaceable)))) {
    throw new OmbakError(`will not overwrite ${path}, which is not an Ombak sound file`);
  }
  if (hasSoundEnding(path) && !/\.ombak$/i.test(path)) {
    throw new OmbakError(
      `${path} should end in .ombak; "ombak render" and "ombak export" write other formats`,
    );
  }
  await makeFolder(dirname(path));
}
