import { setImmediate } from 'node:timers/promises';
import type { Audio } from '../../src/dsp/audio.js';
import { OmbakError } from '../../src/errors.js';
import { encodeSound } from '../../src/sound/file/file.js';
import type { Sound } from '../../src/sound/sound.js';
import { runBatch, type BatchProgress } from './batch.js';
import { findKits, instrumentKits, instrumentsAmong, type FoundKit } from './kits/found-kits.js';
import { KitNames } from './kits/kit-names.js';
import { readUploadedSfz } from './kits/uploaded-sfz.js';
import type { AnalysisSettings, Input } from './job.js';
import { soundsIn } from './kits/kit-registry.js';
import { identityOf, spanSuffix, type FileLocation, type PathFilter, type Problems } from './location.js';
import { checkedName, freeName, nameRank, normalizeName, soundName } from './names.js';
import { MAX_UPLOAD_BYTES, openInput, type Opened } from './open-sound.js';
import { MemoryFullError, SoundRegistry } from './sound-registry.js';
import { findSoundFiles, type FoundFiles } from './walk.js';
import { WorkerPool } from './worker-pool.js';

export interface BankOptions {
  /** For every load that does not say otherwise. */
  analysis?: AnalysisSettings;
  maxBytes?: number;
  /** As many as there are cores unless given. */
  workers?: number;
}

export interface LoadOptions {
  /** For the sound or, with a folder or an SFZ file, for its kit. Whatever has this name is replaced. */
  name?: string;
  analysis?: AnalysisSettings;
  /** Asked about each file and folder, with links followed. What it refuses is reported and not read. */
  allows?: PathFilter;
  onProgress?: (progress: BatchProgress) => void;
}

export interface LoadResult extends Problems {
  loaded: string[];
  kits: string[];
}

export interface AddOptions {
  analysis?: AnalysisSettings;
  /** A kit that the sound joins, made if there is none. */
  kit?: string;
}

type NamedFile = FileLocation & { name: string };

interface OpenRequest {
  name: string;
  input: Input;
  source?: FileLocation;
  /** The request's number. Of two requests for one name the later wins, whichever is analysed sooner. */
  serial: number;
  analysis?: AnalysisSettings;
  onProgress?: (fraction: number) => void;
}

/** Loads sounds while the music goes on: from the cache, or analysed by workers. */
export class SoundBank extends SoundRegistry {
  private readonly analysis: AnalysisSettings;
  private readonly pool: WorkerPool;
  /** The identity of each file under way, by the name that it will get. */
  private readonly reserved = new Map<string, string>();
  private readonly naming = new KitNames({
    hasKit: (name) => this.hasKit(name),
    hasSound: (name) => this.get(name) !== undefined,
    setKit: (name, sources) => this.setKit(name, sources),
  });
  private readonly serials = new WeakMap<Sound, number>();
  private requestCount = 0;
  private closed = false;

  constructor({ analysis = {}, maxBytes, workers }: BankOptions = {}) {
    super(maxBytes);
    this.analysis = analysis;
    this.pool = new WorkerPool(workers);
  }

  /**
   * Loads a file; or as kits an SFZ file, or a folder with the folders, instruments and SFZ files in it. A file that
   * fails is reported and the rest load.
   */
  async load(path: string, options: LoadOptions = {}): Promise<LoadResult> {
    const given = options.name === undefined ? undefined : checkedName(options.name);
    const serial = ++this.requestCount;
    const found = await findSoundFiles(path, options.allows);
    const fileName = found.folders.length + found.kitFiles.length === 0 ? given : undefined;
    const files = this.reserveNames(found.files, fileName);
    const { failed, warnings, loaded } = await this.loadFiles(files, serial, options);
    for (const { name } of files) this.reserved.delete(name);

    for (const { path, name, span } of fileName ? [] : loaded) {
      const plain = soundName(path) + spanSuffix({ span });
      if (name !== plain)
        warnings.push({ path, message: `another sound is named "${plain}", so this one is "${name}"` });
    }
    const names = [...new Set(loaded.map(({ name }) => name))];
    return {
      loaded: names,
      kits: await this.makeKits(found, loaded, given),
      failed: [...found.failed, ...failed],
      warnings: [...found.warnings, ...warnings],
    };
  }

  /** Analyses audio, such as a live capture. Gives the warnings. */
  addAudio(name: string, audio: Audio, analysis?: AnalysisSettings): Promise<string[]> {
    return this.addInput(name, { audio }, { analysis });
  }

  /** Takes the content of any file that `load` takes. Gives the warnings. */
  async addBytes(name: string, bytes: Uint8Array, options: AddOptions = {}): Promise<string[]> {
    if (bytes.length > MAX_UPLOAD_BYTES) {
      throw new OmbakError(`it is larger than ${MAX_UPLOAD_BYTES / 2 ** 20} MB, the limit for an upload`);
    }
    return this.addInput(name, { bytes }, options);
  }

  /** Takes the content of an SFZ file whose samples are loaded sounds. Gives the warnings. */
  async addKitBytes(givenName: string, bytes: Uint8Array, analysis?: AnalysisSettings): Promise<string[]> {
    const name = checkedName(givenName);
    const { layout, warnings } = await readUploadedSfz(bytes, {
      has: (sound) => this.get(sound) !== undefined,
      cut: (part, from, span) =>
        this.addInput(part, { bytes: encodeSound(this.get(from) as Sound), span }, { analysis }),
    });
    this.naming.add({ name, path: name, origin: `\0${name}`, sources: [layout] }, name);
    return warnings;
  }

