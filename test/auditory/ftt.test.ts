import { describe, expect, it } from 'vitest';
import { FttFilter } from '../../src/analysis/methods/ftt/filter.js';
import { fttPartTones, fttSpectra } from '../../src/analysis/methods/ftt/ftt.js';
import { findMaxima } from '../../src/analysis/methods/part-tones/part-tones.js';
import { cents, decibels } from '../support/measure.js';
import { mono, sampled, sine, spectrumAt } from './signals.js';

const RATE = 16000;

describe.each([1, 2, 3, 4])('the FTT window of order %i', (order) => {
  const [centerHz, bandwidthHz] = [3000, 30];
  const a = (Math.PI * bandwidthHz) / Math.sqrt(2 ** (1 / order) - 1);

  function steadyGain(hz) {
    const filter = new FttFilter(centerHz, bandwidthHz, order, RATE);
    filter.runTo(
      sampled(0.4, RATE, (t) => sine(hz, t)),
      0.4 * RATE,
    );
    return Math.sqrt(filter.power);
  }

  it('reads a tone at its own amplitude', () => expect(steadyGain(centerHz)).toBeCloseTo(1, 3));

  it('is 3 dB down half the bandwidth of eq. 6 to each side', () => {
    for (const side of [-1, 1])
      expect(decibels(steadyGain(centerHz + (side * bandwidthHz) / 2))).toBeCloseTo(-3.01, 1);
  });

  it('falls away as (a / (p + a))ⁿ', () => {
    expect(decibels(steadyGain(centerHz + 100))).toBeCloseTo(
      order * decibels(a / Math.hypot(a, 200 * Math.PI)),
      1,
    );
  });

  it('delays a click by n/a', () => {
    const filter = new FttFilter(centerHz, bandwidthHz, order, RATE);
    let [sum, moment] = [0, 0];
    for (let frame = 0; frame < RATE / 2; frame++) {
      filter.runTo(Float32Array.of(1), frame + 1);
      sum += Math.hypot(filter.re, filter.im);
      moment += (Math.hypot(filter.re, filter.im) * frame) / RATE;
    }
    expect(moment / sum / (order / a)).toBeCloseTo(1, 1.7);
  });
});

describe('the FTT', () => {
  it('has a filter every 0.05 Bark and a spectrum every millisecond', () => {
    const spectra = Array.from(
      fttSpectra(
        mono(0.1, RATE, () => 0),
        { startSeconds: 0.05 },
      ),
    );
    expect(spectra.map(({ seconds }) => Math.round(1000 * seconds))).toEqual(spectra.map((_, i) => 50 + i));
    expect(spectra.length).toBeGreaterThanOrEqual(50);
    expect(spectra[0].barks[101] - spectra[0].barks[100]).toBeCloseTo(0.05, 9);
  });

  it('is a quarter of a critical band wide: 40 Hz at 1 kHz', () => {
    const { power, barks } = spectrumAt(fttSpectra(mono(0.3, RATE, (t) => sine(1000, t))), 0.2);
    const widthBark = barks.filter((_, filter) => power[filter] > 0.5).length * 0.05;
    expect(widthBark).toBeCloseTo(0.25, 1);
  });

  it('takes only maxima that stand 0.5 dB above both valleys', () => {
    const levelsDb = [0, 3, 2.6, 2.9, 0, 0.4, 0, 0.6, 0, 1];
    expect(
      findMaxima(
        Float32Array.from(levelsDb, (db) => 10 ** (db / 10)),
        0.5,
      ),
    ).toEqual([1, 7]);
  });

  it.each([227.9, 1003, 5432])('places a tone of %f Hz between its filters', (hz) => {
    const tones = fttPartTones(spectrumAt(fttSpectra(mono(0.3, RATE, (t) => 0.3 * sine(hz, t))), 0.2));
    expect(tones.length).toBe(1);
    expect(Math.abs(cents(tones[0].frequencyHz, hz))).toBeLessThan(3);
    expect(tones[0].amplitude).toBeCloseTo(0.3, 2);
  });

  it('shows a low and a high swell at the same moment, though their filters lag differently', () => {
    const swell = (t) => Math.exp(-(((t - 0.25) / 0.06) ** 2));
    const loudest = [
      { amplitude: 0, seconds: 0 },
      { amplitude: 0, seconds: 0 },
    ];
    for (const spectrum of fttSpectra(mono(0.4, RATE, (t) => swell(t) * (sine(300, t) + sine(4000, t)))))
      for (const { seconds, frequencyHz, amplitude } of fttPartTones(spectrum)) {
        const which = frequencyHz < 1000 ? 0 : 1;
        if (amplitude > loudest[which].amplitude) loudest[which] = { amplitude, seconds };
      }
    for (const { seconds } of loudest) expect(Math.abs(seconds - 0.25)).toBeLessThan(0.003);
  });

  it('lets a stopped tone go sooner with order 2 than with the reverberant order 1', () => {
    function ringSeconds(windowOrder) {
      const audio = mono(0.5, RATE, (t) => (t < 0.3 ? sine(400, t) : 0));
      const levels = Array.from(fttSpectra(audio, { windowOrder }), ({ power }) => Math.max(...power));
      return (
        (levels.findLastIndex((power) => power > 1e-4) - levels.findLastIndex((power) => power > 0.9)) / 1000
      );
    }
    // To −40 dB the windows take 4.6/a and 6.6/a, with a from eq. 6 for 0.1 and 0.25 of a 111 Hz critical band.
    expect(ringSeconds(1)).toBeCloseTo(4.6 / (Math.PI * 11.1), 2);
    expect(ringSeconds(2)).toBeCloseTo(6.6 / ((Math.PI * 27.8) / Math.sqrt(Math.SQRT2 - 1)), 2);
  });

  it('refuses a window that the paper does not have', () => {
    expect(() =>
      fttSpectra(
        mono(0.1, RATE, () => 0),
        { windowOrder: 5 },
      ).next(),
    ).toThrow(/1, 2, 3 or 4/);
  });
});
