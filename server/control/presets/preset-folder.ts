import { existsSync, readdirSync } from 'node:fs';
import { mkdir, readFile, readdir } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { OmbakError, withErrorContext } from '../../../src/errors.js';
import { fileError } from '../../../src/io/file-error.js';
import { decodeText } from '../../../src/io/text.js';
import { writeWhole } from '../../../src/io/write-whole.js';
import { LIMITS } from '../../osc/limits.js';
import { quoted, suggestion } from '../dispatch/arguments.js';
import { readSmallFile } from '../folders.js';

/** The presets' files. One that is still on its way to the disk can be recalled already. */
export class PresetFolder {
  private readonly unwritten = new Map<string, { text: string }>();
  /** False for a dry run, whose presets can be recalled but never reach the disk. */
  writesFiles = true;

  constructor(private readonly folder: string) {}

  names(): string[] {
    const presets = this.folder;
    try {
      const files = existsSync(presets) ? readdirSync(presets) : [];
      const names = files.flatMap((file) => /^([^.].*)\.preset$/.exec(file)?.[1].normalize() ?? []);
      return names.sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
    } catch (error) {
      throw fileError(error, `cannot read ${presets}`);
    }
  }

  read(path: string): string {
    const unwritten = this.unwritten.get(path);
    if (unwritten) return unwritten.text;
    if (!existsSync(path)) {
      const name = basename(path, '.preset');
      throw new OmbakError(`no preset ${quoted(name)} in ${dirname(path)}${suggestion(name, this.names())}`);
    }
    const bytes = readSmallFile(path, LIMITS.presetBytes);
    return withErrorContext(path, () => decodeText(bytes));
  }

  /** Makes the preset readable at once, and returns the function that writes it to disk and keeps its last version. */
  save(path: string, text: string): () => Promise<void> {
    const draft = { text };
    this.unwritten.set(path, draft);
    return async () => {
      if (!this.writesFiles) return;
      try {
        await mkdir(dirname(path), { recursive: true });
        await keepVersion(path, text);
        await writeWhole(path, text);
      } catch (error) {
        throw fileError(error, `cannot write ${path}`);
      } finally {
        if (this.unwritten.get(path) === draft) this.unwritten.delete(path);
      }
    };
  }
}

/** Copies `intro.preset` to `intro.preset.1`, or the next higher number, unless it would not change. */
async function keepVersion(path: string, newText: string): Promise<void> {
  if (!existsSync(path)) return;
  const old = await readFile(path);
  if (old.toString() === newText) return;
  const prefix = `${basename(path)}.`.toLowerCase();
  const numbers = (await readdir(dirname(path)))
    .map((file) => file.normalize().toLowerCase())
    .map((file) => (file.startsWith(prefix) && Number(file.slice(prefix.length))) || 0);
  await writeWhole(`${path}.${Math.floor(numbers.reduce((a, b) => Math.max(a, b), 0)) + 1}`, old);
}
