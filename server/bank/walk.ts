import { readdir, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { OmbakError } from '../../src/errors.js';
import { withFile } from '../../src/io/byte-source.js';
import { fileError } from '../../src/io/file-error.js';
import { compareNames, hasSoundEnding } from './names.js';
import { holdsSound } from './open-sound.js';

/** Counts files and folders of any kind. It stops a mistake such as loading the home folder. */
export const MAX_FOLDER_ENTRIES = 10_000;

/** Hidden files (macOS's `._` and `.DS_Store` among them), and the system folders of archives and disks. */
const IGNORED_NAMES = /^(\.|__MACOSX$|\$RECYCLE\.BIN$|System Volume Information$|lost\+found$|@eaDir$)/;

export interface Problem {
  path: string;
  message: string;
}

export interface FileLocation {
  /** As the user would write it. */
  path: string;
  /** With every link followed. */
  realPath: string;
}

export interface FoundFiles {
  files: FileLocation[];
  /** Each before those within it, with all the sound files below it. */
  folders: (FileLocation & { files: FileLocation[] })[];
  failed: Problem[];
}

export type PathFilter = (realPath: string) => boolean | Promise<boolean>;

/** The sound files at or below `root`, in order of name. What cannot be reached is reported, never thrown. */
export async function findSoundFiles(root: string, allows: PathFilter = () => true): Promise<FoundFiles> {
  const found: FoundFiles = { files: [], folders: [], failed: [] };
  const seenFolders = new Set<string>();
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
      if (!(await allows(realPath)))
        throw new OmbakError('it lies outside the folders that the server may read');
      if ((await stat(realPath)).isDirectory()) await visitFolder({ path, realPath });
      else if (path === root || (await shouldLoad(path, realPath))) found.files.push({ path, realPath });
    } catch (error) {
      found.failed.push({ path, message: fileError(error, 'cannot read it').message });
    }
  };

  await visit(root, root);
  const refusal = (message: string): FoundFiles => ({
    files: [],
    folders: [],
    failed: [{ path: root, message }],
  });
  if (entryCount > MAX_FOLDER_ENTRIES) {
    return refusal(`it holds more than ${MAX_FOLDER_ENTRIES} files, the limit: name a folder within it`);
  }
  if (found.files.length + found.failed.length === 0)
    return refusal('there are no recordings or sounds in it');
  return found;
}

/**
 * A file with an audio ending is loaded whatever it holds, so that its fault is reported. Any other is loaded only
 * if it holds a sound.
 */
async function shouldLoad(path: string, realPath: string): Promise<boolean> {
  return hasSoundEnding(path) || withFile(realPath, holdsSound).catch(() => false);
}
