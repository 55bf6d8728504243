import FFT from 'fft.js';
import { beforeAll, describe, expect, it } from 'vitest';
import { analyze } from '../../src/analysis/analyze.js';
import { noise as whiteNoise } from '../auditory/signals.js';
import { decibels, rms, snrDb } from '../support/measure.js';
import { RATE, expectLevel, levelAt, makeEngine, reference, span, strike } from './fixtures.js';

const POINTS = 4096;

/** Power in bins of 12 Hz, as the mean of Hann windows. */
function spectrumOf(samples) {
  const fft = new FFT(POINTS);
  const [powers, bins] = [new Float64Array(POINTS / 2), fft.createComplexArray()];
  for (let start = 0; start + POINTS <= samples.length; start += POINTS / 2) {
    fft.realTransform(
      bins,
      samples.slice(start, start + POINTS).map((x, n) => x * Math.sin((Math.PI * n) / POINTS) ** 2),
    );
    powers.forEach((_, bin) => (powers[bin] += bins[2 * bin] ** 2 + bins[2 * bin + 1] ** 2));
  }
  return (lowHz, highHz) => powers.subarray((lowHz * POINTS) / RATE, (highHz * POINTS) / RATE);
}

/** The geometric mean of the powers over their arithmetic mean: near 0 dB for white noise, and far below for a comb. */
function flatnessDb(samples, lowHz, highHz) {
  const powers = spectrumOf(samples)(lowHz, highHz);
  const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
  return 10 * (mean(powers.map(Math.log10)) - Math.log10(mean(powers)));
}

const analysed = (signal) =>
  analyze({ sampleRate: RATE, channels: [Float32Array.from({ length: RATE }, (_, n) => signal(n / RATE))] });

describe('a burst of white noise', () => {
  let burst;
  beforeAll(async () => {
    const noise = whiteNoise(1);
    burst = await analysed((seconds) => 0.1 * Math.exp(-10 * seconds) * noise());
  });

  it.each([
    [{ pitch: 12 }, 0.25, 2],
    [{ stretch: 4 }, 1, 1],
    [{ stretch: 16 }, 4, 1],
    [{ dilate: 1.3 }, 0.25, 1],
    [{ stretch: 4, 'beat-rate': 0.5 }, 1, 1],
    [{ decay: 8 }, 2, 1],
    [{ freeze: 1 }, 4, 1],
  ])('stays noise under %o', (values, seconds, ratio) => {
    const samples = strike({ ...burst, pitchHz: 2000 }, values, { seconds: seconds + 0.1, tracksOnly: true });
    expect(flatnessDb(span(samples, 0, seconds), 2000 * ratio, 6000 * ratio)).toBeGreaterThan(-2);
  });

  it('keeps its power, moment by moment, when it is stretched', () => {
    const [plain, slow] = [strike(burst), strike(burst, { stretch: 4 })];
    for (const from of [0.01, 0.1, 0.2])
      expectLevel(rms(span(slow, 4 * from, 4 * from + 0.2)), rms(span(plain, from, from + 0.05)), 1);
  });

  it('is the recording itself when nothing is changed', () => {
    expect(snrDb(reference(burst), strike(burst, {}, { tracksOnly: true }))).toBeGreaterThan(30);
  });

  it('stays noise when a ringing voice is slowed, and sounds the same in every render', () => {
    const render = () => {
      const { engine, run, play } = makeEngine();
      play(burst, { values: { noise: 0 } });
      engine.set({ part: 1 }, 'stretch', 20, { frame: 0.05 * RATE });
      return run(2)[0];
    };
    expect(flatnessDb(span(render(), 0.2, 2), 2000, 6000)).toBeGreaterThan(-2);
    expect(render()).toEqual(render());
  });
});

it('a partial in noise keeps its level and stays a line, with the noise around it', async () => {
  const noise = whiteNoise(2);
  const sound = await analysed(
    (seconds) => Math.exp(-4 * seconds) * (0.1 * Math.sin(2 * Math.PI * 3000 * seconds) + 0.09 * noise()),
  );
  const slow = strike(sound, { stretch: 8 });
  // A window of a second takes in only what is within a hertz or so of the line.
  expectLevel(levelAt(slow, 3000, 1.6, 1), 0.1 * Math.exp(-0.8), 0.5);
  const powersIn = spectrumOf(span(slow, 0.2, 2.4));
  const level = (lowHz, highHz) => decibels(Math.sqrt(Math.min(...powersIn(lowHz, highHz))));
  expect(level(3040, 3400)).toBeGreaterThan(level(5000, 5400) - 10);
});
