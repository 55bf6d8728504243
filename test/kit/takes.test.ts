import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { RATE } from '../control/rig.js';
import { amplitudeAt, cents, decibels, peak, rms } from '../support/measure.js';
import { PELOG, SELISIR, SOLFEGE, bar, clip, filesOf, rigWith, sharp } from './sets.js';

const BALINESE = filesOf(SELISIR, (hz, at) => [
  [`PEMADE_${SOLFEGE[at]}`, bar(hz)],
  [`PEMADE_${SOLFEGE[at]}_MUTED1`, clip(sharp(hz, 50), { db: -6 })],
  [`PEMADE_${SOLFEGE[at]}_MUTED2`, clip(sharp(hz, 20), { db: -7 })],
]);
const SARON = filesOf(PELOG, (hz, at) => [[`saron${at + 1}`, bar(hz)]]);
const spread = (values) => Math.max(...values) - Math.min(...values);

describe('velocity', () => {
  it('never picks a damped clip, by pad, note or frequency', async () => {
    const { hear } = await rigWith(BALINESE);
    for (const velocity of [0.05, 0.4, 0.7, 1]) {
      const heard = [
        ['index', 2],
        ['note', 64],
        ['freq', 340],
      ].map((key) => hear('/play', 'set', ...key, velocity).sounds);
      expect(heard.flat()).toEqual(Array(3).fill('PEMADE_DENG1'));
    }
  });

  it('goes from the soft take to the loud with no step in level or pitch', async () => {
    const takes = { 'a.ombak': [-32, -15], 'b.ombak': [-20, 0], 'c.ombak': [-8, 20] };
    const files = Object.entries(takes).map(([name, [db, off]]) => [
      `kenong5${name}`,
      bar(sharp(400, off), { db, partials: [] }),
    ]);
    const { hear } = await rigWith(Object.fromEntries(files));
    const velocities = [0.1, 0.32, 0.35, 0.66, 0.68, 1];
    const heard = velocities.map((velocity) => hear('/part/1/pad/1', velocity));
    expect(heard.map(({ sounds }) => sounds[0].at(-1)).join('')).toBe('aabbcc');
    expect(spread(heard.map(({ db }, at) => db - decibels(velocities[at])))).toBeLessThan(0.2);
    for (const { hz } of heard) expect(cents(hz, 400)).toBeCloseTo(0, 0);
  });

  it('follows the names where the files were normalised', async () => {
    const { hear } = await rigWith({
      'gong_hard.ombak': bar(90, { db: -7 }),
      'gong_soft.ombak': bar(90, { db: -6 }),
    });
    expect([0.3, 0.3, 1, 1].flatMap((velocity) => hear('/part/1/strike', velocity).sounds)).toEqual([
      'gong_soft',
      'gong_soft',
      'gong_hard',
      'gong_hard',
    ]);
  });

  it.each([
    ['v1', 'v2', 'v3'],
    ['c', 'a', 'b'],
  ])('follows numbered layers, or else brightness, in normalised files: %s', async (...names) => {
    const take = (at) => bar(300, { db: -6 - 2 * at, partials: [[2.76, -36 + 15 * at]] });
    const { hear } = await rigWith(
      Object.fromEntries(names.map((name, at) => [`saron1_${name}.ombak`, take(at)])),
    );
    expect([0.2, 0.5, 1].flatMap((velocity) => hear('/part/1/strike', velocity).sounds)).toEqual(
      names.map((name) => `saron1_${name}`),
    );
  });

  it('leaves equal takes to alternate, in each part by itself', async () => {
    const { hear, send } = await rigWith(
      filesOf([-12, -13, -14], (db, at) => [[`pot_v${at + 1}`, bar(300, { db })]]),
    );
    send('/part/2/sound', 'set');
    const turns = [1, 2, 1, 2, 1, 1].map((part, at) =>
      hear(`/part/${part}/strike`, at % 2 ? 0.2 : 1).sounds[0].at(-1),
    );
    expect(turns.join('')).toBe('112231');
  });
});

describe('a stroke', () => {
  it('is asked for with a strike or for the part, and its takes alternate in tune', async () => {
    const { hear, send } = await rigWith(BALINESE);
    const first = hear('/play', 'set', 'index', 1, 'stroke', 'damped');
    expect(hear('/part/1/index', 1).sounds).toEqual(['PEMADE_DONG1']);
    send('/part/1/stroke', 'Muted');
    const second = hear('/part/1/index', 1);
    expect([...first.sounds, ...second.sounds].sort()).toEqual([
      'PEMADE_DONG1_MUTED1',
      'PEMADE_DONG1_MUTED2',
    ]);
    for (const { hz } of [first, second]) expect(Math.abs(cents(hz, SELISIR[0]))).toBeLessThan(5);
    expect(hear('/dirt/play', 's', 'set', 'n', 1, 'stroke', 'open').sounds).toEqual(['PEMADE_DENG1']);
  });

  it('is made by hand on a key that was only recorded open', async () => {
    const { hearFor } = await rigWith(SARON);
    const [open, damped] = ['open', 'damped'].map(
      (stroke) => hearFor(0.3, '/play', 'set', 'stroke', stroke).left,
    );
    expect(peak(damped)).toBeCloseTo(peak(open), 4);
    expect(decibels(rms(damped.subarray(0.2 * RATE)) / rms(open.subarray(0.2 * RATE)))).toBeLessThan(-60);
  });

  it('is refused if no kit has it, and is kept in a preset', async () => {
    const { send, finish, home } = await rigWith(BALINESE);
    expect(send('/part/1/stroke', 'dampd')).toEqual([
      ['/error', '/part/1/stroke', 'no kit has the stroke "dampd"; did you mean damped?'],
    ]);
    send('/part/1/stroke', 'damped');
    await finish('/preset/save', 'dry');
    expect(readFileSync(join(home, 'presets', 'dry.preset'), 'utf8')).toContain('/part/1/stroke damped');
    send('/part/1/stroke', 'open');
    await finish('/preset/recall', 'dry');
    expect(send('/part/1/stroke')).toEqual([['/part/1/stroke', 'damped']]);
  });
});

