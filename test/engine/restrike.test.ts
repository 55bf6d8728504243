import { describe, expect, it } from 'vitest';
import { analyze } from '../../src/analysis/analyze.js';
import { readAudio } from '../../src/audio-file/read.js';
import { cents, decibels, peak, snrDb, strongestHz } from '../support/measure.js';
import { lacks, sharedPath } from '../support/needs.js';
import { RATE, clickDb, contour, expectLevel, levelAt, makeEngine, span, tones } from './fixtures.js';

// Every interval here is a whole number of cycles of 500 Hz, so plain layering adds in phase.
const bar = tones(
  [
    [500, 0.2],
    [1500, 0.1],
    [2500, 0.05],
  ],
  { decay: 0.5, seconds: 4 },
);
const gong = tones([[100, 0.2]], { decay: 0.3, seconds: 4, rise: 0.3 });

/** Plays [seconds, strike?] rows on one key. */
function perform(sound, strikes, seconds, options = {}) {
  const { engine, run } = makeEngine({ maxSoundBytes: 2 ** 24, ...options });
  const handle = engine.addSound(sound);
  const serials = strikes.map(([at, own]) =>
    engine.play({ sound: handle, part: 1, key: 7, frame: Math.round(at * RATE), ...own }),
  );
  return { engine, run, serials, samples: run(seconds)[0] };
}
const roll = (count, seconds, own = {}) => Array.from({ length: count }, (_, turn) => [turn * seconds, own]);
const dot = (a, b) => a.reduce((sum, value, frame) => sum + value * b[frame], 0);

/** The RMS of the loudest 50 ms. */
function loudest(samples) {
  let most = 0;
  for (let at = 0; at + 0.05 < samples.length / RATE; at += 0.01)
    most = Math.max(most, dot(span(samples, at, at + 0.05), span(samples, at, at + 0.05)));
  return Math.sqrt(most / (0.05 * RATE));
}

function expectAsLoudAsOneStrike(sound) {
  const one = perform(sound, [[0]], 1).samples;
  for (const seconds of [0, 0.002, 0.01, 0.03, 0.06, 0.12, 0.5]) {
    const { samples, engine } = perform(sound, roll(seconds ? Math.ceil(1 / seconds) : 32, seconds), 1);
    expect(Math.abs(decibels(peak(samples) / peak(one))), `peak at ${seconds} s`).toBeLessThan(6);
    expect(Math.abs(decibels(loudest(samples) / loudest(one))), `RMS at ${seconds} s`).toBeLessThan(6);
    expect(engine.stats().stolen).toBe(0);
  }
}

