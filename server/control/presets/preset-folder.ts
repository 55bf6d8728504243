import { existsSync, readdirSync } from 'node:fs';
import { mkdir } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { OmbakError, withErrorContext } from '../../../src/errors.js';
import { fileError } from '../../../src/io/file-error.js';
import { decodeText } from '../../../src/io/text.js';
import { writeWhole } from '../../../src/io/write-whole.js';
import { LIMITS } from '../../osc/limits.js';
import { quoted, suggestion } from '../dispatch/arguments.js';
import { readSmallFile, type Folders } from '../folders.js';

/** The presets' files. One that is still on its way to the disk can be recalled already. */
export class PresetFolder {
  private readonly unwritten = new Map<string, { text: string }>();

  constructor(private readonly folders: Folders) {}

  names(): string[] {
    const { presets } = this.folders;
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

  /** Makes the preset readable at once, and returns the function that writes it to disk. */
  save(path: string, text: string): () => Promise<void> {
    const draft = { text };
    this.unwritten.set(path, draft);
    return async () => {
      try {
        await mkdir(dirname(path), { recursive: true });
        await writeWhole(path, text);
      } catch (error) {
        throw fileError(error, `cannot write ${path}`);
      } finally {
        if (this.unwritten.get(path) === draft) this.unwritten.delete(path);
      }
    };
  }
}
