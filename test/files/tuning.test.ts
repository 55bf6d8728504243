import fc from 'fast-check';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { namedTuning } from '../../src/kit/tuning/named.js';
import { parseKeyboardMap, parseScale } from '../../src/kit/tuning/scala-files.js';
import { readScalaTuning, scalaTuning } from '../../src/kit/tuning/scala.js';
import type { Tuning } from '../../src/kit/tuning/tuning.js';
import { cents } from '../support/measure.js';
import { folderWith, resultOrRefusal } from './support.js';

const MIDDLE_C_HZ = 261.6255653;
const JUST = '! just.scl\n!\nJust pentatonic, à la gendèr\n 5\n!\n 9/8\n 5/4\n 3/2\n 5/3\n 2/1\n';
const WHITE_KEYS = '! size\n12\n0\n127\n60\n69\n440.0\n5\n! keys\n0\nx\n1\nx\n2\nx\nx\n3\nx\n4\n';
const keys = (from, to) => Array.from({ length: to - from + 1 }, (_, key) => from + key);

describe('the named tunings', () => {
  it.each([
    ['slendro', 60, [0, 231, 474, 717, 955, 1200]],
    ['pelog', 62, [0, 120, 270, 540, 670, 785, 950, 1200]],
  ])('%s has every degree within an octave of keys, and no dead key', (name, firstKey, degrees) => {
    const { noteHz } = namedTuning(name) as Tuning;
    const played = keys(firstKey, firstKey + 12).map((key) =>
      Math.round(cents(noteHz(key), noteHz(firstKey))),
    );
    expect([...new Set(played)]).toEqual(degrees);
    expect(noteHz(70)).toBeCloseTo(466.164, 3);
    for (const key of keys(0, 127))
      expect(Math.abs(cents(noteHz(key), MIDDLE_C_HZ) - 100 * (key - 60))).toBeLessThan(136);
  });

  it('12tet is at concert pitch', () => {
    const tuning = namedTuning('12-TET') as Tuning;
    expect(tuning.noteHz(60)).toBeCloseTo(MIDDLE_C_HZ, 6);
    expect(tuning.nearestHz(890)).toBeCloseTo(880, 9);
  });

  it('are found with accents and capitals', () => {
    expect(namedTuning('Pélog')).toBe(namedTuning('pelog'));
    expect(namedTuning('constructor')).toBeUndefined();
  });
});

describe('Scala scales', () => {
  it('lie one degree a key from middle C, in both directions', () => {
    const { noteHz } = scalaTuning(parseScale(JUST));
    const ratios = [5 / 6, 1, 9 / 8, 5 / 4, 3 / 2, 5 / 3, 2, 9 / 4];
    keys(59, 66).forEach((key, at) => expect(noteHz(key) / MIDDLE_C_HZ).toBeCloseTo(ratios[at], 8));
  });

  it.each([
    ['408.0', 408],
    ['408.', 408],
    ['-5.0', -5],
    ['2', 1200],
    ['10/20', -1200],
    ['4 / 1', 2400],
    ['100.0 cents', 100],
    ['2/1   E\\', 1200],
    ['\t700.0!fifth', 700],
  ])('read the pitch "%s"', (line, wanted) => {
    expect(parseScale(`one\n1\n${line}`).cents[0]).toBeCloseTo(wanted, 9);
  });

  it.each([
    ['an empty description', '!\n\n2\n3/2\n3\n', ''],
    ['a description that is a number', '1969\n2\n3/2\n3\n', '1969'],
    ['blank lines throughout', '\n!\n\n2 notes\n\n2\n\n3/2\n\n3\n\n', '2 notes'],
    ['remarks after the last note', 'tritave\n2\n3/2\n3\nmeasured in May\n', 'tritave'],
  ])('may have %s', (_, text, description) => {
    expect(parseScale(text)).toEqual({ description, cents: [cents(3, 2), cents(3, 1)] });
  });

  it.each([
    ['a\n2\n701,955\n2/1', 'line 3: expected cents such as 701.955'],
    ['a\n2\n! c\n3/2\n7\\12', 'line 5'],
    ['a\n1\n-3/2', 'line 3'],
    ['a\n1\n3/0', 'line 3'],
    ['a\n1\n3/2/1', 'line 3'],
    ['a\n1\n3 / 2.5', 'line 3'],
    ['a\n1\n1.5e3', 'line 3'],
    ['a\n3\n3/2\n2/1', 'line 2: 3 notes are announced, but 2 follow'],
    ['a\n701.955\n2/1', 'line 2: expected the number of notes'],
    ['a\n999999999', 'line 2: expected the number of notes, a whole number from 0 to 10000'],
    ['', 'line 1: the file ends before the number of notes'],
  ])('refuse %j with the line', (text, message) => {
    expect(() => parseScale(text)).toThrow(message);
  });
});

