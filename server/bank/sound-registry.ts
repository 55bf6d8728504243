import { EventEmitter } from 'node:events';
import { dirname } from 'node:path';
import { OmbakError } from '../../src/errors.js';
import type { KitSound } from '../../src/kit/choose-sound.js';
import type { Kit } from '../../src/kit/kit.js';
import { profileOf } from '../../src/kit/profile.js';
import type { Sound } from '../../src/sound/sound.js';
import type { AnalysisSettings } from './job.js';
import { KitRegistry, soundsIn, type KitSource } from './kits/kit-registry.js';
import { identityOf, type FileLocation } from './location.js';
import { compareNames, freeName, numberedName, normalizeName } from './names.js';

export const MAX_SOUND_BYTES = 512 * 2 ** 20;

export interface BankEvents {
  /** The first listener may refuse the sound for want of room by throwing an OmbakError. */
  added: [name: string, sound: Sound];
  /** `replaced` is set if another sound is about to take its name. */
  removed: [name: string, sound: Sound, replaced: boolean];
  /** It was loaded again, and is as it was. */
  unchanged: [name: string];
  progress: [name: string, fraction: number];
  /** A kit has come, gone or changed. */
  kit: [name: string];
}

export interface Source extends FileLocation {
  /** None for a file that was analysed already. */
  analysis?: AnalysisSettings;
}

export interface SoundEntry {
  sound: Sound;
  /** A hash of its content. */
  digest: string;
  source?: Source;
}

type RegisteredSound = SoundEntry & { bytes: number };

export class MemoryFullError extends OmbakError {}

/** The sounds and kits in memory, by name. */
export class SoundRegistry extends EventEmitter<BankEvents> {
  private readonly entries = new Map<string, RegisteredSound>();
  private changeCount = 0;
  readonly kits = new KitRegistry((name) => this.get(name));

  constructor(readonly maxBytes: number = MAX_SOUND_BYTES) {
    super();
  }

  /** Rises whenever a sound or kit changes. */
  get revision(): number {
    return this.changeCount + this.kits.revision;
  }

  /** The memory that the sounds take. */
  get bytes(): number {
    return [...this.entries.values()].reduce((sum, { bytes }) => sum + bytes, 0);
  }

  get(name: string): Sound | undefined {
    return this.entries.get(normalizeName(name))?.sound;
  }

  names(): string[] {
    return [...this.entries.keys()].sort(compareNames);
  }

  entry(name: string): SoundEntry | undefined {
    return this.entries.get(normalizeName(name));
  }

  /** The names of the sounds that came from a file. */
  namesFrom(file: Omit<FileLocation, 'path'>): string[] {
    const identity = identityOf(file);
    return [...this.entries].flatMap(([name, { source }]) =>
      source?.realPath === file.realPath && identityOf(source) === identity ? name : [],
    );
  }

  /** The file that a sound came from. */
  source(name: string): Source | undefined {
    return this.entries.get(normalizeName(name))?.source;
  }

  /** The real path of that file. */
  sourcePath(name: string): string | undefined {
    return this.source(name)?.realPath;
  }

  /** In the order in which they were loaded. */
  kitNames(): string[] {
    return this.kits.names();
  }

  /** The names of a kit's sounds, lowest pitch first. */
  kit(name: string): string[] | undefined {
    return this.kitSounds(name)?.map((sound) => sound.name);
  }

  /** A kit's keys, takes and strokes. */
  playableKit(name: string): Kit | undefined {
    return this.kits.get(normalizeName(name));
  }

  hasKit(name: string): boolean {
    return this.kits.sourcesOf(normalizeName(name)) !== undefined;
  }

  /** A kit as `chooseSound` takes it. */
  kitSounds(name: string): KitSound[] | undefined {
    const sources = this.kits.sourcesOf(normalizeName(name));
    return (
      sources &&
      [...new Set(sources.flatMap(soundsIn))]
        .flatMap((member) => this.kitSound(member) ?? [])
        .sort((a, b) => a.pitchHz - b.pitchHz || compareNames(a.name, b.name))
    );
  }

  /** One sound as a member of a kit. */
  kitSound(name: string): KitSound | undefined {
    const entry = this.entries.get(normalizeName(name));
    if (!entry) return undefined;
    const { sound, source } = entry;
    const levelDb = sound.tracks[0]?.levelDb ?? -Infinity;
    return {
      name: normalizeName(name),
      pitchHz: sound.pitchHz,
      levelDb,
      instrument: source && dirname(source.realPath),
    };
  }

  /** Frees a sound or, if no sound has the name, all the sounds of a kit. False if there is neither. */
  free(name: string): boolean {
    const names = this.get(name) ? [normalizeName(name)] : (this.kit(name) ?? []);
    for (const each of names) this.remove(each, false);
    this.refreshKits(names);
    return names.length > 0;
  }

  /** Gives a sound a second name, by which its kits know it from now on, so that the first can go to another. */
  moveAside(name: string): string {
    const entry = this.entries.get(name) as RegisteredSound;
    const { source, digest } = entry;
    const isFree = (other: string): boolean => !this.entries.has(other) && !this.hasKit(other);
    const twin =
      source &&
      this.namesFrom(source).find((other) => other !== name && this.entries.get(other)?.digest === digest);
    const aside = twin ?? (source ? freeName(name, source.path, isFree) : numberedName(name, isFree));
    if (!twin) this.put(aside, entry);
    this.kits.renameSound(name, aside);
    this.refreshKits([aside]);
    return aside;
  }

  /** Adds or replaces a sound. If it is refused, the one it was to replace stays. */
  put(name: string, { sound, digest, source }: SoundEntry): void {
    const old = this.entries.get(name);
    this.changeCount++;
    if (old?.digest === digest) {
      old.source = source;
      return void this.emit('unchanged', name);
    }
    const bytes = soundBytes(sound);
    if (this.bytes - (old?.bytes ?? 0) + bytes > this.maxBytes) {
      throw new MemoryFullError(
        `the sounds would take more than ${this.maxBytes / 2 ** 20} MB, the limit: free some first`,
      );
    }
    // Measured now, sound by sound, so that making a large kit does not hold up the strikes.
    profileOf(sound);
    this.remove(name, true);
    try {
      this.add(name, { sound, digest, bytes, source });
    } catch (error) {
      if (old) this.add(name, old);
      // The engine keeps a copy of each sound, and may be full first.
      throw error instanceof OmbakError ? new MemoryFullError(error.message, { cause: error }) : error;
    } finally {
      this.refreshKits([name]);
    }
  }

  setKit(name: string, sources: KitSource[]): void {
    this.kits.set(name, sources);
    this.emit('kit', name);
  }

  private add(name: string, entry: RegisteredSound): void {
    this.entries.set(name, entry);
    try {
      this.emit('added', name, entry.sound);
    } catch (error) {
      this.entries.delete(name);
      throw error;
    }
  }

  private remove(name: string, replaced: boolean): void {
    const entry = this.entries.get(name);
    if (!entry) return;
    this.entries.delete(name);
    this.changeCount++;
    this.emit('removed', name, entry.sound, replaced);
  }

  private refreshKits(changed: string[]): void {
    for (const name of this.kits.refresh(changed)) this.emit('kit', name);
  }
}

function soundBytes({ tracks, noise }: Sound): number {
  const arrays = tracks.flatMap((track) => [track.timesSeconds, track.carrierHz, ...track.envelopes]);
  if (noise) arrays.push(noise.edgesHz, noise.timesSeconds, ...noise.levels);
  return arrays.reduce((sum, array) => sum + array.byteLength, 0);
}
