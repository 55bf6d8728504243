import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { messageOf, OmbakError } from '../../../src/errors.js';
import { realPath } from '../../../src/io/real-path.js';
import { readFileName } from '../../../src/kit/find/file-name.js';
import type { Instrument } from '../../../src/kit/find/instruments.js';
import type { SoundBank } from '../bank.js';
import { runBatch, type BatchProgress } from '../batch.js';
import { plainName } from '../file-names.js';
import { OUTSIDE, type FileLocation, type Problems } from '../location.js';
import type { SoundEntry } from '../sound-registry.js';
import {
  isFromFile,
  isPinnedKit,
  isPinnedSound,
  soundsOfKit,
  type InstrumentPin,
  type KitPin,
  type Pins,
  type SoundPin,
} from './pins.js';

export interface RestoreOptions {
  allows(path: string): boolean;
  /** Asked when the files have been read. If it says no, no name changes. */
  isStillWanted?(): boolean;
  onProgress?(progress: BatchProgress): void;
}

/** Enough to keep the workers of a laptop busy. */
const OPEN_AT_ONCE = 4;

/**
 * The pins that the bank does not meet. A loaded sound of the same name stands in for a file that is gone, or that it
 * looks to be a copy of, as after a library was moved; but not if it is another pin's sound.
 */
export function unmetPins(
  bank: SoundBank,
  pins: Pins,
  all: Pins,
  allows: RestoreOptions['allows'],
): Pins & { standIns: string[] } {
  const standIns: string[] = [];
  const tailOf = (path: string): string => join(basename(dirname(path)), basename(path));
  const hasMoved = (path: string | undefined, loadedPath = ''): boolean =>
    path !== undefined && (!existsSync(path) || (!allows(path) && tailOf(path) === tailOf(loadedPath)));
  const sounds = pins.sounds.filter((pin) => {
    if (isPinnedSound(bank, pin.name, pin)) return false;
    const standsIn =
      bank.get(pin.name) && hasMoved(pin.path, bank.source(pin.name)?.path) && !isAnotherPin(bank, pin, all);
    return !(standsIn && standIns.push(pin.path as string));
  });
  const changing = new Set(sounds.map(({ name }) => name));
  const kits = pins.kits.filter((pin) => {
    if (bank.hasKit(pin.name) && hasMoved(pin.sfz, bank.kitMaker.originOf(pin.name).path))
      return !isPinnedKit(bank, pin) && !standIns.push(pin.sfz as string);
    return soundsOfKit(pin).some((sound) => changing.has(sound)) || !isPinnedKit(bank, pin);
  });
  return { sounds, kits, standIns };
}

function isAnotherPin(bank: SoundBank, { name }: SoundPin, { sounds }: Pins): boolean {
  const loadedPath = bank.source(name)?.realPath;
  return sounds.some(
    (other) => other.name !== name && other.path !== undefined && realPath(other.path) === loadedPath,
  );
}

/** Gives each pin's name to its sound or kit. What had the name stays loaded under another. Gives the faults and notices. */
export async function restorePins(
  bank: SoundBank,
  { sounds, kits }: Pins,
  options: RestoreOptions,
): Promise<Problems> {
  const before = new Map(sounds.map(({ name }) => [name, bank.get(name)]));
  const entries = new Map<string, SoundEntry>();
  const files = sounds.map((pin) => ({ pin, name: pin.name, path: pin.path ?? pin.name }));
  const problems = await runBatch(
    files,
    OPEN_AT_ONCE,
    async ({ pin }, onProgress) => {
      const { entry, ...notes } = await openPinned(bank, pin, options, onProgress);
      entries.set(pin.name, entry);
      return notes;
    },
    options.onProgress,
  );
  if (options.isStillWanted?.() === false) return problems;

  // A sound that has taken a name meanwhile was asked for later, and keeps it.
  for (const { pin, name, path } of files.filter(({ name }) => bank.get(name) === before.get(name))) {
    try {
      const aside = bank.get(name) && !isFromFile(bank, name, pin) ? bank.moveAside(name) : undefined;
      if (aside)
        problems.warnings.push({
          path,
          message: `it is pinned as "${name}", so the sound that had that name is now "${aside}"`,
        });
      const entry = entries.get(name);
      if (entry) bank.put(name, entry);
      else if (aside) bank.free(name);
    } catch (error) {
      problems.failed.push({ path, message: messageOf(error) });
    }
  }
  const instruments = new Map<InstrumentPin, Instrument>();
  for (const pin of kits) {
    if (pin.sfz === undefined) restoreKit(bank, pin, instruments);
    else if (options.isStillWanted?.() !== false) {
      const { failed } = await bank.load(pin.sfz, {
        name: pin.name,
        allows: options.allows,
        loadedAs: (file) => sampleName(bank, pin, file),
      });
      problems.failed.push(...failed);
    }
  }
  return problems;
}

/** The loaded sound that played for a sample of an SFZ file: its own, or one that had replaced it. */
function sampleName(bank: SoundBank, { instruments }: KitPin, file: FileLocation): string | undefined {
  const members = instruments.flatMap((one) => one.members).filter(({ sound }) => bank.get(sound));
  const own = bank.namesFrom(file);
  const member =
    members.find(({ sound }) => own.includes(sound)) ??
    members.find(({ words }) => words === plainName(file));
  return member?.sound ?? own[0];
}

async function openPinned(
  bank: SoundBank,
  pin: SoundPin,
  { allows }: RestoreOptions,
  onProgress: (fraction: number) => void,
): ReturnType<SoundBank['open']> {
  const { name, path, span, analysis } = pin;
  if (path === undefined) throw new OmbakError('this sound is not loaded, and came from no file');
  if (!allows(path)) throw new OmbakError(`${OUTSIDE}; add its folder with --load-folder`);
  const source = { path, realPath: realPath(path), span };
  const loaded = bank.namesFrom(source).find((other) => isPinnedSound(bank, other, pin));
  if (loaded !== undefined) return { entry: bank.entry(loaded) as SoundEntry, warnings: [] };
  return bank.open(name, { path: source.realPath, span }, source, analysis ?? bank.analysisFor(), onProgress);
}

function restoreKit(
  bank: SoundBank,
  { name, instruments, folder, of }: KitPin,
  known: Map<InstrumentPin, Instrument>,
): void {
  const sources = instruments.map((pin) => {
    const members = pin.members.map(({ sound, words }) => ({ sound, fileName: readFileName(words) }));
    const instrument = known.get(pin) ?? { name, levelDb: pin.levelDb, members };
    known.set(pin, instrument);
    return instrument;
  });
  bank.kitMaker.restore(name, { sources, path: folder, stemOf: of });
}