describe('Scala keyboard maps', () => {
  const mapped = (map) => scalaTuning(parseScale(JUST), parseKeyboardMap(map));

  it('put degrees on chosen keys, tuned from the reference note', () => {
    const hz = keys(57, 72)
      .map(mapped(WHITE_KEYS).noteHz)
      .map((each) => each && Math.round(each * 1000) / 1000);
    const _ = undefined;
    expect(hz).toEqual([220, _, _, 264, _, 297, _, 330, _, _, 396, _, 440, _, _, 528]);
  });

  it('repeat at the formal octave, and leave keys outside their range at the usual pitch', () => {
    const { noteHz } = mapped('2\n60\n68\n60\n60\n200\n3\n0\n1\n');
    [200, 225, 300, 337.5, 450].forEach((hz, at) => expect(noteHz(60 + at)).toBeCloseTo(hz, 9));
    expect(noteHz(69)).toBe(440);
  });

  it('are linear when their size is 0', () => {
    const { noteHz } = mapped('0\n0\n127\n60\n63\n300.0\n0\n');
    expect(noteHz(60)).toBeCloseTo(200, 9);
    expect(noteHz(65)).toBeCloseTo(400, 9);
  });

  it.each([
    [WHITE_KEYS.replace('69', '61'), 'line 6: the reference note 61 is not mapped'],
    [WHITE_KEYS.replace('440.0', '440,5'), 'line 7: expected a reference frequency'],
    [WHITE_KEYS.replace('\n3\n', '\nfifth\n'), 'line 17: expected x or a degree'],
    ['12\n0\n127\n', 'line 3: the file ends before the middle note'],
  ])('are refused with the line (%#)', (text, message) => {
    expect(() => parseKeyboardMap(text)).toThrow(message);
  });

  it('are read with their scale as Windows saves them, and a fault names its file', async () => {
    const folder = folderWith({
      'just.scl': Buffer.from(JUST.replaceAll('\n', '\r\n'), 'latin1'),
      'white.kbm': Buffer.from(`\ufeff${WHITE_KEYS.replaceAll('\n', '\t\r\n\r\n')}`, 'utf16le'),
    });
    const [scale, map] = [join(folder, 'just.scl'), join(folder, 'white.kbm')];
    expect((await readScalaTuning(scale, map)).noteHz(67)).toBeCloseTo(396, 9);
    await expect(readScalaTuning(scale, scale)).rejects.toThrow(`${scale}: line 3`);
  });

  it('give finite pitches or a refusal, whatever is typed into them', async () => {
    const odd = fc.constantFrom(
      '',
      'x',
      '!',
      '0',
      '-1',
      '0.0',
      '-0.',
      '1/1',
      '10000',
      '9'.repeat(400),
      `${'9'.repeat(305)}.`,
    );
    const changed = (text) =>
      fc
        .array(
          fc.tuple(fc.nat(text.split('\n').length), fc.oneof(odd, odd, fc.nat(130).map(String), fc.string())),
          { maxLength: 3 },
        )
        .map((changes) => Object.assign(text.split('\n'), Object.fromEntries(changes)).join('\n'));
    await fc.assert(
      fc.asyncProperty(changed(JUST), changed(WHITE_KEYS), async (scale, map) => {
        const tuning = await resultOrRefusal(() => scalaTuning(parseScale(scale), parseKeyboardMap(map)));
        const pitches = tuning ? [tuning.nearestHz(300), ...keys(0, 127).map(tuning.noteHz)] : [];
        expect(pitches.every((hz) => hz === undefined || (hz > 0 && hz < Infinity))).toBe(true);
      }),
      { numRuns: 1000 },
    );
  });
});
