import type { Audio } from '../../src/dsp/audio.js';
import { OmbakError } from '../../src/errors.js';
import type { Sound } from '../../src/sound/sound.js';
import { runBatch, type BatchProgress } from './batch.js';
import { findKits, instrumentsAmong, type FoundKit } from './found-kits.js';
import type { AnalysisSettings, Input } from './job.js';
import { soundsIn } from './kit-registry.js';
import { identityOf, spanSuffix, type FileLocation, type PathFilter, type Problems } from './location.js';
import { checkedName, freeName, nameRank, soundName } from './names.js';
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
  private readonly kitOrigins = new Map<string, FoundKit>();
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
      kits: this.makeKits(found, loaded, given),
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
    this.setKit(kit, instrumentsAmong(sounds));
  }

  private makeKits(found: FoundFiles, loaded: NamedFile[], given?: string): string[] {
    const byPath = new Map(loaded.map((file) => [file.path + spanSuffix(file), file.name]));
    const byIdentity = new Map(loaded.map((file) => [identityOf(file), file.name]));
    const kits = findKits(found, (file) => {
      const name = byPath.get(file.path + spanSuffix(file)) ?? byIdentity.get(identityOf(file));
      const sound = name === undefined ? undefined : this.get(name);
      return sound && { name: name as string, sound };
    });
    const sounding = kits.filter(({ sources }) => sources.flatMap(soundsIn).length > 0);
    for (const kit of sounding) this.addKit(kit, kit === kits[0] ? given : undefined);
    return sounding.flatMap((kit) => this.nameOfKit(kit) ?? []);
  }

  /** An instrument that was named by its files gives way to a folder or an SFZ file of that name. */
  private addKit(kit: FoundKit, given?: string): void {
    const holderOf = (name: string): FoundKit | undefined =>
      this.hasKit(name) ? this.kitOrigins.get(name) : undefined;
    const isFree = (name: string): boolean => {
      if (holderOf(name)?.origin === kit.origin) return true;
      return kit.byStem
        ? !this.hasKit(name) && !this.get(name)
        : !this.hasKit(name) || !!holderOf(name)?.byStem;
    };
    const name = given ?? freeName(kit.name, kit.path, isFree);
    const displaced = holderOf(name);
    this.kitOrigins.set(name, kit);
    this.setKit(name, kit.sources);
    if (displaced?.byStem && displaced.origin !== kit.origin) this.addKit(displaced);
  }

  private nameOfKit(kit: FoundKit): string | undefined {
    return [...this.kitOrigins].find(([, holder]) => holder === kit)?.[0];
  }
}
