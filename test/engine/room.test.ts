import { beforeAll, describe, expect, it } from 'vitest';
import { analyze } from '../../src/analysis/analyze.js';
import { noise as whiteNoise } from '../auditory/signals.js';
import { decibels, rms, snrDb } from '../support/measure.js';
import { RATE, expectLevel, levelAt, makeEngine, span, strike, tones } from './fixtures.js';

const SECONDS = 3;
const sine = (hz, seconds) => Math.sin(2 * Math.PI * hz * seconds);
/** Leaves the mallet and the hiss, and takes out nearly all of the low partials. */
const highs = (samples) => samples.map((x, n) => x - 2 * (samples[n - 1] ?? 0) + (samples[n - 2] ?? 0));

/** A bar and its mallet, with a room of hiss and mains hum. */
function record(hiss, hum) {
  const [mallet, air] = [whiteNoise(1), whiteNoise(2)];
  const samples = Float32Array.from({ length: SECONDS * RATE }, (_, n) => {
    const t = n / RATE;
    const bar = 0.3 * Math.exp(-5 * t) * sine(440, t) + 0.1 * Math.exp(-8 * t) * sine(1210, t);
    return bar + 0.17 * Math.exp(-60 * t) * mallet() + hiss * air() + hum * (sine(50, t) + sine(150, t) / 2);
  });
  return analyze({ sampleRate: RATE, channels: [samples] });
}

describe.each([
  ['a quiet room', 5e-4, 1e-3],
  ['a loud room, much of which is held in tracks', 1.7e-2, 2e-2],
])('room 0, in %s,', (_, hiss, hum) => {
  let sound, recorded, dry;
  beforeAll(async () => {
    sound = await record(hiss, hum);
    [recorded, dry] = [strike(sound), strike(sound, { room: 0 })];
  });

  it('takes 15 dB or more off the hiss, early and late, and off the hum', () => {
    for (const [from, to] of [
      [0.4, 0.8],
      [2, 2.9],
    ])
      expect(
        decibels(
          rms(highs(span(dry, from, to)).subarray(2)) / rms(highs(span(recorded, from, to)).subarray(2)),
        ),
      ).toBeLessThan(-15);
    expect(levelAt(dry, 50, 1.7, 2.4)).toBeLessThan(hum * 10 ** (-15 / 20));
    expect(levelAt(dry, 150, 1.7, 2.4)).toBeLessThan((hum / 2) * 10 ** (-15 / 20));
  });

  it('leaves the mallet and the partials', () => {
    expectLevel(rms(highs(span(dry, 0, 0.03))), rms(highs(span(recorded, 0, 0.03))), 0.5);
    for (const hz of [440, 1210]) expectLevel(levelAt(dry, hz, 0.2), levelAt(recorded, hz, 0.2), 0.5);
  });

  it('is half-way at 0.5, and also reaches a frozen, a transposed and a morphed voice', () => {
    expectLevel(levelAt(strike(sound, { room: 0.5 }), 50, 1.7, 2), hum / 2, 1);
    const other = tones([[700, 0.1]], { seconds: SECONDS });
    for (const [source, values, hz] of [
      [sound, { freeze: 1, position: 0.3 }, 50],
      [sound, { pitch: 12 }, 100],
      [other, { morph: 1 }, 50],
    ]) {
      const humAt = (room) =>
        levelAt(strike(source, { ...values, room }, { target: sound, seconds: 3 }), hz, 1.7, 1);
      expectLevel(humAt(1), hum, 1.5);
      expect(humAt(0)).toBeLessThan(hum * 10 ** (-15 / 20));
    }
  });

  it('can be set on a ringing voice', () => {
    const { engine, run, play } = makeEngine();
    play(sound);
    engine.set({ part: 1 }, 'room', 0, { frame: 1.5 * RATE });
    const [samples] = run(SECONDS);
    expectLevel(levelAt(samples, 50, 1, 0.8), hum, 1);
    expect(levelAt(samples, 50, 2.2, 0.8)).toBeLessThan(hum * 10 ** (-15 / 20));
  });
});

it('room 0 leaves a short, soft thump in a low band, where the level is judged over long spans', () => {
  const times = [0, 0.015, 0.025, ...Array.from({ length: 10 * SECONDS }, (_, frame) => (frame + 1) / 10)];
  const noise = {
    edgesHz: Float32Array.of(60, 80),
    timesSeconds: Float64Array.from(times),
    levels: [Float32Array.from(times, (seconds) => (seconds < 0.02 ? 0.006 : 0.001))],
  };
  const sound = tones([[2000, 1e-4]], { seconds: SECONDS, noise });
  const [recorded, dry] = [strike(sound), strike(sound, { room: 0 })];
  expectLevel(rms(span(dry, 0, 0.015)), rms(span(recorded, 0, 0.015)), 0.5);
  expect(rms(span(dry, 1, 2))).toBeLessThan(10 ** (-15 / 20) * rms(span(recorded, 1, 2)));
});

it.each([
  [
    'a weak partial that falls by only 1 dB a second',
    [
      [100, 0.4, { decay: 0.3 }],
      [330, 0.01, { decay: 0.115 }],
    ],
  ],
  [
    'a steady tone that is the sound itself',
    [
      [440, 0.3],
      [880, 0.1],
    ],
  ],
])('room 0 leaves %s', (_, rows) => {
  const sound = tones(rows, { seconds: SECONDS });
  expect(snrDb(strike(sound), strike(sound, { room: 0 }))).toBeGreaterThan(80);
});
