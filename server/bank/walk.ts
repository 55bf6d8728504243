import { readdir, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { OmbakError } from '../../src/errors.js';
import { withFile } from '../../src/io/byte-source.js';
import { fileError } from '../../src/io/file-error.js';
import { readKitFile, type KitFile } from './kits/kit-file.js';
import { OUTSIDE, identityOf, type FileLocation, type PathFilter, type Problems } from './location.js';
import { compareNames, hasSoundEnding, isKitFile } from './names.js';
import { holdsSound } from './open-sound.js';

/** Counts files and folders of any kind. It stops a mistake such as loading the home folder. */
export const MAX_FOLDER_ENTRIES = 10_000;

/** Hidden files (macOS's `._` and `.DS_Store` among them), and the system folders of archives and disks. */
const IGNORED_NAMES = /^(\.|__MACOSX$|\$RECYCLE\.BIN$|System Volume Information$|lost\+found$|@eaDir$)/;

export interface FoundFiles extends Problems {
  /** Those in the folders, and then the other samples of the SFZ files. */
  files: FileLocation[];
  /** Each before those within it, with all the sound files below it. */
  folders: (FileLocation & { files: FileLocation[] })[];
  kitFiles: KitFile[];
}

/** The sound files at or below `root`, in order of name. What cannot be reached is reported, never thrown. */
export async function findSoundFiles(root: string, allows: PathFilter = () => true): Promise<FoundFiles> {
  const found: FoundFiles = nothingFound();
  const seenFolders = new Set<string>();
  const kitFiles: KitFile[] = [];
  let entryCount = 0;

  const visitFolder = async (location: FileLocation): Promise<void> => {
    // A link back to a folder that is already taken would go round for ever.
    if (seenFolders.has(location.realPath)) return;
    seenFolders.add(location.realPath);
    const names = (await readdir(location.realPath)).filter((name) => !IGNORED_NAMES.test(name));
    entryCount += names.length;
    const folder = { ...location, files: [] as FileLocation[] };
    const first = found.files.length;
    found.folders.push(folder);
    for (const name of names.sort(compareNames)) {
      if (entryCount <= MAX_FOLDER_ENTRIES)
        await visit(join(location.path, name), join(location.realPath, name));
    }
    folder.files = found.files.slice(first);
  };

  const visit = async (path: string, linkPath: string): Promise<void> => {
    try {
      const realPath = await realpath(linkPath);
      if (!(await allows(realPath))) throw new OmbakError(OUTSIDE);
      if ((await stat(realPath)).isDirectory()) await visitFolder({ path, realPath });
      else if (isKitFile(path)) kitFiles.push(await readKitFile({ path, realPath }, allows));
      else if (path === root || (await shouldLoad(path, realPath))) found.files.push({ path, realPath });
    } catch (error) {
      found.failed.push({ path, message: fileError(error, 'cannot read it').message });
    }
  };

  await visit(root, root);
  const refusal = (message: string): FoundFiles => ({ ...nothingFound(), failed: [{ path: root, message }] });
  if (entryCount > MAX_FOLDER_ENTRIES) {
    return refusal(`it holds more than ${MAX_FOLDER_ENTRIES} files, the limit: name a folder within it`);
  }
  addKitFiles(found, kitFiles);
  if (found.files.length + found.failed.length === 0)
    return refusal('there are no recordings or sounds in it');
  return found;
}

const nothingFound = (): FoundFiles => ({ files: [], folders: [], kitFiles: [], failed: [], warnings: [] });

/** A file that another includes is no kit. In a folder that plays without them, their faults are only warnings. */
function addKitFiles(found: FoundFiles, kitFiles: KitFile[]): void {
  const included = new Set(
    kitFiles.flatMap(({ realPath, includes }) => includes.filter((path) => path !== realPath)),
  );
  const whole = kitFiles.filter(({ realPath }) => !included.has(realPath));
  found.kitFiles = whole.length > 0 ? whole : kitFiles;
  const faults = found.files.length > 0 ? found.warnings : found.failed;
  const known = new Set(found.files.map(identityOf));
  for (const { regions, failed, warnings } of found.kitFiles) {
    for (const problem of failed) faults.push(problem);
    found.warnings.push(...warnings);
    for (const { file } of regions) {
      if (!file || known.has(identityOf(file))) continue;
      known.add(identityOf(file));
      found.files.push(file);
    }
  }
}

/**
 * A file with an audio ending is loaded whatever it holds, so that its fault is reported. Any other is loaded only
 * if it holds a sound.
 */
async function shouldLoad(path: string, realPath: string): Promise<boolean> {
  return hasSoundEnding(path) || withFile(realPath, holdsSound).catch(() => false);
}
