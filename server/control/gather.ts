import { readFile } from 'node:fs/promises';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { Engine } from '../../src/engine/engine.js';
import { OmbakError } from '../../src/errors.js';
import { fileError } from '../../src/io/file-error.js';
import { keepFile, safeFileName } from '../../src/io/keep-file.js';
import { realPath } from '../../src/io/real-path.js';
import { SoundBank } from '../bank/bank.js';
import { readKitFile } from '../bank/kits/kit-file.js';
import { sfzText, type SampledRegion } from '../bank/kits/uploaded-sfz.js';
import { problemText } from '../bank/location.js';
import { folderName } from '../bank/names.js';
import { hasPin } from '../bank/pins/pins.js';
import { Folders, KEPT_SOUNDS_FOLDER } from './folders.js';
import { presetFileOf, readPreset, startFromPreset } from './handlers/presets.js';
import { formatPreset, type Preset } from './presets/preset-file.js';
import { PresetFolder } from './presets/preset-folder.js';
import { snapshot } from './presets/snapshot.js';
import { ServerState } from './state/server-state.js';
import { isScalaPath } from './state/tunings.js';

export interface Gathered {
  presets: string[];
  fileCount: number;
  /** What could not be gathered. The rest was. */
  faults: string[];
}

/** Copies presets, with every file that they name, into a preset folder that needs nothing outside itself. */
export async function gather(names: string[], presetFolder: string, output: string): Promise<Gathered> {
  const folders = new Folders({ readable: [], presets: presetFolder });
  const presets = new PresetFolder(folders.presets);
  const target = resolve(output);
  if (realPath(target) === realPath(folders.presets))
    throw new OmbakError(`${output} is the preset folder itself; name another`);
  const paths =
    names.length > 0
      ? names.map((name) => presetFileOf(folders, name))
      : presets.names().map((name) => folders.presetPath(name));
  if (paths.length === 0)
    throw new OmbakError(`there are no presets in ${folders.presets}; save one with /preset/save`);

  const copier = new Copier(join(target, KEPT_SOUNDS_FOLDER), folders.keptSounds);
  const gathered: string[] = [];
  for (const path of paths) {
    try {
      const read = readPreset({ presets }, path);
      const preset = read.sources.length > 0 ? await withPins(path, folders, copier.faults) : read;
      await copier.relocate(preset);
      const name = basename(path).replace(/\.(preset|resume)\b/i, '');
      const file = join(target, `${name}.preset`);
      await new PresetFolder(target).save(file, formatPreset({ ...preset, recording: false }, target))();
      gathered.push(name);
    } catch (error) {
      if (!(error instanceof OmbakError)) throw error;
      copier.faults.add(error.message);
    }
  }
  return { presets: gathered, fileCount: copier.count, faults: [...copier.faults] };
}

/** Only loading a preset of version 1 tells which files its names stand for. */
async function withPins(path: string, folders: Folders, faults: Set<string>): Promise<Preset> {
  const bank = new SoundBank();
  const engine = new Engine({ sampleRate: 48_000, voices: 1, limiter: false });
  const state = new ServerState({ engine, bank, folders });
  try {
    await startFromPreset(state, path, (text) => faults.add(text));
    return snapshot(state);
  } finally {
    await bank.close();
  }
}

class Copier {
  readonly faults = new Set<string>();
  private readonly copies = new Map<string, string>();

  constructor(
    private readonly folder: string,
    private readonly keptFolder: string,
  ) {}

  get count(): number {
    return this.copies.size;
  }

  /** Copies a preset's files and points it at the copies. A file that cannot be read stays where it is. */
  async relocate(preset: Preset): Promise<void> {
    const { pins, parts } = preset;
    for (const { words } of parts.flatMap(({ selections }) =>
      [selections.sound ?? [], selections.target ?? []].flat(),
    )) {
      if (words[0] !== '' && !hasPin(preset.pins, words[0]))
        this.faults.add(`no preset line says where "${words[0]}" is`);
    }
    for (const pin of pins.sounds) {
      if (pin.path !== undefined) pin.path = await this.copy(pin.path);
      else this.faults.add(`the sound "${pin.name}" came from no file, and cannot be gathered`);
    }
    for (const pin of pins.kits) {
      pin.folder = undefined;
      if (pin.sfz !== undefined) pin.sfz = await this.copySfz(pin.sfz);
    }
    for (const { words } of parts.flatMap(({ selections }) => selections.tuning ?? [])) {
      for (const [at, word] of words.entries()) if (isScalaPath(word)) words[at] = await this.copy(word);
    }
  }

  /** It keeps its own folder's name, since many sets have a `1.wav`. */
  private async copy(path: string, content?: Uint8Array): Promise<string> {
    const real = realPath(path);
    const known = this.copies.get(real);
    if (known) return known;
    const bytes =
      content ??
      (await readFile(real).catch(
        (error: unknown) => void this.faults.add(fileError(error, `cannot read ${path}`).message),
      ));
    if (!bytes) return path;
    const subfolder =
      content || dirname(path) === this.keptFolder ? '' : safeFileName(folderName(dirname(path)));
    const ending = extname(path);
    const copy = await keepFile(
      join(this.folder, subfolder),
      safeFileName(basename(path, ending)) + ending,
      bytes,
    );
    this.copies.set(real, copy);
    return copy;
  }

  /** It is written afresh, as one file with the paths of the copies. */
  private async copySfz(path: string): Promise<string> {
    const { regions, usualStroke, failed } = await readKitFile(
      { path, realPath: realPath(path) },
      () => true,
    );
    for (const problem of failed) this.faults.add(problemText(problem));
    if (regions.length === 0) return path;
    const copied: SampledRegion[] = [];
    for (const { region, file } of regions)
      copied.push({
        region,
        file: file && { span: file.span, realPath: realPath(await this.copy(file.path)) },
      });
    return this.copy(path, Buffer.from(sfzText(copied, usualStroke, this.folder)));
  }
}