  /** The kit of the one instrument that a sound of `kit` belongs to, if `kit` has several. */
  instrumentOf(kit: string, sound: string): string | undefined {
    return this.naming.instrumentOf(normalizeName(kit), (sources) =>
      sources.flatMap(soundsIn).includes(sound),
    );
  }

  /** Stops the analyses under way. */
  async close(): Promise<void> {
    this.closed = true;
    this.pool.close();
  }

  private async addInput(givenName: string, input: Input, { kit, analysis }: AddOptions): Promise<string[]> {
    const name = checkedName(givenName);
    const kitName = kit === undefined ? undefined : checkedName(kit);
    const { warnings, cacheProblem } = await this.openAndRegister({
      name,
      input,
      analysis,
      serial: ++this.requestCount,
    });
    if (kitName) this.joinKit(kitName, name);
    return cacheProblem ? [...warnings, cacheProblem] : warnings;
  }

  /**
   * Chooses each file's name. A file replaces an earlier load of itself, and another file's sound only when it is
   * `given` that name.
   */
  private reserveNames(locations: FileLocation[], given?: string): NamedFile[] {
    const files = locations.map((location) => ({
      ...location,
      name: soundName(location.path) + spanSuffix(location),
    }));
    for (const file of files.toSorted((a, b) => nameRank(a.path) - nameRank(b.path))) {
      const identity = identityOf(file);
      const isFree = (name: string): boolean => {
        const source = this.source(name);
        const heldBy = this.get(name) ? source && identityOf(source) : identity;
        return (this.reserved.get(name) ?? identity) === identity && heldBy === identity;
      };
      file.name = given ?? freeName(file.name, file.path, isFree);
      this.reserved.set(file.name, identity);
    }
    return files;
  }

  private async loadFiles(
    files: NamedFile[],
    serial: number,
    options: LoadOptions,
  ): Promise<Problems & { loaded: NamedFile[] }> {
    const loaded = new Set<NamedFile>();
    let memoryFull: MemoryFullError | undefined;
    const loadFile = async (file: NamedFile, onProgress: (fraction: number) => void): Promise<Opened> => {
      // The rest of a folder that does not fit is refused without being analysed.
      if (memoryFull) throw memoryFull;
      try {
        const opened = await this.openAndRegister({
          name: file.name,
          input: { path: file.realPath, span: file.span },
          source: file,
          serial,
          analysis: options.analysis,
          onProgress,
        });
        loaded.add(file);
        return opened;
      } catch (error) {
        if (error instanceof MemoryFullError) memoryFull = error;
        throw error;
      }
    };
    // One more than there are workers, so that the next file is ready when one falls free.
    const problems = await runBatch(files, this.pool.size + 1, loadFile, options.onProgress);
    return { ...problems, loaded: files.filter((file) => loaded.has(file)) };
  }

  private async openAndRegister({
    name,
    input,
    source,
    serial,
    analysis,
    onProgress,
  }: OpenRequest): Promise<Opened> {
    if (this.closed) throw new OmbakError('the sound bank is closed');
    let analysing = false;
    const opened = await openInput(input, { ...this.analysis, ...analysis }, this.pool.run, (fraction) => {
      analysing = true;
      onProgress?.(fraction);
      this.emit('progress', name, fraction);
    }).finally(() => analysing && this.emit('progress', name, 1));
    const present = this.get(name);
    const superseded = present && (this.serials.get(present) ?? 0) >= serial;
    if (!superseded && !this.closed) {
      this.serials.set(opened.sound, serial);
      this.put(name, opened.sound, source);
    }
    return opened;
  }

  private joinKit(kit: string, joining: string): void {
    const sounds = [...(this.kit(kit) ?? []), joining].flatMap((name) => {
      const sound = this.get(name);
      return sound ? { name, sound, words: name } : [];
    });
    const sources = instrumentsAmong(sounds);
    const whole = { name: kit, path: kit, origin: this.naming.originOf(kit) ?? `\0${kit}`, sources };
    this.addKits([whole, ...instrumentKits(whole, sources)], kit);
  }

  private async makeKits(found: FoundFiles, loaded: NamedFile[], given?: string): Promise<string[]> {
    const byPath = new Map(loaded.map((file) => [file.path + spanSuffix(file), file.name]));
    const byIdentity = new Map(loaded.map((file) => [identityOf(file), file.name]));
    const kits = await findKits(found, (file) => {
      const name = byPath.get(file.path + spanSuffix(file)) ?? byIdentity.get(identityOf(file));
      const sound = name === undefined ? undefined : this.get(name);
      return sound && { name: name as string, sound };
    });
    for (const source of new Set(kits.flatMap(({ sources }) => sources))) {
      await setImmediate();
      this.kits.prepare(source);
    }
    return this.addKits(kits, given);
  }

  /** Gives their names. The first gets the `given` one. */
  private addKits(kits: FoundKit[], given?: string): string[] {
    const sounding = kits.filter(({ sources }) => sources.flatMap(soundsIn).length > 0);
    for (const { origin } of sounding) this.naming.dropOutdated(origin, sounding);
    for (const kit of sounding) this.naming.add(kit, kit === kits[0] ? given : undefined);
    return sounding.flatMap((kit) => this.naming.nameOf(kit) ?? []);
  }
}
