import { EventEmitter } from 'node:events';
import { dirname } from 'node:path';
import { OmbakError } from '../../src/errors.js';
import type { KitSound } from '../../src/kit/choose-sound.js';
import type { Sound } from '../../src/sound/sound.js';
import { compareNames, normalizeName } from './names.js';

export const MAX_SOUND_BYTES = 512 * 2 ** 20;

export interface BankEvents {
  /** The first listener may refuse the sound for want of room by throwing an OmbakError. */
  added: [name: string, sound: Sound];
  removed: [name: string, sound: Sound];
  progress: [name: string, fraction: number];
  /** A kit has come, gone or changed. */
  kit: [name: string];
}

interface RegisteredSound {
  sound: Sound;
  bytes: number;
  sourcePath?: string;
}

export class MemoryFullError extends OmbakError {}

/** The sounds and kits in memory, by name. */
export class SoundRegistry extends EventEmitter<BankEvents> {
  private readonly entries = new Map<string, RegisteredSound>();
  private readonly kits = new Map<string, KitSound[]>();

  constructor(readonly maxBytes: number = MAX_SOUND_BYTES) {
    super();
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

  /** The real path of the file that a sound came from. */
  sourcePath(name: string): string | undefined {
    return this.entries.get(normalizeName(name))?.sourcePath;
  }

  /** In the order in which they were loaded. */
  kitNames(): string[] {
    return [...this.kits.keys()];
  }

  /** The names of a kit's sounds, lowest pitch first. */
  kit(name: string): string[] | undefined {
    return this.kitSounds(name)?.map((sound) => sound.name);
  }

  /** A kit as `chooseSound` takes it. */
  kitSounds(name: string): KitSound[] | undefined {
    return this.kits.get(normalizeName(name));
  }

  /** One sound as a member of a kit. */
  kitSound(name: string): KitSound | undefined {
    const entry = this.entries.get(normalizeName(name));
    if (!entry) return undefined;
    const { sound, sourcePath } = entry;
    const levelDb = sound.tracks[0]?.levelDb ?? -Infinity;
    return {
      name: normalizeName(name),
      pitchHz: sound.pitchHz,
      levelDb,
      instrument: sourcePath && dirname(sourcePath),
    };
  }

  /** Frees a sound or, if no sound has the name, all the sounds of a kit. False if there is neither. */
  free(name: string): boolean {
    const names = this.get(name) ? [normalizeName(name)] : (this.kit(name) ?? []);
    for (const each of names) this.remove(each);
    this.refreshKits(names);
    return names.length > 0;
  }

  /** Adds or replaces a sound. If it is refused, the one it was to replace stays. */
  protected put(name: string, sound: Sound, sourcePath?: string): void {
    const old = this.entries.get(name);
    const bytes = soundBytes(sound);
    if (this.bytes - (old?.bytes ?? 0) + bytes > this.maxBytes) {
      throw new MemoryFullError(
        `the sounds would take more than ${this.maxBytes / 2 ** 20} MB, the limit: free some first`,
      );
    }
    this.remove(name);
    try {
      this.add(name, { sound, bytes, sourcePath });
    } catch (error) {
      if (old) this.add(name, old);
      // The engine keeps a copy of each sound, and may be full first.
      throw error instanceof OmbakError ? new MemoryFullError(error.message, { cause: error }) : error;
    } finally {
      this.refreshKits([name]);
    }
  }

  /** A kit without sounds ceases to be. */
  protected setKit(name: string, members: string[]): void {
    const sounds = [...new Set(members)].flatMap((member) => this.kitSound(member) ?? []);
    if (sounds.length > 0) {
      this.kits.set(
        name,
        sounds.sort((a, b) => a.pitchHz - b.pitchHz || compareNames(a.name, b.name)),
      );
    } else if (!this.kits.delete(name)) return;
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

  private remove(name: string): void {
    const entry = this.entries.get(name);
    if (!entry) return;
    this.entries.delete(name);
    this.emit('removed', name, entry.sound);
  }

  private refreshKits(changed: string[]): void {
    for (const name of this.kitNames()) {
      const members = this.kit(name) ?? [];
      if (members.some((member) => changed.includes(member))) this.setKit(name, members);
    }
  }
}

function soundBytes({ tracks, noise }: Sound): number {
  const arrays = tracks.flatMap((track) => [track.timesSeconds, track.carrierHz, ...track.envelopes]);
  if (noise) arrays.push(noise.edgesHz, noise.timesSeconds, ...noise.levels);
  return arrays.reduce((sum, array) => sum + array.byteLength, 0);
}
