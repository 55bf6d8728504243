import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { analyze } from '../../src/analysis/analyze.js';
import { renderSound } from '../../src/engine/render-sound.js';
import { OmbakError } from '../../src/errors.js';
import { decodeSound, encodeSound } from '../../src/sound/file/file.js';
import { cents, decibels, peak, rms, snrDb, strongestHz } from '../support/measure.js';
import { BAR, knotCount, mix, mono, playTracks, span, strike, whiteNoise } from './strikes.js';

function expectTheBar(sound, gain = 1) {
  expect(Math.abs(cents(sound.pitchHz, 300))).toBeLessThan(1);
  BAR.forEach(([hz, amplitude], index) => {
    expect(Math.abs(cents(sound.tracks[index].frequencyHz, hz))).toBeLessThan(1);
    expect(Math.abs(sound.tracks[index].levelDb - decibels(gain * amplitude))).toBeLessThan(1.5);
  });
}

describe('the same tracks as from a clean take', () => {
  it('after seconds of silence, which a played note skips', () => {
    const sound = analyze(mono(strike(BAR, { at: 3 })));
    expectTheBar(sound);
    expect(sound.onsetSeconds).toBeCloseTo(3, 3);
  });

  it('after a second of room noise', () => {
    const sound = analyze(mono(mix(strike(BAR, { at: 1 }), whiteNoise(132300, 0.005))));
    expectTheBar(sound);
    expect(sound.onsetSeconds).toBeCloseTo(1, 3);
  });

  it('with a DC offset, which is not played', () => {
    const clean = strike(BAR, { at: 0.5 });
    const sound = analyze(mono(clean.map((x) => x + 0.2)));
    expectTheBar(sound);
    expect(sound.onsetSeconds).toBeCloseTo(0.5, 3);
    expect(snrDb(clean, playTracks(sound))).toBeGreaterThan(45);
  });

  it('80 dB down', () =>
    expectTheBar(decodeSound(encodeSound(analyze(mono(strike().map((x) => x * 1e-4))))), 1e-4));

  it.each([8000, 22050, 48000, 96000, 192000])('at %d Hz', (sampleRate) => {
    const source = strike(BAR, { sampleRate, seconds: 1.5 });
    const sound = analyze(mono(source, sampleRate));
    expectTheBar(sound);
    expect(snrDb(source, playTracks(sound))).toBeGreaterThan(45);
  });

  it('from eight channels, some unused and some out of phase', () => {
    const [source, inverted, unused] = [strike(), strike().map((x) => -x), new Float32Array(88200)];
    const channels = [source, unused, inverted, source, source, unused, inverted, source];
    const sound = analyze({ sampleRate: 44100, channels });
    expect(sound.channelCount).toBe(2);
    expectTheBar(sound);
    for (const side of [0, 1]) expect(snrDb(source, playTracks(sound, side))).toBeGreaterThan(45);
  });
});

it("25 ms of a codec's pre-echo make a note no more than 5 ms late", () => {
  const preEcho = whiteNoise(22050, 0.003).fill(0, 0, 22050 - 1100);
  const { onsetSeconds } = analyze(mono(mix(strike(BAR, { at: 0.5 }), preEcho)));
  expect(onsetSeconds).toBeGreaterThanOrEqual(0.495);
  expect(onsetSeconds).toBeLessThan(0.5001);
});

