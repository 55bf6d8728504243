import { rmSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { readFileName } from '../../src/kit/find/file-name.js';
import { findInstruments } from '../../src/kit/find/instruments.js';
import { findKeys } from '../../src/kit/find/keys.js';
import { folderWith } from '../files/support.js';
import { PELOG, SELISIR, SLENDRO, SOLFEGE, bar, clip, filesOf, rigWith, sharp } from './sets.js';

const scale = (pitches, name, options = {}) => filesOf(pitches, (hz, at) => [[name(at), bar(hz, options)]]);
const keyCounts = ({ bank }) =>
  Object.fromEntries(bank.kitNames().map((name) => [name, bank.playableKit(name).keys.length]));
const pitchesOf = ({ bank }, name = 'set') => bank.playableKit(name).keys.map(({ pitchHz }) => pitchHz);
const near = (pitches) => pitches.map((hz) => expect.closeTo(hz, 0));

describe('a folder with two tunings', () => {
  it.each([
    ['SDPL', 'SDSL', (at) => `SDPL${at + 1}`, (at) => `SDSL${at + 1}`],
    ['saron p', 'saron s', (at) => `saron p${at + 1}`, (at) => `saron s${at + 1}`],
    ['saron-p', 'saron-s', (at) => `saron${at + 1}p`, (at) => `saron${at + 1}s`],
    ['pelog', 'slendro', (at) => `${at + 1}_pelog`, (at) => `${at + 1}_slendro`],
    ['demung', 'saron', (at) => `0${at + 1}demung${at + 1}`, (at) => `${at + 10}saron${at + 1}`],
    ['saron1', 'saron2', (at) => `saron1_${at + 1}`, (at) => `saron2_${at + 1}`],
    ['set-1', 'set-2', (at) => `00${at + 1}`, (at) => `0${at + 8}`],
  ])('has the kits %s and %s beside its own', async (pelog, slendro, pelogName, slendroName) => {
    const other = {
      partials: [
        [2.6, -12],
        [4.9, -20],
      ],
    };
    const rig = await rigWith({ ...scale(PELOG, pelogName), ...scale(SLENDRO, slendroName, other) });
    expect(keyCounts(rig)).toEqual({ set: 12, [pelog]: 7, [slendro]: 5 });
    expect([pitchesOf(rig, pelog), pitchesOf(rig, slendro)]).toEqual([near(PELOG), near(SLENDRO)]);
  });

  it('has two kits where the keys are named by notes', async () => {
    const byNote = (stem, pitches, notes) => scale(pitches, (at) => `${stem} ${notes[at]}4`);
    const rig = await rigWith({
      ...byNote('bonang', PELOG, ['D', 'Eb', 'F', 'G', 'Ab', 'A', 'B']),
      ...byNote('saron', SLENDRO, 'CDEGA'),
    });
    expect(keyCounts(rig)).toEqual({ set: 12, bonang: 7, saron: 5 });
  });

  it("does not take a drum for a damped key because both begin with the maker's name", async () => {
    const drum = {
      'GK_KENDANG_PAK.ombak': clip(335),
      'GK_KENDANG_DAG.ombak': bar(90, { ring: 0.4 }),
      'GK_KEMPLI_MUTED.ombak': clip(420),
    };
    const rig = await rigWith({ ...scale(SELISIR, (at) => `GK_PEMADE_${SOLFEGE[at]}`), ...drum });
    expect(keyCounts(rig)).toEqual({ set: 13, GK_PEMADE: 10, GK_KENDANG: 2, GK_KEMPLI: 1 });
  });

  it('is sorted in the same way when it is uploaded file by file', async () => {
    const { bank } = await rigWith({ 'other.ombak': bar(90) });
    const upload = (name, hz) => bank.addBytes(name, bar(hz), { kit: 'mine' });
    for (const [at, hz] of PELOG.entries()) await upload(`SDPL${at}`, hz);
    for (const [at, hz] of SLENDRO.entries()) await upload(`SDSL${at}`, hz);
    expect(keyCounts({ bank })).toEqual({ set: 1, mine: 12, SDPL: 7, SDSL: 5 });
    expect(bank.kitMaker.instrumentOf('mine', 'SDSL2')).toBe('SDSL');
  });

  it('starts a part on each, and still has a pad for every sound in its own kit', async () => {
    const takes = filesOf(SLENDRO, (hz, at) => [
      [`SDSL${at + 1}f`, bar(hz)],
      [`SDSL${at + 1}p`, bar(hz + 0.5, { db: -24 })],
    ]);
    const rig = await rigWith({ ...scale(PELOG, (at) => `SDPL${at + 1}`), ...takes });
    expect([1, 2, 3].map((part) => rig.send(`/part/${part}/sound`)[0][1])).toEqual(['SDPL', 'SDSL', '']);
    const pads = [1, 2, 3].map((index) => rig.hear('/play', 'set', 'index', index).sounds[0]);
    expect(pads).toEqual(['SDSL1f', 'SDSL1p', 'SDPL1']);
  });

  it('leaves a name to the folder or sound that has it, whichever is loaded first', async () => {
    const files = {
      ...scale(PELOG, (at) => `saron${at}`),
      ...scale(SLENDRO, (at) => `gender${at}`),
      'gender.ombak': bar(90),
    };
    const rig = await rigWith(files);
    await rig.bank.load(folderWith({ 'one.ombak': bar(700) }, 'saron'));
    expect(keyCounts(rig)).toMatchObject({ saron: 1, 'set/saron': 7, 'set/gender': 6 });
  });
});

describe('one instrument stays one kit', () => {
  const NOTES = ['D4', 'E4', 'G#4', 'A4', 'Db5', 'D5', 'E5', 'G#5', 'A5', 'Db6'];
  it.each([
    ['solfège', (at) => `PEMADE_${SOLFEGE[at]}`],
    ['solfège alone', (at) => ['Dong', 'Deng', 'Dung', 'Dang', 'Ding'][at % 5] + "'".repeat(at / 5)],
    ['octave marks', (at) => `GBPL${'23561'[at % 5]}${['l', '', 'h'][Math.floor((at + 1) / 5)]}`],
    ['note names', (at) => `Gangsa ${NOTES[at]}`],
    [
      'words that are not known',
      (at) => `calung_${['satu', 'dua', 'tiga', 'empat', 'lima'][at % 5]}_${Math.floor(at / 5)}`,
    ],
    ['no common word', (at) => `${'qrstuvwxyz'[at]}bar`],
  ])('with keys named by %s', async (_, name) => {
    const rig = await rigWith(scale(SELISIR, name));
    expect(keyCounts(rig)).toEqual({ set: 10 });
    expect(pitchesOf(rig)).toEqual(near(SELISIR));
  });

  it.each([
    ['%_OPEN', '%_MUTED'],
    ['%', '% 2'],
    ['%low', '%lowshort'],
    ['%_lepas', '%_pegang'],
    ['open/%', 'muted/% b'],
  ])('with open takes named %s and sharp clips named %s', async (open, damped) => {
    const named = (pattern, at) => pattern.replace('%', `PEMADE_${SOLFEGE[at]}`);
    const rig = await rigWith(
      filesOf(SELISIR, (hz, at) => [
        [named(open, at), bar(hz)],
        [named(damped, at), clip(sharp(hz, 50))],
      ]),
    );
    const sound = (pattern, at) => named(pattern, at).replace(/.*\//, '');
    expect(rig.keysOf('set')).toEqual(SELISIR.map((_, at) => [sound(open, at), sound(damped, at)]));
    expect(pitchesOf(rig)).toEqual(near(SELISIR));
    expect(rig.send('/part/2/sound')).toEqual([['/part/2/sound', '']]);
  });

  it('with further takes under a longer name', async () => {
    const rig = await rigWith({
      ...scale(PELOG, (at) => `saron ${at}`),
      ...scale(PELOG, (at) => `saron ${at} again`),
    });
    expect(keyCounts(rig)).toEqual({ set: 7 });
  });

  it('when its loud takes are a little sharp', async () => {
    const rig = await rigWith(
      filesOf(PELOG, (hz, at) => [
        [`saron${at}a`, bar(hz, { db: -24 })],
        [`saron${at}b`, bar(hz + 3)],
      ]),
    );
    expect(keyCounts(rig)).toEqual({ set: 7 });
  });

  it('when its high keys ring far shorter than their lower octaves', async () => {
    const rig = await rigWith(
      filesOf(SLENDRO, (hz, at) => [
        [`G${at}`, bar(hz, { ring: 1.2 })],
        [`G${at}h`, bar(2 * hz, { ring: 0.2 })],
      ]),
    );
    expect(keyCounts(rig)).toEqual({ set: 10 });
  });

  it('and two drum strokes of one pitch stay two keys, at their own levels', async () => {
    const rig = await rigWith({
      'tak.ombak': bar(200, { ring: 0.4, db: -30, partials: [[1.6, -3]] }),
      'dhah.ombak': bar(202, { ring: 0.4, db: -40, partials: [[2.3, -3]] }),
    });
    const [tak, dhah] = [1, 2].map((index) => rig.hear('/part/1/index', index).db);
    expect(tak - dhah).toBeCloseTo(10, 0);
  });
});

describe('a pitch that was misread', () => {
  const GENDER = SLENDRO.flatMap((hz) => [hz / 2, hz, 2 * hz]).sort((a, b) => a - b);
  const name = (at) => `gender${'12356'[at % 5]}${['l', '', 'h'][Math.floor(at / 5)]}`;

  it('is taken from the overtone and the thump back to where the names put it', async () => {
    const misread = {
      1: { partials: [[5.3, 3]], pitchHz: 5.3 * GENDER[1] },
      13: { partials: [[100 / GENDER[13], 9]], pitchHz: 100 },
      14: { partials: [[100 / GENDER[14], 9]], pitchHz: 100 },
    };
    const rig = await rigWith(filesOf(GENDER, (hz, at) => [[name(at), bar(hz, misread[at])]]));
    expect(pitchesOf(rig)).toEqual(near(GENDER));
  });

  it('is corrected by the other take of its gong', async () => {
    const kempul = (hz, options) =>
      bar(hz, {
        partials: [
          [0.5, -8],
          [2.9, -15],
        ],
        ...options,
      });
    const rig = await rigWith(
      filesOf([196, 224, 261], (hz, at) => [
        [`kempul${at}f`, kempul(hz, {})],
        [`kempul${at}p`, kempul(hz, { db: -22, pitchHz: at === 1 ? hz / 2 : hz })],
      ]),
    );
    expect(pitchesOf(rig)).toEqual(near([196, 224, 261]));
  });

  it('does not make a key of a clip whose name is only a number', async () => {
    const overtone = { partials: [[2.76, 6]] };
    const rig = await rigWith(
      filesOf(SLENDRO, (hz, at) => [
        [`${2 * at}`, bar(hz)],
        [`${2 * at + 1}`, clip(hz, { ...overtone, pitchHz: 2.76 * hz })],
      ]),
    );
    expect(rig.keysOf('set')).toEqual(SLENDRO.map((_, at) => [`${2 * at}`, `${2 * at + 1}`]));
  });

  it('does not move a low clip to the next key, unless the numbers only count the clips', async () => {
    const low = PELOG.map((hz) => hz / 2);
    const named = await rigWith(
      filesOf(low, (hz, at) => [
        [`jegog${at}`, bar(hz)],
        [`jegog${at}_muted`, clip(hz + 9)],
      ]),
    );
    expect(named.keysOf('set')).toEqual(low.map((_, at) => [`jegog${at}`, `jegog${at}_muted`]));
    const counted = await rigWith(
      filesOf(SLENDRO, (hz, at) => [
        [`bar${at}`, bar(hz)],
        [`bar_muted_${4 - at}`, clip(hz)],
      ]),
    );
    expect(counted.keysOf('set')).toEqual(SLENDRO.map((_, at) => [`bar${at}`, `bar_muted_${4 - at}`]));
  });

  it('is not invented for a set whose degree 1 lies above its 6', async () => {
    const pitches = [261, 151, 172, 196, 224, 243];
    const rig = await rigWith(
      filesOf(pitches, (hz, at) => [[`kempul${'123567'[at]}`, bar(hz, { partials: [[0.5, -8]] })]]),
    );
    expect(pitchesOf(rig)).toEqual(near(pitches.toSorted((a, b) => a - b)));
  });
});

describe('kits follow their sounds', () => {
  it('when the files of one instrument are gone at the next load', async () => {
    const rig = await rigWith({
      ...scale(PELOG, (at) => `SDPL${at}`),
      ...scale(SLENDRO, (at) => `SDSL${at}`),
    });
    for (const at of SLENDRO.keys()) rmSync(join(rig.folder, `SDSL${at}.ombak`));
    await rig.finish('/load', rig.folder);
    expect(keyCounts(rig)).toEqual({ set: 7 });
  });

  it('through a reload, a replacement and a free', async () => {
    const rig = await rigWith({
      ...scale(PELOG, (at) => `SDPL${at + 1}`),
      ...scale(SLENDRO, (at) => `SDSL${at + 1}`),
    });
    await rig.finish('/load', rig.folder);
    expect(keyCounts(rig)).toEqual({ set: 12, SDPL: 7, SDSL: 5 });
    await rig.bank.load(join(folderWith({ 'new.ombak': bar(560) }), 'new.ombak'), { name: 'SDPL1' });
    expect(rig.hear('/part/1/index', 7).hz).toBeCloseTo(560, 0);
    rig.send('/free', 'SDSL');
    expect(keyCounts(rig)).toEqual({ set: 7, SDPL: 7 });
  });
});

it('puts every recording in exactly one key, whatever the names and pitches', () => {
  const words = fc.constantFrom(
    ..."saron 1 2 03 p f l hh ding dong muted rr _ - A# é , ' 一".split(' '),
    ' ',
  );
  const take = fc.record({
    name: fc.array(words, { maxLength: 5 }).map((some) => some.join('')),
    pitchHz: fc.constantFrom(0, 100, ...PELOG, ...SLENDRO, 574),
    levelDb: fc.constantFrom(-200, -30, -12),
    ringSeconds: fc.constantFrom(0, 0.1, 3),
  });
  fc.assert(
    fc.property(fc.array(take, { minLength: 1, maxLength: 30, size: 'max' }), (recorded) => {
      const takes = recorded.map((one, at) => ({
        ...one,
        sound: `${at}`,
        fileName: readFileName(one.name),
        partials: [one.pitchHz, 287].map((hz) => ({ hz, levelDb: 0 })),
      }));
      const keys = findInstruments(takes).flatMap(({ members }) =>
        findKeys(members.map(({ sound }) => takes[sound])),
      );
      const placed = keys.flatMap(({ open, damped }) =>
        [...open, ...damped].map(({ sound }) => Number(sound)),
      );
      expect(placed.sort((a, b) => a - b)).toEqual([...takes.keys()]);
    }),
    { numRuns: 300 },
  );
});
