import { OmbakError, messageOf } from '../../../src/errors.js';
import { decodeText } from '../../../src/io/text.js';
import type { Region } from '../../../src/kit/kit.js';
import { NO_REGIONS, readSfz, type Span } from '../../../src/kit/sfz/read.js';
import { MAX_SFZ_CHARACTERS, TOO_LARGE } from '../../../src/kit/sfz/statements.js';
import { spanSuffix } from '../location.js';
import { soundName } from '../names.js';
import type { Layout } from './kit-registry.js';

interface LoadedSounds {
  has(name: string): boolean;
  /** Makes a part of the sound `from` the sound `name`. */
  cut(name: string, from: string, span: Span): Promise<unknown>;
}

/** Reads an SFZ file that came without a folder. Its samples are sounds that are loaded, and no file is opened. */
export async function readUploadedSfz(
  bytes: Uint8Array,
  sounds: LoadedSounds,
): Promise<{ layout: Layout; warnings: string[] }> {
  if (bytes.length > MAX_SFZ_CHARACTERS) throw new OmbakError(TOO_LARGE);
  const sfz = await readSfz(decodeText(bytes), () =>
    Promise.reject(new OmbakError('an upload has no folder')),
  );
  const regions: Region[] = [];
  const faults = new Set(sfz.faults);
  const cuts = new Map<string, Promise<unknown>>();
  for (const { region, sample, span } of sfz.regions) {
    try {
      const whole = sample === undefined || sounds.has(sample) ? sample : soundName(sample);
      if (whole !== undefined && !sounds.has(whole)) throw new OmbakError('it is not loaded: add it first');
      const sound = whole && whole + spanSuffix({ span });
      if (sound && span && !cuts.has(sound)) cuts.set(sound, sounds.cut(sound, whole, span));
      await cuts.get(sound ?? '');
      regions.push({ ...region, sound });
    } catch (error) {
      faults.add(`sample "${sample}": ${messageOf(error)}`);
    }
  }
  if (regions.every(({ sound }) => sound === undefined)) throw new OmbakError([...faults][0] ?? NO_REGIONS);
  return { layout: { regions, usualStroke: sfz.usualStroke }, warnings: [...faults, ...sfz.warnings] };
}
