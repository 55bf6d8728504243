// A pin says what a name stands for, exactly enough to load it again under that name.
import { resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { realPath } from '../../../src/io/real-path.js';
import type { Span } from '../../../src/kit/sfz/read.js';
import type { SoundBank } from '../bank.js';
import type { AnalysisSettings } from '../job.js';
import type { KitSource } from '../kits/kit-registry.js';
import { spanSuffix } from '../location.js';

export interface SoundPin {
  name: string;
  /** Absolute. None for a sound that came from no file, such as the demo's. */
  path?: string;
  span?: Span;
  /** None for a file that was analysed already. */
  analysis?: AnalysisSettings;
}

export interface InstrumentPin {
  levelDb: number;
  /** `words` is what was read for the key, take and stroke; for an SFZ file, the name of the sample. */
  members: { sound: string; words: string }[];
}

export interface KitPin {
  name: string;
  /** Kits that share an instrument have the same object. An SFZ file has one, with its samples. */
  instruments: InstrumentPin[];
  /** Where it came from, if from anywhere: a folder, an SFZ file, or the kit `of` which it is one instrument. */
  folder?: string;
  sfz?: string;
  of?: string;
}

export interface Pins {
  sounds: SoundPin[];
  kits: KitPin[];
}

export const NO_PINS: Pins = { sounds: [], kits: [] };

export function hasPin({ sounds, kits }: Pins, name: string): boolean {
  return sounds.some((pin) => pin.name === name) || kits.some((pin) => pin.name === name);
}

export const soundsOfKit = ({ instruments }: KitPin): string[] =>
  instruments.flatMap(({ members }) => members.map(({ sound }) => sound));

/** The files and folders that pins name. */
export function pathsOf({ sounds, kits }: Pins): string[] {
  return [...sounds.map(({ path }) => path), ...kits.map(({ folder, sfz }) => folder ?? sfz)].flatMap(
    (path) => path ?? [],
  );
}

const latest = new WeakMap<SoundBank, { revision: number; pins: Pins }>();

/** Everything that is loaded. It is the same object until that changes, so the state can be kept often and cheaply. */
export function pinsOf(bank: SoundBank): Pins {
  const known = latest.get(bank);
  if (known?.revision === bank.revision) return known.pins;
  const pins = pinAll(bank);
  latest.set(bank, { revision: bank.revision, pins });
  return pins;
}

function pinAll(bank: SoundBank): Pins {
  const instruments = new Map<KitSource, InstrumentPin>();
  return {
    sounds: bank.names().map((name) => {
      const { path, span, analysis } = bank.source(name) ?? {};
      return { name, path: path && resolve(path), span, analysis };
    }),
    kits: bank.kitNames().map((name) => pinOfKit(bank, name, instruments)),
  };
}

/** The pins of these sounds and kits, with the kits' sounds. */
export function pinsFor({ sounds, kits }: Pins, names: string[]): Pins {
  const wantedKits = kits.filter(({ name }) => names.includes(name));
  const wanted = new Set([...names, ...wantedKits.flatMap(soundsOfKit)]);
  return { sounds: sounds.filter(({ name }) => wanted.has(name)), kits: wantedKits };
}

/** The pins of `first`, except where `second` has one for the name. */
export function mergePins(first: Pins, second: Pins): Pins {
  if (second.sounds.length + second.kits.length === 0) return first;
  const merge = <Pin extends { name: string }>(some: Pin[], more: Pin[]): Pin[] => [
    ...new Map([...some, ...more].map((pin) => [pin.name, pin])).values(),
  ];
  return { sounds: merge(first.sounds, second.sounds), kits: merge(first.kits, second.kits) };
}

/** Whether the sound `name` is from the pin's file, however it was analysed. */
export function isFromFile(bank: SoundBank, name: string, pin: SoundPin): boolean {
  const source = bank.source(name);
  if (!source || pin.path === undefined || spanSuffix(source) !== spanSuffix(pin)) return false;
  return pin.path === source.realPath || realPath(pin.path) === source.realPath;
}

/** Whether the sound `name` is the one that the pin stands for. */
export function isPinnedSound(bank: SoundBank, name: string, pin: SoundPin): boolean {
  if (pin.path === undefined) return name === pin.name && bank.get(name) !== undefined;
  const { analysis } = bank.source(name) ?? {};
  return (
    isFromFile(bank, name, pin) && (!analysis || !pin.analysis || isDeepStrictEqual(analysis, pin.analysis))
  );
}

/** An SFZ file may have been edited since, and is then played as it is now. */
export function isPinnedKit(bank: SoundBank, pin: KitPin): boolean {
  if (!bank.hasKit(pin.name)) return false;
  const { instruments, sfz } = pinOfKit(bank, pin.name, new Map());
  if (pin.sfz === undefined) return sfz === undefined && isDeepStrictEqual(instruments, pin.instruments);
  return sfz !== undefined && realPath(sfz) === realPath(pin.sfz);
}

function pinOfKit(bank: SoundBank, name: string, known: Map<KitSource, InstrumentPin>): KitPin {
  const { sources, path, stemOf } = bank.kitMaker.originOf(name);
  const instruments = sources.map((source) => {
    const pin = known.get(source) ?? pinOfInstrument(source);
    known.set(source, pin);
    return pin;
  });
  if (stemOf !== undefined) return { name, instruments, of: stemOf };
  return { name, instruments, ['regions' in sources[0] ? 'sfz' : 'folder']: path && resolve(path) };
}

function pinOfInstrument(source: KitSource): InstrumentPin {
  if ('regions' in source) {
    const samples = new Map(
      source.regions.flatMap(({ sound, sample }) => (sound ? [[sound, sample ?? sound]] : [])),
    );
    return { levelDb: 0, members: [...samples].map(([sound, words]) => ({ sound, words })) };
  }
  return {
    levelDb: source.levelDb,
    members: source.members.map(({ sound, fileName }) => ({ sound, words: fileName.text })),
  };
}
