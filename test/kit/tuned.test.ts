import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { chooseSound, namedTuning } from '../../src/index.js';
import { fitToTuning } from '../../src/kit/tuning/fit.js';
import { folderWith } from '../files/support.js';
import { cents } from '../support/measure.js';
import { PELOG, SELISIR, SOLFEGE, bar, filesOf, rigWith, sharp } from './sets.js';

const pemade = (name, pitches) => filesOf(pitches, (hz, at) => (hz ? [[name(at), bar(hz)]] : []));
const offTuning = (hz, name) => Math.abs(cents(hz, namedTuning(name).nearestHz(hz)));

describe('under a named tuning', () => {
  it.each(['slendro', 'selisir', 'pelog', '12tet'])(
    'seven pelog bars are seven rising pitches of %s',
    async (name) => {
      const { send, hear } = await rigWith(pemade((at) => `saron${at}`, PELOG));
      send('/part/1/tuning', name);
      // The last two pads lie beyond the kit.
      const heard = Array.from({ length: 9 }, (_, at) => hear('/part/1/index', at + 1).hz);
      for (const hz of heard) expect(offTuning(hz, name)).toBeLessThan(1);
      for (let at = 1; at < 7; at++) expect(cents(heard[at], heard[at - 1])).toBeGreaterThan(90);
    },
  );

  it('ringing bars move apart too', async () => {
    const rig = await rigWith(pemade((at) => `saron${at}`, PELOG));
    rig.send('/part/1/tuning', 'slendro');
    const wanted = rig.hear('/part/1/index', 7).hz;
    rig.send('/part/1/tuning', 'measured');
    rig.hear('/part/1/index', 7);
    rig.send('/part/1/tuning', 'slendro');
    expect(cents(rig.pitchHz(), wanted)).toBeCloseTo(0, 0);
  });

  it("the library's chooseSound keeps them apart as well", () => {
    const kit = PELOG.map((pitchHz, at) => ({ name: `${at}`, pitchHz, levelDb: 0 }));
    const notes = PELOG.map(
      (hz, at) =>
        cents(hz, 100) + 100 * chooseSound(kit, namedTuning('slendro'), { index: at + 1 }).semitones,
    );
    expect(new Set(notes.map(Math.round)).size).toBe(7);
  });

  it('keys move no further than in the best of all rising choices', () => {
    const grid = { nearestHz: (hz) => 100 * 2 ** (Math.round(cents(hz, 100) / 200) / 6) };
    const best = (rest, from) =>
      rest.length === 0
        ? 0
        : Math.min(
            Infinity,
            ...Array.from(
              { length: 10 - from },
              (_, up) => (rest[0] - 200 * (from + up)) ** 2 + best(rest.slice(1), from + up + 1),
            ),
          );
    fc.assert(
      fc.property(fc.uniqueArray(fc.nat(900), { minLength: 1, maxLength: 5 }), (some) => {
        const wanted = some.sort((a, b) => a - b);
        const fitted = fitToTuning(
          wanted.map((one) => sharp(100, one)),
          grid,
        ).map((hz) => cents(hz, 100));
        expect(fitted.reduce((sum, one, at) => sum + (one - wanted[at]) ** 2, 0)).toBeCloseTo(
          best(wanted, -4),
          3,
        );
      }),
    );
  });
});

it('as recorded, two bars nearest to one MIDI note each have a note', async () => {
  const pitches = [60, 62.1, 62.6, 63.2, 67].map((note) => sharp(440, 100 * (note - 69)));
  const { hear } = await rigWith(pemade((at) => `saron${at}`, pitches));
  const reached = new Set(
    [60, 61, 62, 63, 64, 65, 66, 67].flatMap((note) => hear('/part/1/note', note).sounds),
  );
  expect(reached.size).toBe(5);
});

describe('a Balinese pair', () => {
  const UPPER = SELISIR.map((hz, at) => hz + 7 + (at % 3) / 2);
  const beats = ({ hear }, kind, values) =>
    values.map((value) => hear(`/part/2/${kind}`, value).hz - hear(`/part/1/${kind}`, value).hz);

  it.each([
    ['words', (at) => `PEMADE_${SOLFEGE[at]}_UMBANG`, (at) => `PEMADE_${SOLFEGE[at]}_ISEP`],
    ['low and high', (at) => `pemade low ${at + 1}`, (at) => `pemade high ${at + 1}`],
    ['a number', (at) => `pemade1_${SOLFEGE[at]}`, (at) => `pemade2_${SOLFEGE[at]}`],
  ])('told apart by %s keeps its beat in selisir', async (_, lower, upper) => {
    const rig = await rigWith({ ...pemade(lower, SELISIR), ...pemade(upper, UPPER) });
    rig.send('/tuning', 'selisir');
    const pads = SELISIR.map((_, at) => at + 1);
    expect(beats(rig, 'index', pads).map(Math.abs)).toEqual(
      UPPER.map((hz, at) => expect.closeTo(hz - SELISIR[at], 1)),
    );
    for (const beat of beats(rig, 'note', [63, 68, 75, 85]))
      expect(Math.abs(Math.abs(beat) - 7.5)).toBeLessThan(0.6);
    expect(
      Math.min(...[1, 2].map((part) => offTuning(rig.hear(`/part/${part}/index`, 3).hz, 'selisir'))),
    ).toBeLessThan(1);
  });

  it('is found across two loads and with a key missing, and a note strikes the same key of both', async () => {
    const rig = await rigWith(
      pemade(
        (at) => `a${at}`,
        SELISIR.map((hz) => hz / 2),
      ),
    );
    await rig.bank.load(
      folderWith(
        pemade(
          (at) => `b${at}`,
          SELISIR.map((hz, at) => at !== 8 && hz / 2 + 7),
        ),
        'isep',
      ),
    );
    rig.send('/part/2/sound', 'isep');
    for (const tuning of ['measured', 'slendro']) {
      rig.send('/tuning', tuning);
      expect(beats(rig, 'note', [50, 51, 52, 54, 56, 57, 61])).toEqual(Array(7).fill(expect.closeTo(7, 0)));
    }
  });

  it('is not two instruments that are merely out of tune', async () => {
    const rig = await rigWith({
      ...pemade((at) => `saron${at}`, PELOG),
      ...pemade(
        (at) => `gender${at}`,
        PELOG.map((hz) => sharp(hz, 25)),
      ),
    });
    rig.send('/tuning', 'pelog');
    expect(beats(rig, 'index', [1, 4, 7])).toEqual(Array(3).fill(expect.closeTo(0, 1)));
  });
});

it('selisir has the five tones of Pagan Kelod, with dang on B flat', () => {
  const notes = Array.from({ length: 13 }, (_, at) =>
    Math.round(cents(namedTuning('Selisir').noteHz(70 + at), 466.164)),
  );
  expect([...new Set(notes)].map((note) => (note + 810) % 1200)).toEqual([810, 0, 110, 350, 650, 810]);
});
