import { basename, dirname, join, relative, sep } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { namesNoInstrument, readFileName } from '../../../src/kit/find/file-name.js';
import { findInstruments, type Instrument } from '../../../src/kit/find/instruments.js';
import { groupBy } from '../../../src/kit/find/take.js';
import { profileOf } from '../../../src/kit/profile.js';
import type { Sound } from '../../../src/sound/sound.js';
import type { KitSource } from './kit-registry.js';
import { plainName } from '../file-names.js';
import type { FileLocation } from '../location.js';
import { folderName, soundName } from '../names.js';
import type { FoundFiles } from '../walk.js';

/** A kit that a load has found, before its name is settled. */
export interface FoundKit {
  /** The name that it would like, and the path whose folder goes before that if it is taken. */
  name: string;
  path?: string;
  /** The same whenever this kit is loaded again. */
  origin: string;
  /** For one of several instruments, which is named by its files: the origin of the kit that has them all. */
  stemOf?: string;
  sources: KitSource[];
}

export interface LoadedSound {
  name: string;
  sound: Sound;
}

/** Files with nothing in common in their names get a kit only if there are this many. */
const LEAST_NAMELESS_SOUNDS = 3;

/** Each folder, followed by its instruments if it has several; then the SFZ files. */
export async function findKits(
  { folders, kitFiles }: FoundFiles,
  loadedFrom: (file: FileLocation) => LoadedSound | undefined,
): Promise<FoundKit[]> {
  const kits: FoundKit[] = [];
  const byHome = new Map<string, Instrument[]>();
  for (const { path, realPath, files } of folders) {
    const homes = groupBy(files, (file) => homeOf(file, path)).map(
      (group) => [homeOf(group[0], path), group] as const,
    );
    for (const [home, group] of homes.filter(([home]) => !byHome.has(home))) {
      // Strikes that arrive meanwhile wait for one folder at most.
      await setImmediate();
      const sounds = group.flatMap((file) => {
        const words = [...relative(home, dirname(file.path)).split(sep), soundName(file.path)]
          .join(' ')
          .trim();
        const loaded = loadedFrom(file);
        return loaded ? { ...loaded, words } : [];
      });
      byHome.set(home, instrumentsAmong(sounds));
    }
    const instrumentsOf = (some: typeof homes): Instrument[] =>
      some.flatMap(([home]) => byHome.get(home) ?? []);
    const whole = { name: folderName(path), path, origin: realPath, sources: instrumentsOf(homes) };
    kits.push(
      whole,
      ...instrumentKits(whole, instrumentsOf(homes.filter(([home]) => relative(path, home) === ''))),
    );
  }
  for (const { path, realPath, regions, usualStroke } of kitFiles) {
    const playable = regions.flatMap(({ region, file }) => {
      const sound = file && loadedFrom(file)?.name;
      return file && !sound ? [] : { ...region, sound, sample: file && plainName(file) };
    });
    kits.push({
      name: soundName(path),
      path,
      origin: realPath,
      sources: [{ regions: playable, usualStroke }],
    });
  }
  return kits;
}

/** Kits for some of the instruments of a kit, unless it is one instrument. A lone sound that has the name needs none. */
export function instrumentKits(whole: FoundKit, instruments: Instrument[]): FoundKit[] {
  const named = instruments.filter(({ name, members }) =>
    name === '' ? members.length >= LEAST_NAMELESS_SOUNDS : members.length > 1 || members[0].sound !== name,
  );
  return (whole.sources.length > 1 ? named : []).map((instrument, at) => {
    const name = instrument.name || `${whole.name}-${at + 1}`;
    const namesakes = named.slice(0, at).filter((earlier) => earlier.name === name).length;
    const origin = [whole.origin, name, namesakes].join('\0');
    return {
      name,
      path: whole.path && join(whole.path, name),
      origin,
      stemOf: whole.origin,
      sources: [instrument],
    };
  });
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

/** The folder among whose files a file's instrument is sought: its own, or above one such as `muted` or `ding`. */
function homeOf({ path }: FileLocation, top: string): string {
  let home = dirname(path);
  while (relative(top, home) !== '' && namesNoInstrument(basename(home))) home = dirname(home);
  return home;
}
