import { readdir, realpath } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { OmbakError } from '../../../src/errors.js';
import { withFile } from '../../../src/io/byte-source.js';
import { fileError } from '../../../src/io/file-error.js';
import { realPath as followLinks } from '../../../src/io/real-path.js';
import { decodeText } from '../../../src/io/text.js';
import type { Region } from '../../../src/kit/kit.js';
import { NO_REGIONS, readSfz } from '../../../src/kit/sfz/read.js';
import { MAX_SFZ_CHARACTERS, TOO_LARGE } from '../../../src/kit/sfz/statements.js';
import { OUTSIDE, type FileLocation, type PathFilter, type Problems } from '../location.js';

/** An SFZ file, read, with its samples found. */
export interface KitFile extends FileLocation, Problems {
  regions: { region: Region; file?: FileLocation }[];
  usualStroke?: string;
  /** The real paths of the files that it includes. */
  includes: string[];
}

/** Never throws: a file that cannot be read has no regions, and says why. Only what `allows` permits is looked at. */
export async function readKitFile(location: FileLocation, allows: PathFilter): Promise<KitFile> {
  const kitFile: KitFile = { ...location, regions: [], includes: [], failed: [], warnings: [] };
  const fail = (message: string): void => void kitFile.failed.push({ path: location.path, message });
  const find = (path: string): Promise<string> => findFile(resolve(dirname(location.realPath), path), allows);
  try {
    const { regions, usualStroke, faults, warnings } = await readSfz(
      await textOf(location.realPath),
      async (path) => {
        const included = await find(path.replaceAll('\\', '/'));
        kitFile.includes.push(included);
        return textOf(included);
      },
    );
    faults.forEach(fail);
    kitFile.warnings = warnings.map((message) => ({ path: location.path, message }));
    kitFile.usualStroke = usualStroke;

    const samples = new Map<string, string | void>();
    for (const { region, sample, span, place } of regions) {
      if (sample !== undefined && !samples.has(sample)) {
        samples.set(
          sample,
          await find(sample).catch((error: OmbakError) =>
            fail(`${place}: sample "${sample}": ${error.message}`),
          ),
        );
      }
      const realPath = sample && samples.get(sample);
      if (sample === undefined) kitFile.regions.push({ region });
      else if (realPath) {
        const written = isAbsolute(sample) ? sample : join(dirname(location.path), sample);
        const path = followLinks(written) === realPath ? written : realPath;
        kitFile.regions.push({ region, file: { path, realPath, span } });
      }
    }
    if (samples.size + faults.length === 0) fail(NO_REGIONS);
  } catch (error) {
    if (!(error instanceof OmbakError)) throw error;
    fail(error.message);
  }
  return kitFile;
}

function textOf(path: string): Promise<string> {
  return withFile(path, async (source) => {
    if (source.length > MAX_SFZ_CHARACTERS) throw new OmbakError(TOO_LARGE);
    return decodeText(await source.read(0, source.length));
  });
}

/** The real path. SFZ files are mostly written where capitals do not count, so a name may differ in those. */
async function findFile(path: string, allows: PathFilter): Promise<string> {
  if (!(await allows(path))) throw new OmbakError(OUTSIDE);
  const found = await realpath(path).catch(async (error: unknown) => {
    const respelt = await findIgnoringCase(path, allows).catch(() => undefined);
    if (!respelt) throw fileError(error, 'cannot read it');
    return respelt;
  });
  if (!(await allows(found))) throw new OmbakError(OUTSIDE);
  return found;
}

async function findIgnoringCase(path: string, allows: PathFilter): Promise<string | undefined> {
  if (dirname(path) === path) return undefined;
  const folder = await realpath(dirname(path)).catch(() => findIgnoringCase(dirname(path), allows));
  if (!folder || !(await allows(folder))) return undefined;
  const plain = (name: string): string => name.normalize().toLowerCase();
  const name = (await readdir(folder)).find((entry) => plain(entry) === plain(basename(path)));
  return name && realpath(join(folder, name));
}
