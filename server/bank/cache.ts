import { createHash } from 'node:crypto';
import { mkdir, readFile, readdir, rm, stat, utimes } from 'node:fs/promises';
import { homedir } from 'node:os';
import { isAbsolute, join, resolve } from 'node:path';
import { ANALYSIS_REVISION } from '../../src/analysis/analyze.js';
import { OmbakError } from '../../src/errors.js';
import { fileError } from '../../src/io/file-error.js';
import { PACKAGE_VERSION } from '../../src/io/package-version.js';
import { writeWhole } from '../../src/io/write-whole.js';
import type { Span } from '../../src/kit/sfz/read.js';
import { decodeSound } from '../../src/sound/file/file.js';
import type { Sound } from '../../src/sound/sound.js';
import type { Analysed, AnalysisSettings } from './job.js';

export const MAX_CACHE_BYTES = 512 * 2 ** 20;
/** Trimming looks at every entry, so it is done at the first write and then only after this much. */
const TRIM_EVERY_BYTES = MAX_CACHE_BYTES / 32;
/**
 * The name of an entry, or of a temporary file that a killed process left. Nothing else in the folder is ever
 * removed.
 */
const OWN_FILE_NAME = /^([0-9a-f]{64}|\.[0-9a-f]{40}\.[0-9a-f]{8}\.part)$/;

let bytesSinceTrim = Infinity;

/** OMBAK_CACHE, or the place that the platform has for caches. */
export function cacheFolder(env = process.env, platform = process.platform): string {
  if (env.OMBAK_CACHE) return resolve(env.OMBAK_CACHE);
  if (platform === 'darwin') return join(homedir(), 'Library', 'Caches', 'ombak');
  if (platform === 'win32')
    return join(env.LOCALAPPDATA || join(homedir(), 'AppData', 'Local'), 'ombak', 'Cache');
  const { XDG_CACHE_HOME = '' } = env;
  return join(isAbsolute(XDG_CACHE_HOME) ? XDG_CACHE_HOME : join(homedir(), '.cache'), 'ombak');
}

const entriesFolder = (): string => join(cacheFolder(), 'analyses');

/** A hash of everything that decides the result: the content, the options and the analyser's version. */
export async function cacheKey(
  content: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  analysis: AnalysisSettings,
  span?: Span,
): Promise<string> {
  const settings = {
    version: PACKAGE_VERSION,
    revision: ANALYSIS_REVISION,
    ...analysis,
    method: analysis.method ?? 'perceptual',
    span,
  };
  const hash = createHash('sha256').update(JSON.stringify(settings, inKeyOrder));
  for await (const block of content) hash.update(block);
  return hash.digest('hex');
}

function inKeyOrder(_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** An entry is a line of JSON with the recording's warnings, and then a sound file. Refuses a damaged one. */
export async function readCached(key: string): Promise<(Analysed & { sound: Sound }) | undefined> {
  const path = join(entriesFolder(), key);
  // Whatever keeps an entry from being read is reported when it cannot be written either.
  const entry = await readFile(path).catch(() => undefined);
  if (!entry) return undefined;
  const now = new Date();
  await utimes(path, now, now).catch(() => undefined);
  try {
    const soundStart = entry.indexOf('\n') + 1;
    const warnings = (JSON.parse(entry.toString('utf8', 0, soundStart)) as unknown[]).map(String);
    const encoded = entry.subarray(soundStart);
    return { encoded, warnings, sound: decodeSound(encoded) };
  } catch (cause) {
    throw new OmbakError('its analysis in the cache was damaged, so it was analysed again', { cause });
  }
}

export async function writeCached(key: string, { encoded, warnings }: Analysed): Promise<void> {
  try {
    await mkdir(entriesFolder(), { recursive: true });
    await writeWhole(
      join(entriesFolder(), key),
      Buffer.concat([Buffer.from(`${JSON.stringify(warnings)}\n`), encoded]),
    );
    bytesSinceTrim += encoded.length;
    if (bytesSinceTrim > TRIM_EVERY_BYTES) await trimCache();
  } catch (error) {
    const { message } = fileError(
      error instanceof OmbakError ? error.cause : error,
      'cannot write to the cache',
    );
    throw new OmbakError(
      `${message}; analyses are not kept for the next start (OMBAK_CACHE names another folder)`,
    );
  }
}

/** Removes the entries that were used longest ago, down to `maxBytes`. */
export async function trimCache(maxBytes = MAX_CACHE_BYTES): Promise<void> {
  bytesSinceTrim = 0;
  const folder = entriesFolder();
  const paths = (await readdir(folder))
    .filter((name) => OWN_FILE_NAME.test(name))
    .map((name) => join(folder, name));
  const entries = await Promise.all(
    paths.map(async (path) => {
      // Another process may have removed it meanwhile.
      const { size, mtimeMs } = await stat(path).catch(() => ({ size: 0, mtimeMs: 0 }));
      return { path, size, mtimeMs };
    }),
  );
  let bytes = 0;
  for (const { path, size } of entries.sort((a, b) => b.mtimeMs - a.mtimeMs)) {
    bytes += size;
    if (bytes > maxBytes) await rm(path, { force: true });
  }
}
