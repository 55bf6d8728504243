import { OmbakError } from '../../../src/errors.js';
import { portablePath } from '../../../src/io/portable-path.js';
import { realPath } from '../../../src/io/real-path.js';
import { decodeText } from '../../../src/io/text.js';
import type { Region } from '../../../src/kit/kit.js';
import { NO_REGIONS, readSfz } from '../../../src/kit/sfz/read.js';
import { MAX_SFZ_CHARACTERS, TOO_LARGE } from '../../../src/kit/sfz/statements.js';
import { formatRegions } from '../../../src/kit/sfz/write.js';
import type { FileLocation } from '../location.js';
import { soundName } from '../names.js';

export interface SampledRegion {
  region: Region;
  file?: Omit<FileLocation, 'path'>;
}

/** Regions as the text of an SFZ file that will lie in `folder`. */
export function sfzText(regions: SampledRegion[], usualStroke: string | undefined, folder: string): string {
  const numbered = regions.map(({ region, file }, at) => ({ ...region, sound: file && String(at) }));
  const realFolder = realPath(folder);
  return formatRegions(numbered, usualStroke, (at) => {
    const { realPath: sample, span } = regions[Number(at)].file as FileLocation;
    return { path: portablePath(realFolder, sample), span };
  });
}

/**
 * An SFZ file that came without a folder, rewritten to lie in `folder`. Its samples are the loaded sounds of those
 * names, so it can name no other file.
 */
export async function placeUploadedSfz(
  bytes: Uint8Array,
  sourceOf: (sound: string) => FileLocation | undefined,
  folder: string,
): Promise<{ text: string; warnings: string[] }> {
  if (bytes.length > MAX_SFZ_CHARACTERS) throw new OmbakError(TOO_LARGE);
  const sfz = await readSfz(decodeText(bytes), () =>
    Promise.reject(new OmbakError('an upload has no folder')),
  );
  const faults = new Set(sfz.faults);
  const regions = sfz.regions.flatMap(({ region, sample, span }): SampledRegion[] => {
    if (sample === undefined) return [{ region }];
    const source = sourceOf(sample) ?? sourceOf(soundName(sample));
    if (!source) faults.add(`sample "${sample}": no recording of that name is loaded; add it first`);
    return source ? [{ region, file: { realPath: source.realPath, span: span ?? source.span } }] : [];
  });
  if (regions.every(({ file }) => !file)) throw new OmbakError([...faults][0] ?? NO_REGIONS);
  return { text: sfzText(regions, sfz.usualStroke, folder), warnings: [...faults, ...sfz.warnings] };
}
