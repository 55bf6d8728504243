import type { Audio } from '../../src/dsp/audio.js';
import { OmbakError } from '../../src/errors.js';
import type { Sound } from '../../src/sound/sound.js';
import { runBatch, type BatchProgress, type Problems } from './batch.js';
import type { AnalysisSettings, Input } from './job.js';
import { checkedName, folderName, freeName, nameRank, soundName } from './names.js';
import { MAX_UPLOAD_BYTES, openInput, type Opened } from './open-sound.js';
import { MemoryFullError, SoundRegistry } from './sound-registry.js';
import { findSoundFiles, type FileLocation, type FoundFiles, type PathFilter } from './walk.js';
import { WorkerPool } from './worker-pool.js';

export interface BankOptions {
  /** For every load that does not say otherwise. */
  analysis?: AnalysisSettings;
  maxBytes?: number;
  /** As many as there are cores unless given. */
  workers?: number;
}

export interface LoadOptions {
  /** For the sound or, with a folder, for its kit. Whatever has this name is replaced. */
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
  /** The request's number. Of two requests for one name the later wins, whichever is analysed sooner. */
  serial: number;
  analysis?: AnalysisSettings;
  onProgress?: (fraction: number) => void;
}

/** Loads sounds while the music goes on: from the cache, or analysed by workers. */
export class SoundBank extends SoundRegistry {
  private readonly analysis: AnalysisSettings;
  private readonly pool: WorkerPool;
  /** The real path of each file under way, by the name that it will get. */
  private readonly reserved = new Map<string, string>();
  /** The real path of the folder that each kit came from. */
  private readonly kitFolders = new Map<string, string>();
  private readonly serials = new WeakMap<Sound, number>();
  private requestCount = 0;
  private closed = false;

  constructor({ analysis = {}, maxBytes, workers }: BankOptions = {}) {
    super(maxBytes);
    this.analysis = analysis;
    this.pool = new WorkerPool(workers);
  }

  /** Loads a file, or a folder and each folder in it as a kit. A file that fails is reported and the rest load. */
  async load(path: string, options: LoadOptions = {}): Promise<LoadResult> {
    const given = options.name === undefined ? undefined : checkedName(options.name);
    const serial = ++this.requestCount;
    const found = await findSoundFiles(path, options.allows);
    const fileName = found.folders.length === 0 ? given : undefined;
    const files = this.reserveNames(found.files, fileName);
    const { failed, warnings, loaded } = await this.loadFiles(files, serial, options);
    for (const { name } of files) this.reserved.delete(name);

    for (const { path, name } of fileName ? [] : loaded) {
      const plain = soundName(path);
      if (name !== plain)
        warnings.push({ path, message: `another sound is named "${plain}", so this one is "${name}"` });
    }
    const names = [...new Set(loaded.map(({ name }) => name))];
    return {
      loaded: names,
      kits: this.makeKits(found, loaded, given),
      failed: [...found.failed, ...failed],
      warnings,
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
    if (kitName) this.setKit(kitName, [...(this.kit(kitName) ?? []), name]);
    return cacheProblem ? [...warnings, cacheProblem] : warnings;
  }

  /**
   * Chooses each file's name. A file replaces an earlier load of itself, and another file's sound only when it is
   * `given` that name.
   */
  private reserveNames(locations: FileLocation[], given?: string): NamedFile[] {
    const files = locations.map((location) => ({ ...location, name: soundName(location.path) }));
    for (const file of files.toSorted((a, b) => nameRank(a.path) - nameRank(b.path))) {
      const isFree = (name: string): boolean =>
        (this.reserved.get(name) ?? file.realPath) === file.realPath &&
        (!this.get(name) || this.sourcePath(name) === file.realPath);
      file.name = given ?? freeName(file.name, file.path, isFree);
      this.reserved.set(file.name, file.realPath);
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
        const input = { path: file.realPath };
        const opened = await this.openAndRegister({
          name: file.name,
          input,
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

  private async openAndRegister({ name, input, serial, analysis, onProgress }: OpenRequest): Promise<Opened> {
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
      this.put(name, opened.sound, 'path' in input ? input.path : undefined);
    }
    return opened;
  }

  private makeKits({ folders }: FoundFiles, loaded: NamedFile[], given?: string): string[] {
    const nameOf = new Map(loaded.map(({ path, name }) => [path, name]));
    return folders.flatMap(({ path, realPath, files }, index) => {
      const members = files.flatMap((file) => nameOf.get(file.path) ?? []);
      if (members.length === 0) return [];
      const isFree = (name: string): boolean => !this.kit(name) || this.kitFolders.get(name) === realPath;
      const name = (index === 0 && given) || freeName(folderName(path), path, isFree);
      this.kitFolders.set(name, realPath);
      this.setKit(name, members);
      return [name];
    });
  }
}
