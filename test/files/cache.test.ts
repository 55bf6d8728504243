import { readFileSync, readdirSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { cacheFolder, trimCache } from '../../server/bank/cache.js';
import { runJob } from '../../server/bank/job.js';
import { openInput, openSound } from '../../server/bank/open-sound.js';
import { scratchFolder } from '../support/cli.js';
import { folderWith, strikeWav } from './support.js';

const entries = () =>
  readdirSync(join(cacheFolder(), 'analyses')).map((name) => join(cacheFolder(), 'analyses', name));
const fileOf = (bytes, name = 'bar.wav') => join(folderWith({ [name]: bytes }), name);

async function open(path, options = {}) {
  const outcome = { analysed: false, warnings: [] };
  const sound = await openSound(path, {
    ...options,
    onProgress: () => (outcome.analysed = true),
    onWarning: (warning) => outcome.warnings.push(warning),
  });
  return { ...outcome, sound, pitch: Math.round(sound.pitchHz) };
}

beforeEach(() => void (process.env.OMBAK_CACHE = scratchFolder()));

describe('the analysis cache', () => {
  it('gives the very same sound for the same content, under any name', async () => {
    const fresh = await open(fileOf(strikeWav()));
    const again = await open(fileOf(strikeWav(), 'renamed.wav'), { method: 'perceptual' });
    expect([fresh.analysed, again.analysed]).toEqual([true, false]);
    expect(again.sound).toEqual(fresh.sound);
  });

  it('analyses again when the recording or the options change', async () => {
    const path = fileOf(strikeWav(300));
    await open(path);
    writeFileSync(path, strikeWav(400));
    expect(await open(path)).toMatchObject({ analysed: true, pitch: 400 });
    expect((await open(path, { sifting: false })).analysed).toBe(true);
  });

  it.each([
    ['ANALYSIS_REVISION', '../../src/analysis/analyze.js'],
    ['PACKAGE_VERSION', '../../src/io/package-version.js'],
  ])('analyses again after an upgrade that changes %s', async (name, module) => {
    const path = fileOf(strikeWav());
    onTestFinished(() => vi.doUnmock(module));
    const analysesWith = async (value) => {
      vi.resetModules();
      vi.doMock(module, async (original) => ({ ...(await original()), [name]: value }));
      const upgraded = await import('../../server/bank/open-sound.js');
      const onProgress = vi.fn();
      await upgraded.openSound(path, { onProgress });
      return onProgress.mock.calls.length > 0;
    };
    expect([await analysesWith(1), await analysesWith(1), await analysesWith(2)]).toEqual([
      true,
      false,
      true,
    ]);
  });

  it('remembers that a file is cut off', async () => {
    const path = fileOf(strikeWav().subarray(0, 9000));
    await open(path);
    expect(await open(path)).toMatchObject({
      analysed: false,
      warnings: [expect.stringContaining('cut off')],
    });
  });

  it('is not misled by a file that changes while it is opened', async () => {
    const path = fileOf(strikeWav(300));
    await openInput({ path }, {}, (job) => (writeFileSync(path, strikeWav(400)), runJob(job)));
    expect((await open(fileOf(strikeWav(300)))).pitch).toBe(300);
  });

  it.each([
    ['emptied', () => ''],
    ['cut off', (bytes) => bytes.subarray(0, -9)],
    ['changed', (bytes) => bytes.fill(7, 200, 204)],
  ])('says that an entry was %s, and mends it', async (_, damage) => {
    const path = fileOf(strikeWav());
    const { sound } = await open(path);
    writeFileSync(entries()[0], damage(readFileSync(entries()[0])));
    expect(await open(path)).toMatchObject({
      sound,
      warnings: [expect.stringContaining('cache was damaged')],
    });
    expect(await open(path)).toMatchObject({ analysed: false, warnings: [] });
  });

  it('says that it cannot be written, and the sound still loads', async () => {
    process.env.OMBAK_CACHE = fileOf('a file in the way');
    const warning = expect.stringMatching(/cannot write to the cache: .*OMBAK_CACHE/);
    expect(await open(fileOf(strikeWav()))).toMatchObject({ pitch: 300, warnings: [warning] });
  });

  it('drops what was used longest ago when it is full, and no file of anyone else', async () => {
    const [used, unused] = [300, 400].map((hz) => fileOf(strikeWav(hz)));
    for (const path of [used, unused]) await open(path);
    const bytes = entries().reduce((sum, entry) => sum + statSync(entry).size, 0);
    const stranger = join(cacheFolder(), 'analyses', 'notes.txt');
    writeFileSync(stranger, 'x'.repeat(bytes));
    for (const entry of entries()) utimesSync(entry, 1000, 1000);
    await open(used);
    await trimCache(bytes - 1);
    expect([(await open(used)).analysed, (await open(unused)).analysed]).toEqual([false, true]);
    expect(entries()).toContain(stranger);
  });

  it('lies where each platform keeps caches', () => {
    expect(cacheFolder({}, 'darwin')).toBe(join(homedir(), 'Library/Caches/ombak'));
    expect(cacheFolder({ LOCALAPPDATA: 'local' }, 'win32')).toBe(join('local/ombak/Cache'));
    expect(cacheFolder({}, 'linux')).toBe(join(homedir(), '.cache/ombak'));
    expect(cacheFolder({ XDG_CACHE_HOME: resolve('xdg') }, 'linux')).toBe(resolve('xdg/ombak'));
  });
});