describe('levels', () => {
  it('are even up a scale, and between the instruments of a folder', async () => {
    const uneven = (stem, db) =>
      filesOf(PELOG, (hz, at) => [[`${stem}${at}`, bar(hz * (db < -10 ? 1 : 2), { db: db - 4 * (at % 3) })]]);
    const { hear } = await rigWith({ ...uneven('loud_saron', -1), ...uneven('gender', -21) });
    const levels = [1, 2].flatMap((part) => PELOG.map((_, at) => hear(`/part/${part}/index`, at + 1).db));
    expect(spread(levels)).toBeLessThan(0.3);
  });

  it('are even for keys that are named by words', async () => {
    const names = ['uno', 'dos', 'tres', 'cuatro', 'cinco', 'seis', 'siete'];
    const { hear } = await rigWith(
      filesOf(PELOG, (hz, at) => [[`demung_${names[at]}`, bar(hz, { db: -10 - 6 * (at % 3) })]]),
    );
    expect(spread(PELOG.map((_, at) => hear('/part/1/index', at + 1).db))).toBeLessThan(0.3);
  });

  it('are not raised for a quiet folder, nor changed for a sound struck by its name', async () => {
    const quiet = await rigWith(filesOf(PELOG, (hz, at) => [[`s${at}`, bar(hz, { db: -40, partials: [] })]]));
    expect(decibels(peak(quiet.hear('/part/1/index', 1).left))).toBeCloseTo(-40, 0);
    const loud = await rigWith(filesOf(PELOG, (hz, at) => [[`s${at}`, bar(hz, { db: -1, partials: [] })]]));
    expect(decibels(peak(loud.hear('/play', 's0').left))).toBeCloseTo(-1, 0);
  });
});

describe('a key struck again', () => {
  const voicesAfter = async (...messages) => {
    const rig = await rigWith(BALINESE);
    for (const message of messages) {
      expect(rig.send(...message)).toEqual([]);
      rig.listen(0.3);
    }
    return rig.engine.voices().length;
  };
  const PAD = ['/part/1/index', 1];

  it.each([
    ['by its pad', 1, [PAD, PAD, PAD]],
    ['by pad, note and name', 1, [PAD, ['/part/1/note', 62], ['/play', 'PEMADE_DONG1', 'pitch', 0]]],
    ['with a damped stroke', 0, [PAD, ['/play', 'set', 'stroke', 'damped']]],
    ['with restrike 1', 3, [['/part/1/restrike', 1], PAD, PAD, PAD]],
    ['at other pitches and with other values', 3, [PAD, ['/play', 'set', 'pitch', 7], ['/part/1/freq', 290]]],
    ['in another part', 2, [PAD, ['/play', 'set', 'part', 2]]],
    ['after a voice with an id', 2, [['/play', 'set', 'id', 'drone'], PAD, PAD]],
    ['from Tidal', 3, Array(3).fill(['/dirt/play', 's', 'set'])],
  ])('%s leaves %i ringing', async (_, count, messages) => {
    expect(await voicesAfter(...messages)).toBe(count);
  });
});

describe('a note-off', () => {
  function ringing({ listen }) {
    const samples = listen(0.5).subarray(0.3 * RATE);
    return PELOG.slice(0, 2).map((hz) => amplitudeAt(samples, RATE, hz) > 1e-3);
  }

  it.each([
    ['a note', (at, velocity) => ['/part/1/note', 62 + at, 127 * velocity]],
    ['a pad', (at, velocity) => [`/part/1/pad/${at + 1}`, velocity]],
    ['a frequency', (at, velocity) => ['/play', 'set', 'freq', PELOG[at], velocity]],
  ])('of %s damps it alone, and only with note-off on', async (_, message) => {
    const rig = await rigWith(SARON);
    for (const [at, velocity] of [
      [0, 1],
      [1, 1],
      [0, 0],
    ])
      rig.send(...message(at, velocity));
    expect(ringing(rig)).toEqual([true, true]);
    rig.send('/part/1/note-off', 1);
    rig.send(...message(0, 0));
    expect(ringing(rig)).toEqual([false, true]);
  });

  it('with a timetag spares the next strike of its note, even one that was sent before it', async () => {
    const rig = await rigWith(SARON);
    rig.send('/part/1/note-off', 1);
    rig.listen(0.01);
    for (const [seconds, velocity] of [
      [0.02, 100],
      [0.2, 100],
      [0.1, 0],
    ]) {
      rig.connection.dispatch({ address: '/part/1/note', args: [62, velocity] }, seconds * RATE);
    }
    const samples = rig.listen(0.6);
    const levelAt = (seconds) => rms(samples.subarray(seconds * RATE, (seconds + 0.01) * RATE));
    expect(decibels(levelAt(0.175) / levelAt(0.05))).toBeLessThan(-25);
    expect(decibels(levelAt(0.55) / levelAt(0.05))).toBeGreaterThan(-7);
  });
});
