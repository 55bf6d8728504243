import { existsSync, lstatSync, readFileSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { OmbakError } from '../../src/errors.js';
import { fileError } from '../../src/io/file-error.js';
import { realPath } from '../../src/io/real-path.js';
import { quoted } from './dispatch/arguments.js';

export interface FolderOptions {
  /** Files and folders that may be read. A relative path is looked for in each folder. */
  readable: string[];
  presets?: string;
  recordings?: string;
  /** For a score, whose paths are the user's own. */
  readAnywhere?: boolean;
}

export const PRESET_FOLDER = 'presets';
export const RECORD_FOLDER = 'takes';
/** Within the preset folder. */
export const KEPT_SOUNDS_FOLDER = 'sounds';

const LONGEST_PATH = 1024;

function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way !== '..' && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/** A file small enough to read between two messages. */
export function readSmallFile(path: string, maxBytes: number): Buffer {
  try {
    const stats = statSync(path);
    if (!stats.isFile()) throw new OmbakError(`cannot read ${path}: it is not a file`);
    if (stats.size > maxBytes)
      throw new OmbakError(`cannot read ${path}: it is over ${maxBytes / 2 ** 20} MB`);
    return readFileSync(path);
  } catch (error) {
    throw fileError(error, `cannot read ${path}`);
  }
}

/** Keeps the paths that arrive in messages inside the folders named at start. */
export class Folders {
  readonly presets: string;
  readonly recordings: string;
  /** Uploads and captures. */
  readonly keptSounds: string;
  private readonly roots: { path: string; real: string }[] = [];
  /** Where a relative path is looked for. */
  private readonly searchFolders = new Set<string>();
  private readonly readAnywhere: boolean;

  constructor({
    readable,
    presets = PRESET_FOLDER,
    recordings = RECORD_FOLDER,
    readAnywhere = false,
  }: FolderOptions) {
    this.presets = resolve(presets);
    this.recordings = resolve(recordings);
    this.keptSounds = join(this.presets, KEPT_SOUNDS_FOLDER);
    for (const path of [...readable, presets, recordings]) this.admit(path);
    this.readAnywhere = readAnywhere;
  }

  /** Admits a file or folder that the user has named. */
  admit(path: string): void {
    this.roots.push({ path: resolve(path), real: realPath(path) });
    this.searchFolders.add(resolve(existsSync(path) && statSync(path).isFile() ? dirname(path) : path));
  }

  mayRead(path: string): boolean {
    if (this.readAnywhere) return true;
    // On Windows, even looking at \\host\share would contact that host.
    if (path.startsWith('\\\\') && !this.roots.some((root) => isWithin(root.path, path))) return false;
    const real = realPath(path);
    return this.roots.some((root) => isWithin(root.real, real));
  }

  /** Resolves a path from a message. The error never reveals whether something outside the folders exists. */
  toRead(path: string): string {
    checkPathText(path);
    const searchFolders = [
      ...this.searchFolders,
      process.cwd(),
      ...[...this.searchFolders].map((place) => dirname(place)),
    ];
    const inside = [...new Set(searchFolders.map((place) => resolve(place, path)))].filter((at) =>
      this.mayRead(at),
    );
    const found = inside.find((at) => existsSync(at));
    if (found) return found;
    if (inside.length > 0)
      throw new OmbakError(`no file or folder ${quoted(path)} in the folders named at start`);
    throw new OmbakError(
      `${quoted(path)} is outside the folders named at start; add its folder with --load-folder`,
    );
  }

  /** A WAV file that does not exist yet, so that no recording is ever overwritten. */
  toRecord(path: string): string {
    checkPathText(path);
    const file = resolve(this.recordings, /\.wav$/i.test(path) ? path : `${path}.wav`);
    if (!contains(this.recordings, file)) {
      throw new OmbakError(`${quoted(path)} is outside the record folder, ${this.recordings}`);
    }
    if (isTaken(file)) throw new OmbakError(`${file} exists already; choose another name`);
    return file;
  }

  /** With `orEarlier`, a name such as `intro.preset.2` is an earlier version of a preset. */
  presetPath(name: string, orEarlier = false): string {
    const version = (orEarlier && /\.preset(\.\d+)$/i.exec(name)?.[1]) || '';
    const stem = name
      .slice(0, name.length - version.length)
      .normalize()
      .replace(/\.preset$/i, '');
    if (!/^(?![. ])[^\p{Cc}<>:"/\\|?*]{1,100}$/u.test(stem)) {
      throw new OmbakError(
        `${quoted(name)} cannot name a preset: use up to 100 characters, none of <>:"/\\|?*`,
      );
    }
    const file = join(this.presets, `${stem}.preset${version}`);
    if (!contains(this.presets, file)) throw new OmbakError(`${quoted(name)} leads out of the preset folder`);
    return file;
  }
}

function contains(folder: string, path: string): boolean {
  return isWithin(folder, path) && isWithin(realPath(folder), realPath(path));
}

/** A dangling link counts as taken, since writing would follow it. */
function isTaken(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  } catch (error) {
    throw fileError(error, `cannot write ${path}`);
  }
}

function checkPathText(path: string): void {
  if (path === '' || path.length > LONGEST_PATH || /\p{Cc}/u.test(path) || path.split(/[/\\]/).length > 64) {
    throw new OmbakError(`${quoted(path)} is not a path`);
  }
}
