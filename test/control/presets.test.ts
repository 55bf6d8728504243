import fc from 'fast-check';
import { copyFileSync, mkdirSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readLines } from '../../server/control/lines.js';
import { parsePreset } from '../../server/control/presets/preset-file.js';
import { parseScore } from '../../server/control/score/score.js';
import { formatMessage } from '../../server/osc/message.js';
import { OmbakError } from '../../src/errors.js';
import { packagePath } from '../../src/io/package-path.js';
import { scratchFolder } from '../support/cli.js';
import { cents, strongestHz } from '../support/measure.js';
import { RATE, makeRig } from './rig.js';

function putPreset({ home }, content) {
  mkdirSync(join(home, 'presets'), { recursive: true });
  writeFileSync(join(home, 'presets', 'p.preset'), content);
}

describe('presets', () => {
  it('bring the whole state back on a fresh server, from a folder that was moved', async () => {
    const home = join(scratchFolder(), 'show');
    const first = await makeRig({ home, load: false });
    await first.finish('/load', first.sounds);
    await first.finish('/load', 'tone.ombak', 'gendèr "2"');
    writeFileSync(join(first.sounds, 'a b.scl'), 'x\n1\n2/1\n');
    for (const sent of [
      ['/part/16/sound', 'gendèr "2"'],
      ['/part/2/target', 'bars'],
      ['/part/3/tuning', 'a b.scl'],
      ['/part/4/track/2/detune', -5],
      ['/master/gain', 0.1],
    ])
      first.send(...sent);
    first.send('/part/5/{stretch,pan,freeze,filter-center}/norm', 0.7);
    expect(await first.finish('/preset/save', 'intro')).toEqual([['/preset/list', 'intro']]);
    expect(readdirSync(join(home, 'presets'))).toEqual(['intro.preset']);

    renameSync(home, `${home}2`);
    const second = await makeRig({ home: `${home}2`, load: false });
    second.send('/part/9/pitch', 5);
    await second.finish('/preset/recall', 'intro');
    const state = (rig) => rig.send('/dump').map((heard) => heard.join(' ').replace(rig.home, ''));
    expect(state(second)).toEqual(state(first));
  });

  it('glide, and can be recalled the moment they are saved', async () => {
    const rig = await makeRig();
    rig.send('/preset/save', 1);
    rig.send('/part/1/pitch', 12);
    rig.send('/part/1/strike');
    rig.listen(0.1);
    expect(rig.send('/preset/recall', 1, 2)).toEqual([]);
    const halfwayHz = strongestHz(rig.listen(1.025).subarray(0.975 * RATE), RATE);
    expect(Math.abs(cents(halfwayHz, 440) - 600)).toBeLessThan(5);
    await rig.connection.settled();
  });

  it('throw their switches at once, however long the glide', async () => {
    const rig = await makeRig();
    putPreset(rig, 'ombak-preset 1\n/part/1/freeze 1\n');
    rig.send('/part/1/strike');
    rig.listen(1);
    rig.send('/preset/recall', 'p', 10);
    rig.listen(1);
    // One second into a sound of four.
    expect(rig.engine.voices()[0].position).toBeCloseTo(0.25, 2);
  });

  it.each([1, 2])('of version %i still open', async (version) => {
    const rig = await makeRig({ load: false });
    putPreset(rig, '');
    copyFileSync(
      packagePath(`test/fixtures/version-${version}.preset`),
      join(rig.home, 'presets', 'p.preset'),
    );
    await rig.finish('/preset/recall', 'p');
    rig.send('/part/1/note', 57);
    expect(Math.abs(cents(rig.pitchHz(), 440))).toBeLessThan(1);
    expect(
      ['/part/2/target', '/master/gain', '/part/2/track/2/solo'].flatMap((address) =>
        rig.dispatcher.read(address),
      ),
    ).toEqual(['ji', 0.5, 1]);
  });

  it.each([
    ['UTF-8 with a mark', (text) => Buffer.from(`\ufeff${text}`)],
    ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['Latin-1', (text) => Buffer.from(text, 'latin1')],
  ])('open in %s, with CRLF, tabs, comments and blank lines', async (_, encode) => {
    const rig = await makeRig();
    await rig.finish('/load', 'tone.ombak', 'gendèr');
    putPreset(rig, encode('# mine\r\n\r\nombak-preset 1\r\n\t/part/2/sound\tgendèr  # soft\r\n'));
    rig.send('/preset/recall', 'p');
    expect(rig.dispatcher.read('/part/2/sound')).toEqual(['gendèr']);
  });

  it.each([
    ['/part/1/pitch 3', 'line 1: expected "ombak-preset 1"'],
    ['ombak-preset 3', 'line 1: version 3 needs a newer Ombak'],
    [
      'ombak-preset 1\n/part/1/pitch 3\n\n/part/1/gain 0,5',
      'line 4: /part/1/gain: VALUE must be a number from 0 to 4, not "0,5"; write decimals with a point',
    ],
    ['ombak-preset 1\n/part/1/pitch 3\n/part/9/sound gone', 'line 3: no sound or kit "gone"'],
    ['ombak-preset 1\n/part/1/pitch 3\n/record/start', 'line 3: "/record/start" is not a part of the state'],
    ['ombak-preset 1\n/load ../../x\n/part/1/sound x', 'outside the folders'],
  ])('with a bad line change nothing: %j', async (text, cause) => {
    const rig = await makeRig();
    putPreset(rig, text);
    const before = rig.send('/dump');
    expect(await rig.finish('/preset/recall', 'p')).toEqual([
      ['/error', '/preset/recall', expect.stringContaining(cause)],
    ]);
    expect(rig.send('/dump')).toEqual(before);
  });

  it('say so when they cannot be written', async () => {
    const rig = await makeRig();
    writeFileSync(join(rig.home, 'presets'), 'a file in the place of the folder');
    expect((await rig.finish('/preset/save', 'p'))[0][2]).toMatch(/cannot write .*p\.preset/);
  });
});

describe('the text of scores and presets', () => {
  it('keeps any name', () => {
    const name = fc.string({ unit: fc.constantFrom(...'a1 "\'#;“”‘’\\é\t−') });
    fc.assert(
      fc.property(fc.array(name), (args) => {
        expect(readLines(formatMessage({ address: '/a', args }))[0].words).toEqual(['/a', ...args]);
      }),
      { numRuns: 500 },
    );
  });

  it('is read, or refused with its line', () => {
    const word = fc.oneof(
      fc.constantFrom(
        '\n',
        '\n0',
        '\n/part/1/pitch',
        '\n/load',
        '/play',
        '\n/part/1/tuning',
        '1',
        '-1e999',
        '"',
        '#',
        'method',
        ...'\nsound \nkit \ninstrument \ntake options from sfz { %0A %ff'.split(' '),
      ),
      fc.string(),
    );
    fc.assert(
      fc.property(fc.array(word), (words) => {
        for (const parse of [
          () => parseScore(`0 /play ${words.join(' ')}`),
          ...[1, 2].map((version) => () => parsePreset(`ombak-preset ${version}\n${words.join(' ')}`, '.')),
        ]) {
          try {
            parse();
          } catch (error) {
            expect(error).toBeInstanceOf(OmbakError);
            expect(error.message).toMatch(/^line \d+: /);
          }
        }
      }),
      { numRuns: 500 },
    );
  });
});
