import { appendFileSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { folderWith, strikeWav } from '../files/support.js';
import { ombak, scratchFolder } from '../support/cli.js';
import { cents } from '../support/measure.js';
import { PELOG, SLENDRO, bar, clip, filesOf, rigWith, sharp } from './sets.js';

const FILES = {
  ...filesOf(PELOG, (hz, at) => [
    [`saron p${at + 1}`, bar(hz, { db: -10 - at })],
    [`saron p${at + 1} muted`, clip(sharp(hz, 40))],
  ]),
  ...filesOf(SLENDRO, (hz, at) =>
    [-6, -7, -20].map((db, take) => [`kempul${at + 1}_rr${take}`, bar(hz / 2 + take / 4, { db })]),
  ),
  'gong_f.ombak': bar(60),
  'gong_p.ombak': bar(60, { db: -25 }),
};

describe('ombak kits', () => {
  it('prints each kit with its keys, as a table or as JSON', async () => {
    const folder = folderWith(FILES);
    const kits = JSON.parse((await ombak(['kits', folder, '--json'])).stdout);
    expect(kits.map(({ name, keys }) => [name, keys.length])).toEqual([
      ['gamelan', 13],
      ['gong', 1],
      ['kempul', 5],
      ['saron p', 7],
    ]);
    expect(kits[3].keys[0]).toMatchObject({ pitch: 287.5, sounds: ['saron p1', 'saron p1 muted'] });
    expect((await ombak(['kits', folder])).stdout).toMatch(
      /^ +1 +287.5 +62 +\S+ +open: saron p1; muted: saron p1 muted$/m,
    );
  });

  it('writes SFZ files that play as the kits do', async () => {
    const found = await rigWith(FILES);
    const out = join(found.folder, '..', 'kits');
    expect((await ombak(['kits', found.folder, '--sfz', out])).code).toBe(0);
    expect(readdirSync(out)).toEqual(['gong.sfz', 'kempul.sfz', 'saron p.sfz', 'set.sfz']);
    const read = await rigWith({ 'other.ombak': bar(1000) });
    await read.bank.load(out);

    const strikes = [
      ...[62, 64, 66, 68, 71].map((note) => ['saron p', 'note', note]),
      ['saron p', 'index', 3, 'stroke', 'damped'],
      ...[1, 1, 1, 0.2].map((velocity) => ['kempul', 'index', 2, velocity]),
      ['gong', 'note', 40, 0.3],
    ];
    for (const strike of strikes) {
      const [wanted, got] = [found, read].map(({ hear }) => hear('/play', ...strike));
      expect(got.sounds, strike.join(' ')).toEqual(wanted.sounds);
      expect(Math.abs(got.db - wanted.db)).toBeLessThan(0.1);
      expect(Math.abs(cents(got.hz, wanted.hz))).toBeLessThan(1);
    }
  });

  it('never overwrites an SFZ file that was corrected', async () => {
    const [folder, out] = [folderWith(FILES), scratchFolder()];
    for (let run = 0; run < 2; run++) expect((await ombak(['kits', folder, '--sfz', out])).code).toBe(0);
    appendFileSync(join(out, 'gong.sfz'), '// mine');
    const { code, stderr } = await ombak(['kits', folder, '--sfz', out]);
    expect([code, stderr]).toEqual([1, expect.stringMatching(/will not overwrite .*gong.sfz/)]);
    expect(readFileSync(join(out, 'gong.sfz'), 'utf8')).toContain('// mine');
  });

  it('says what is wrong with a lone sound, an empty SFZ file and a name that SFZ cannot hold', async () => {
    const folder = folderWith({ 'a key=1.ombak': bar(300), 'empty.sfz': '// nothing' });
    for (const [args, message] of [
      [[join(folder, 'a key=1.ombak')], 'it is one sound'],
      [[join(folder, 'empty.sfz')], 'no <region>'],
      [[folder, '--sfz', scratchFolder()], 'SFZ cannot name the file'],
    ]) {
      expect(await ombak(['kits', ...args])).toMatchObject({
        code: 1,
        stderr: expect.stringContaining(message),
      });
    }
  });
});

it('ombak analyze takes an SFZ file as it does a folder', async () => {
  const folder = folderWith({
    'far/a.wav': strikeWav(300),
    'kits/kit.sfz': '<region> sample=..\\far\\a.wav <region> sample=../far/a.wav offset=800',
  });
  const out = join(scratchFolder(), 'out');
  expect((await ombak(['analyze', join(folder, 'kits', 'kit.sfz'), '-o', out])).code).toBe(0);
  expect(readdirSync(out)).toEqual(['a.ombak', 'a@800.ombak']);
});
