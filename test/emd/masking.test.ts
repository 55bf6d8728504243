import { describe, expect, it } from 'vitest';
import {
  CLOSE_TONES,
  METHODS,
  separationError,
  separationMap,
  shareBelow,
} from '../../bench/separation/map.js';
import { emd } from '../../src/emd/decompose.js';
import { hilbertVibrationDecomposition } from '../../src/emd/hvd.js';
import { maskedEmd } from '../../src/emd/masking.js';
import { postProcess } from '../../src/emd/post-process.js';
import { Sifter } from '../../src/emd/sift.js';
import { amplitudeAt, peak, snrDb } from '../support/measure.js';
import { middle, noise, reconstructionError, sampled, sine, strike } from './signals.js';

const RATE = 8000;
const plain = METHODS['plain EMD'];
const masked = METHODS['HVD masks, raised'];

describe("Klügel's figure 3", () => {
  it('shows plain EMD keeping the share of a weak low tone that spline theory gives', () => {
    for (const f of [0.4, 0.6, 0.7, 0.8]) {
      // One sifting removes the response of cubic spline interpolation at the high tone's extrema.
      const response = ((Math.sin(Math.PI * f) / (Math.PI * f)) ** 4 * 3) / (2 + Math.cos(2 * Math.PI * f));
      expect(separationError(plain, f, 0.1)).toBeCloseTo((1 - response) ** 10, 1);
    }
  });

  it('shows plain EMD failing beyond a·f² = 1', () => {
    expect(separationError(plain, 0.3, 2)).toBeLessThan(0.05);
    expect(separationError(plain, 0.3, 15)).toBeGreaterThan(0.9);
  });

  it('shows the masks separating close tones that plain EMD cannot', () => {
    const share = (method) => shareBelow(separationMap(method, CLOSE_TONES, 11, 3), 0.5);
    expect(share(plain)).toBe(0);
    expect(share(METHODS['HVD masks as printed'])).toBeGreaterThan(0.1);
    expect(share(masked)).toBeGreaterThan(0.9);
  });

  it('does not depend on the phase between the tones', () => {
    for (const phase of [0, 2, 4]) expect(separationError(masked, 0.8, 0.5, phase)).toBeLessThan(0.1);
  });
});

describe('the HVD', () => {
  it('takes tones a whole tone apart in order of strength', () => {
    const tones = [(t) => sine(400, t), (t) => 0.4 * sine(450, t, 1), (t) => 0.15 * sine(355, t, 2)];
    const signal = sampled(1, RATE, (t) => tones.reduce((sum, tone) => sum + tone(t), 0));
    const parts = hilbertVibrationDecomposition(signal, { components: 3 });
    tones.forEach((tone, index) => {
      expect(snrDb(middle(sampled(1, RATE, tone)), middle(parts.modes[index]))).toBeGreaterThan(30);
    });
    expect(reconstructionError(signal, parts)).toBeLessThan(1e-12);
  });

  it('follows a glide', () => {
    const glide = (t) => sine(400 + 50 * t, t);
    const signal = sampled(1, RATE, (t) => glide(t) + 0.3 * sine(300, t));
    const [mode] = hilbertVibrationDecomposition(signal, { components: 1 }).modes;
    expect(snrDb(middle(sampled(1, RATE, glide)), middle(mode))).toBeGreaterThan(25);
  });
});

describe("Klügel's sifting", () => {
  const sifter = new Sifter();

  it('finds a ripple that makes no extrema of its own by the second derivative', () => {
    const ripple = sampled(1, RATE, (t) => 0.02 * sine(500, t));
    const signal = ripple.map((x, i) => x + sine(100, i / RATE));
    expect(snrDb(middle(ripple), middle(sifter.sift(signal)))).toBeLessThan(0);
    expect(snrDb(middle(ripple), middle(sifter.sift(signal, { extrema: 'curvature' })))).toBeGreaterThan(20);
  });

  it('stops when the area under the splines grows, and not while it shrinks', () => {
    const extrema = 'curvature';
    const byRule = (signal) => sifter.sift(signal, { siftings: 30, extrema, stopOnGrowingArea: true });
    const pair = sampled(0.5, RATE, (t) => sine(500, t) + 0.5 * sine(350, t));
    expect(byRule(pair)).toEqual(sifter.sift(pair, { siftings: 30, extrema }));
    // Where the ripple dies away, its extrema vanish into the slow wave and the splines overshoot.
    const dying = strike(
      [
        [100, 1, 10],
        [900, 0.5, 0.05],
      ],
      0.5,
      RATE,
    );
    const counts = Array.from({ length: 30 }, (_, done) => done + 1);
    const done = counts.find(
      (siftings) => snrDb(sifter.sift(dying, { siftings, extrema }), byRule(dying)) === Infinity,
    );
    expect(done).toBeLessThan(30);
  });

  it.each(['raised', 'printed'])(
    'with %s masks gives back an awkward input and does not blow up',
    (masking) => {
      const note = strike(
        [
          [290, 0.9, 0.1],
          [830, 0.6, 0.05],
        ],
        0.3,
        RATE,
      ).map((x) => Math.max(-0.5, Math.min(0.5, x)));
      const signal = [...new Float64Array(2000), ...note, ...new Float64Array(2000), ...noise(500)];
      const parts = maskedEmd(signal, { masking });
      expect(reconstructionError(signal, parts)).toBeLessThan(1e-12);
      for (const mode of parts.modes) {
        expect(peak(mode)).toBeLessThan(3 * peak(signal));
        expect(peak(mode.subarray(0, 2000))).toBe(0);
      }
    },
  );

  it('gives two bars a third apart a mode each, where plain EMD hears one beating bar', () => {
    const bars = [
      [500, 0.5, 1],
      [400, 0.3, 1],
    ];
    const signal = strike(bars, 1, RATE);
    const { modes } = maskedEmd(signal, { maxModes: 2 });
    bars.forEach((bar, index) => {
      expect(snrDb(middle(strike([bar], 1, RATE)), middle(modes[index]))).toBeGreaterThan(20);
    });
    expect(snrDb(middle(signal), middle(emd(signal).modes[0]))).toBeGreaterThan(20);
  });
});

describe('the post-processing', () => {
  const level = (t) => 1 + 0.4 * sine(5, t) + 0.03 * sine(60, t);
  const bend = (t) => 2 * sine(4, t) + 0.05 * sine(70, t);
  const mode = sampled(2, RATE, (t) => level(t) * sine(1000, t, bend(t)));

  it('keeps a strong tremolo and vibrato and takes out the roughness', () => {
    const { amplitude, phase } = postProcess(mode);
    const deviation = phase.map((radians, i) => radians - (2 * Math.PI * 1000 * i) / RATE);
    expect(amplitudeAt(amplitude, RATE, 5)).toBeCloseTo(0.4, 1);
    expect(amplitudeAt(deviation, RATE, 4)).toBeCloseTo(2, 1);
    expect(amplitudeAt(amplitude, RATE, 60)).toBeLessThan(0.003);
    expect(amplitudeAt(deviation, RATE, 70)).toBeLessThan(0.005);
  });

  it('changes nothing when all the energy is kept', () => {
    const { amplitude, phase } = postProcess(mode, { phaseShare: 1, amplitudeShare: 1 });
    expect(
      snrDb(
        mode,
        amplitude.map((a, i) => a * Math.cos(phase[i])),
      ),
    ).toBeGreaterThan(180);
  });
});
