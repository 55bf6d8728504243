import { basename, dirname, join, relative, sep } from 'node:path';
import { namesOnlyTakes, readFileName } from '../../src/kit/find/file-name.js';
import { findInstruments, type Instrument } from '../../src/kit/find/instruments.js';
import { groupBy } from '../../src/kit/find/take.js';
import { profileOf } from '../../src/kit/profile.js';
import type { Sound } from '../../src/sound/sound.js';
import type { KitSource } from './kit-registry.js';
import type { FileLocation } from './location.js';
import { folderName, soundName } from './names.js';
import type { FoundFiles } from './walk.js';

/** A kit that a load has found, before its name is settled. */
export interface FoundKit {
  /** The name that it would like, and the path whose folder goes before that if it is taken. */
  name: string;
  path: string;
  /** The same whenever this kit is loaded again. */
  origin: string;
  /** It is one of a folder's instruments, named by its files. */
  byStem: boolean;
  sources: KitSource[];
}

export interface LoadedSound {
  name: string;
  sound: Sound;
}

/** Files with nothing in common in their names get a kit only if there are this many. */
const LEAST_NAMELESS_SOUNDS = 3;

/** Each folder, followed by its instruments if it has several; then the SFZ files. */
export function findKits(
  { folders, kitFiles }: FoundFiles,
  loadedFrom: (file: FileLocation) => LoadedSound | undefined,
): FoundKit[] {
  const known = new Map<string, Instrument[]>();
  const instrumentsAt = (home: string, files: FileLocation[]): Instrument[] => {
    const sounds = files.flatMap((file) => {
      const words = [...relative(home, dirname(file.path)).split(sep), soundName(file.path)].join(' ').trim();
      const loaded = loadedFrom(file);
      return loaded ? { ...loaded, words } : [];
    });
    if (!known.has(home)) known.set(home, instrumentsAmong(sounds));
    return known.get(home) as Instrument[];
  };

  const ofFolders = folders.flatMap(({ path, realPath, files }): FoundKit[] => {
    const homes = groupBy(files, (file) => homeOf(file, path)).map((group) => {
      const home = homeOf(group[0], path);
      return { home, instruments: instrumentsAt(home, group) };
    });
    const sources = homes.flatMap(({ instruments }) => instruments);
    const own =
      sources.length > 1 ? (homes.find(({ home }) => relative(path, home) === '')?.instruments ?? []) : [];
    const named = own.filter(({ name, members }) =>
      name === '' ? members.length >= LEAST_NAMELESS_SOUNDS : members.length > 1 || members[0].sound !== name,
    );
    return [
      { name: folderName(path), path, origin: realPath, byStem: false, sources },
      ...named.map((instrument, at) => {
        const name = instrument.name || `${folderName(path)}-${at + 1}`;
        const twins = named.slice(0, at).filter((earlier) => earlier.name === name).length;
        return {
          name,
          path: join(path, name),
          origin: [realPath, name, twins].join('\0'),
          byStem: true,
          sources: [instrument],
        };
      }),
    ];
  });
  const ofFiles = kitFiles.map(({ path, realPath, regions, usualStroke }): FoundKit => {
    const playable = regions.flatMap(({ region, file }) => {
      const sound = file && loadedFrom(file)?.name;
      return file && !sound ? [] : { ...region, sound };
    });
    return {
      name: soundName(path),
      path,
      origin: realPath,
      byStem: false,
      sources: [{ regions: playable, usualStroke }],
    };
  });
  return [...ofFolders, ...ofFiles];
}

/** `words` is the text that is read for the instrument, key, take and stroke. */
export function instrumentsAmong(sounds: (LoadedSound & { words: string })[]): Instrument[] {
  const takes = groupBy(sounds, ({ name }) => name).map(([{ name, sound, words }]) => ({
    sound: name,
    fileName: readFileName(words),
    ...profileOf(sound),
  }));
  return takes.length === 0 ? [] : findInstruments(takes);
}

/** The folder among whose files a file's instrument is sought: its own, or above one such as `muted` or `soft`. */
function homeOf({ path }: FileLocation, top: string): string {
  let home = dirname(path);
  while (relative(top, home) !== '' && namesOnlyTakes(basename(home))) home = dirname(home);
  return home;
}
