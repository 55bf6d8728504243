import { describe, expect, it } from 'vitest';
import { renderSound } from '../../src/engine/render-sound.js';
import { noise as whiteNoise } from '../auditory/signals.js';
import { amplitudeAt, decibels, rms, strongestHz } from '../support/measure.js';
import {
  RATE,
  beating,
  contour,
  expectLevel,
  expectWithin,
  levelAt,
  makeEngine,
  partial,
  soundOf,
  span,
  strike,
  tones,
} from './fixtures.js';

const pair = (options = {}) =>
  tones([[500, 0.4]], { seconds: 8, decay: 0.5, beatHz: 3.3, twin: 0.4, ...options });
const FROZEN = { freeze: 1, position: 0.25 };
const HELD = 0.4 * Math.exp(-1);

function correlation(values, lag) {
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  const product = (shift) =>
    values.slice(shift).reduce((sum, value, at) => sum + (value - mean) * (values[at] - mean), 0) /
    (values.length - shift);
  return product(lag) / product(0);
}

describe('a frozen pair of partials', () => {
  it('beats evenly at its own rate, without a turn, and still does after an hour', () => {
    const sampleRate = 8000;
    const { run, play } = makeEngine({ sampleRate, channelCount: 1 });
    play(pair(), { values: FROZEN });
    for (const minutes of [0, 60]) {
      for (let minute = 0; minute < minutes; minute++) run(60);
      const [samples] = run(20);
      // Only a line that keeps its phase for all of the 20 s has its whole amplitude there.
      const twinHz = strongestHz(samples, sampleRate, 502, 505);
      expectWithin(twinHz, 503.3, 0.02);
      expectLevel(amplitudeAt(samples, sampleRate, twinHz), 0.4 * HELD, 0.3);
      expectLevel(amplitudeAt(samples, sampleRate, 500), HELD, 0.3);
    }
  });

  it.each([0.6, 1])("keeps the whole depth of a large gong's beat of %d Hz", (beatHz) => {
    const found = beating(strike(pair({ beatHz }), FROZEN, { seconds: 21 }), 500, 2, 20);
    expectWithin(found.hz, beatHz, 0.03);
    expectWithin(found.depth, 0.4, 0.03);
  });

  it('takes up the beat where the recording has it', () => {
    const { engine, run, play } = makeEngine();
    const steady = pair({ decay: 0 });
    play(steady);
    engine.set({ part: 1 }, 'freeze', 1, { frame: 2.1 * RATE });
    const [frozen, free] = [contour(run(3)[0], 500, 2, 2.9), contour(strike(steady), 500, 2, 2.9)];
    frozen.forEach((level, step) => expectLevel(level, free[step], 0.5));
  });

  it.each([
    [{ 'beat-rate': 2 }, 6.6, 0.4],
    [{ stretch: 2 }, 1.65, 0.4],
    [{ 'beat-depth': 0.5 }, 3.3, 0.2],
    [{ reverse: 1 }, 3.3, 0.4],
  ])('with %o beats at %d Hz and a depth of %d', (values, hz, depth) => {
    const found = beating(strike(pair(), { ...FROZEN, ...values }), 500, 3, 9);
    expectWithin(found.hz, hz, 0.05);
    expectWithin(found.depth, depth, 0.02);
  });

  it('keeps the twin where it is in the stereo image', () => {
    const track = partial(500, 0.4, { seconds: 8, beatHz: 3, twin: 0.4, right: 1 });
    track.envelopes[1] = partial(500, 0.4, { seconds: 8, beatHz: 3, twin: 0.1 }).envelopes[0];
    const [left, right] = renderSound(soundOf([track], { seconds: 8 }), { values: FROZEN }).channels;
    expectLevel(levelAt(left, 503, 5, 4), 0.16, 0.3);
    expectLevel(levelAt(right, 503, 5, 4), 0.04, 0.3);
  });

  it("beats with both sounds' twins in a morph", () => {
    const samples = strike(pair(), { ...FROZEN, morph: 0.25 }, { target: pair({ beatHz: -6 }) });
    expectLevel(levelAt(samples, 503.3, 5, 4), 0.75 * 0.4 * HELD, 0.3);
    expectLevel(levelAt(samples, 494, 5, 4), 0.25 * 0.4 * HELD, 0.3);
  });

  it('follows its position and its pitch while it is held', () => {
    const { engine, run, play } = makeEngine();
    play(pair(), { values: FROZEN });
    run(1);
    engine.set({ part: 1 }, 'position', 0.5);
    engine.set({ part: 1 }, 'pitch', 12);
    const [samples] = run(3);
    expectLevel(levelAt(samples, 1000, 2, 2), 0.4 * Math.exp(-2), 0.3);
    expectLevel(levelAt(samples, 1003.3, 2, 2), 0.16 * Math.exp(-2), 0.3);
  });
});

it('a frozen partial whose level wanders goes on wandering as much, and never in the same way', () => {
  const noise = whiteNoise(3);
  const track = partial(500, 0.3, { seconds: 8 });
  for (let at = 2, drift = [0, 0]; at < track.envelopes[0].length; at++)
    track.envelopes[0][at] += drift[at % 2] = 0.85 * drift[at % 2] + 0.05 * noise();
  const sound = soundOf([track], { seconds: 8 });
  const samples = strike(sound, FROZEN, { seconds: 41 });
  const levelsOf = (audio, from, to) =>
    Array.from({ length: 20 * (to - from) }, (_, step) =>
      decibels(rms(span(audio, from + step / 20, from + (step + 1) / 20))),
    );
  const deviation = (levels) =>
    rms(levels.map((level) => level - levels.reduce((sum, one) => sum + one) / levels.length));
  const levels = levelsOf(samples, 1, 40);
  expectWithin(deviation(levels) / deviation(levelsOf(strike(sound), 0.5, 3.5)), 1, 0.3);
  const lags = Array.from({ length: 200 }, (_, index) => 40 + index);
  expect(Math.max(...lags.map((lag) => correlation(levels, lag)))).toBeLessThan(0.6);
});