describe('a key struck again', () => {
  it.each(Object.entries({ bar, gong }))('stays within 6 dB of one strike at any tempo: %s', (_, sound) =>
    expectAsLoudAsOneStrike(sound),
  );

  it('twice on one frame is the louder strike alone, whichever comes first', () => {
    const [loud, soft] = [[0], [0, { velocity: 0.9 }]];
    const alone = perform(gong, [loud], 0.5).samples;
    expect(snrDb(alone, perform(gong, [loud, soft], 0.5).samples)).toBeGreaterThan(120);
    expect(snrDb(alone, perform(gong, [soft, loud], 0.5).samples)).toBeGreaterThan(120);
  });

  it('does not click', () => {
    for (const seconds of [0.0123, 0.1207])
      expect(clickDb(perform(gong, roll(20, seconds), 0.8).samples)).toBeLessThan(-60);
    const soft = tones([[500, 0.25]], { rise: 0.001 });
    const one = clickDb(Float32Array.of(...new Float32Array(200), ...perform(soft, [[0]], 0.1).samples));
    expect(clickDb(perform(soft, roll(4, 0.1207), 0.5).samples)).toBeLessThan(one + 3);
  });

  it('leaves no hole while a gong swells, in whatever phase the stroke comes', () => {
    for (let eighth = 0; eighth < 8; eighth++) {
      const { samples } = perform(gong, [[0], [1 + eighth / 800]], 2);
      const lowest = Math.min(...contour(samples, 100, 0.9, 1.9));
      expect(decibels(lowest / (0.2 * Math.exp(-0.3)))).toBeGreaterThan(-3);
    }
  });

  it.each([0.5, 0.501])('keeps a loud ring under a soft stroke at %f s', (at) => {
    const { samples } = perform(bar, [[0], [at, { velocity: 0.3 }]], 1);
    expectLevel(levelAt(samples, 500, 0.7), 0.2 * Math.exp(-0.35), 1.5);
  });

  it('differs from stroke to stroke in waveform and balance, but not in level or pitch', () => {
    const { samples } = perform(bar, roll(12, 0.24), 2.9);
    const strokes = roll(12, 0.24).map(([at]) => span(samples, at + 0.04, at + 0.24));
    const likeness = strokes
      .slice(1)
      .map((b, turn) => dot(strokes[turn], b) / Math.sqrt(dot(strokes[turn], strokes[turn]) * dot(b, b)));
    expect(Math.max(...likeness)).toBeLessThan(0.95);
    for (const stroke of strokes) {
      expectLevel(Math.sqrt(dot(stroke, stroke)), Math.sqrt(dot(strokes[0], strokes[0])), 1);
      expect(Math.abs(cents(strongestHz(stroke, RATE), 500))).toBeLessThan(1);
    }
    const upperDb = strokes.map((stroke) => decibels(levelAt(stroke, 2500, 0.1)));
    expect(Math.max(...upperDb) - Math.min(...upperDb)).toBeGreaterThan(1.5);
  });

  it('sounds the same whatever the order in which timed strikes arrive', () => {
    const strikes = [[0], [0.3, { velocity: 0.4 }], [0.3], [0.6]];
    const [inOrder, backward] = [strikes, [...strikes].reverse()].map(
      (some) => perform(bar, some, 1).samples,
    );
    for (const at of [0.2, 0.5, 0.8]) expectLevel(levelAt(backward, 500, at), levelAt(inOrder, 500, at), 1.1);
    expect(perform(bar, strikes, 1).samples).toEqual(inOrder);
  });

  it('adds up with restrike 1, exactly as without a key, and keeps half its ring with 0.5', () => {
    const layered = perform(bar, roll(4, 0.12, { key: undefined }), 0.6).samples;
    expect(perform(bar, roll(4, 0.12, { values: { restrike: 1 } }), 0.6).samples).toEqual(layered);
    const { engine, run, play } = makeEngine();
    engine.set({ part: 1 }, 'restrike', 0.5);
    play(tones([[300, 0.2]]), { key: 1 });
    play(tones([[700, 0.4]]), { key: 1, frame: RATE / 5 });
    expectLevel(levelAt(run(0.5)[0], 300, 0.4), 0.1);
  });

  it.each([
    ['another key', {}, { key: 8 }],
    ['another part', {}, { part: 2 }],
    ['a held voice', { held: true }, {}],
    ['a held strike', {}, { held: true }],
    ['a frozen voice', { values: { freeze: 1 } }, {}],
    ['a looping voice', { values: { loop: 1 } }, {}],
  ])('replaces nothing for %s', (_, first, second) => {
    const [keyed, plain] = [{}, { key: undefined }].map(
      (key) =>
        perform(
          bar,
          [
            [0, { ...first, ...key }],
            [0.2, { ...second, ...key }],
          ],
          0.4,
        ).samples,
    );
    expect(snrDb(plain, keyed)).toBeGreaterThan(120);
  });

  it('leaves a voice that its part froze just before', () => {
    const { engine, run } = perform(bar, [[0]], 0.2);
    engine.set({ part: 1 }, 'freeze', 1);
    engine.play({ sound: engine.voices()[0].sound, part: 1, key: 7 });
    run(0.1);
    expect(engine.voices()).toHaveLength(2);
  });

  it('takes no voice from another key when all are in use', () => {
    const { engine, serials } = perform(bar, [[0, { key: 1, velocity: 0.1 }], ...roll(20, 0.03)], 0.7, {
      voices: 2,
    });
    expect(
      engine
        .voices()
        .map(({ serial }) => serial)
        .sort((a, b) => a - b),
    ).toEqual([serials[0], serials.at(-1)]);
  });

  it('is damped as one bar, with what is left of its earlier ring', () => {
    const { engine, run, serials } = perform(bar, [[0], [0.2, { velocity: 0.2 }]], 0.3);
    engine.damp({ voice: serials[1] });
    expect(peak(span(run(0.4)[0], 0.3, 0.4))).toBe(0);
  });
});

describe.skipIf(lacks('shared'))('a recorded key struck again', () => {
  it.each(['GENDER/GBSL2', 'SARON/SBSL2', 'GONG/GAf'])('stays within 6 dB of one strike: %s', async (name) =>
    expectAsLoudAsOneStrike(analyze(await readAudio(sharedPath('library', `${name}.flac`)))),
  );
});