describe('a good sound', () => {
  it('from a clipped take, with its pitch and its waveform', () => {
    const source = strike().map((x) => Math.max(-1, Math.min(1, 4 * x)));
    const sound = analyze(mono(source));
    expect(sound.pitchHz).toBeCloseTo(300, 1);
    expect(sound.tracks[0].frequencyHz).toBeCloseTo(300, 1);
    expect(snrDb(source, playTracks(sound))).toBeGreaterThan(25);
  });

  it.each([
    ['noise', whiteNoise(882, 0.5).map((x, i) => x * Math.exp(-i / 200))],
    ['tone', strike([[1000, 0.5, 0.005]], { seconds: 0.02 })],
  ])('from a 20 ms click of %s', (_, source) => {
    const sound = analyze(mono(source));
    const [output] = renderSound(sound).channels;
    expect(Math.abs(decibels(rms(output) / rms(source)))).toBeLessThan(1);
    expect(snrDb(source, output)).toBeGreaterThan(8);
    expect(sound.pitchHz).toBeGreaterThan(20);
  });

  it('from pure noise, which becomes noise of the same level and not a heap of knots', () => {
    const source = whiteNoise(4 * 44100, 0.3);
    const sound = analyze(mono(source));
    const [output] = renderSound(sound).channels;
    for (const at of [0, 0.5, 1, 2, 3.5])
      expect(Math.abs(decibels(rms(span(output, at, at + 0.5)) / rms(source)))).toBeLessThan(1);
    expect(rms(span(playTracks(sound), 2, 4))).toBeLessThan(0.1 * rms(source));
    expect(encodeSound(sound).length).toBeLessThan(source.length * 2);
  });

  it('from several strikes, none of which comes early when transposed', () => {
    const source = mix(
      ...[2, 1, 0].map((at) =>
        strike(
          [
            [300 + 50 * at, 0.5, 0.08],
            [1200, 0.2, 0.05],
          ],
          { at, seconds: 1 },
        ),
      ),
    );
    const sound = analyze(mono(source));
    expect(snrDb(source, playTracks(sound))).toBeGreaterThan(35);
    const [output] = renderSound(sound, { values: { pitch: -12 } }).channels;
    for (const at of [1, 2]) {
      expect(rms(span(output, at - 0.1, at - 0.005))).toBeLessThan(1e-3 * rms(span(output, at, at + 0.1)));
      expect(Math.abs(cents(strongestHz(span(output, at, at + 0.5), 44100), 150 + 25 * at))).toBeLessThan(5);
    }
  });

  it('from a phrase whose notes ring into each other, each in tune a fifth up', () => {
    const notes = [287, 311, 342, 401, 428, 459, 499, 401];
    const note = (hz, k) =>
      strike(
        [
          [hz, 0.2, 0.4],
          [5.1 * hz, 0.1, 0.1],
        ],
        { at: 0.4 * k, seconds: 4 - 0.4 * k },
      );
    const source = mix(...notes.map(note));
    const sound = analyze(mono(source));
    expect(snrDb(source, playTracks(sound))).toBeGreaterThan(30);
    const [output] = renderSound(sound, { values: { pitch: 7 } }).channels;
    notes.forEach((hz, k) => {
      const heard = span(output, 0.4 * k, 0.4 * k + 0.4);
      expect(Math.abs(cents(strongestHz(heard, 44100), hz) - 700)).toBeLessThan(5);
      expect(Math.abs(decibels(rms(heard) / rms(span(source, 0.4 * k, 0.4 * k + 0.4))))).toBeLessThan(1);
    });
  });

  it('from a gong that rings through many blocks, with no seam and few knots', () => {
    const source = strike(
      [
        [99, 0.4, 30],
        [243, 0.1, 20],
      ],
      { sampleRate: 8000, seconds: 60 },
    );
    const sound = analyze(mono(source, 8000));
    const error = playTracks(sound).map((x, i) => x - source[i]);
    expect(peak(span(error, 0.5, 59.5, 8000))).toBeLessThan(1e-3);
    expect(knotCount(sound)).toBeLessThan(2000);
  });

  it('from any scrap of samples: finite, storable and at most 12 dB above full scale', () => {
    const scrap = fc.array(fc.oneof(fc.constantFrom(0, 1, -1), fc.float({ min: -1, max: 1, noNaN: true })), {
      minLength: 2,
      maxLength: 400,
      size: 'max',
    });
    fc.assert(
      fc.property(scrap, fc.constantFrom(8000, 44100), (values, sampleRate) => {
        fc.pre(Math.max(...values) - Math.min(...values) > 1e-3);
        const sound = decodeSound(encodeSound(analyze(mono(Float32Array.from(values), sampleRate))));
        expect(peak(playTracks(sound))).toBeLessThan(4);
      }),
      { numRuns: 25 },
    );
  });
});

describe('a clear message', () => {
  const withSample = (value) => mono(strike().fill(value, 22050, 22051));
  it.each([
    ['silence', mono(new Float32Array(4410)), /silent/],
    ['nothing but an offset', mono(new Float32Array(4410).fill(0.25)), /silent/],
    ['no samples', mono(new Float32Array(0)), /empty/],
    ['no channels', { sampleRate: 44100, channels: [] }, /empty/],
    ['NaN', withSample(NaN), /NaN.*0\.500 s/],
    ['infinity', withSample(-Infinity), /infinite/],
    ['absurd levels', withSample(1e20), /beyond full scale/],
    ['an absurd rate', mono(strike(), 0), /sample rate/],
    ['uneven channels', { sampleRate: 44100, channels: [strike(), new Float32Array(9)] }, /length/],
  ])('for %s', (_, audio, message) => {
    expect(() => analyze(audio)).toThrow(OmbakError);
    expect(() => analyze(audio)).toThrow(message);
  });

  it('for an unknown method, with the known ones', () => {
    expect(() => analyze(mono(strike()), { method: 'toString' as never })).toThrow(/perceptual, emd/);
  });
});

it('leaves the recording as it was', () => {
  const source = strike().map((x) => x + 0.1);
  const copy = source.slice();
  analyze(mono(source));
  expect(snrDb(copy, source)).toBe(Infinity);
});
