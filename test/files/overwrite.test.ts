import { linkSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { refuseToOverwrite } from '../../src/io/overwrite-guard.js';
import { ombak } from '../support/cli.js';
import { folderWith, strikeWav } from './support.js';

const REFUSAL = 'is the input itself';

describe('an output that is its own source', () => {
  it.each([
    ['render', 'bar.wav', '-o'],
    ['filter', 'bar.wav', '-o'],
    ['export', 'bar.wav', '--format', 'csv', '-o'],
    ['plot', 'bar.wav', '-o'],
    ['serve', 'bar.wav', '--backend', 'null', '--port', 0, '--record'],
  ])('is refused by %s under the name of a hard link', async (...args) => {
    const cwd = folderWith({ 'bar.wav': strikeWav() });
    linkSync(join(cwd, 'bar.wav'), join(cwd, 'link.wav'));
    const { code, stderr } = await ombak([...args, 'link.wav'], { cwd, timeout: 30_000 });
    expect([code, stderr]).toEqual([1, expect.stringContaining(REFUSAL)]);
    expect(readFileSync(join(cwd, 'link.wav')).equals(strikeWav())).toBe(true);
  });

  it('is refused through a link to its folder, even when the file is away for the moment', () => {
    const folder = folderWith({ 'bar.wav': strikeWav(), 'other.wav': strikeWav() });
    symlinkSync(folder, join(folder, 'link'));
    const writing = (name) => () => refuseToOverwrite(join(folder, 'link', name), [join(folder, 'bar.wav')]);
    expect(writing('bar.wav')).toThrow(REFUSAL);
    rmSync(join(folder, 'bar.wav'));
    expect(writing('bar.wav')).toThrow(REFUSAL);
    for (const name of ['other.wav', 'new.wav']) expect(writing(name)).not.toThrow();
  });
});
