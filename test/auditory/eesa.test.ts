import { describe, expect, it } from 'vitest';
import { eesaPartTones, eesaSpectra } from '../../src/analysis/methods/eesa/eesa.js';
import { fttPartTones, fttSpectra } from '../../src/analysis/methods/ftt/ftt.js';
import { hzToBark } from '../../src/dsp/auditory.js';
import { cents, decibels } from '../support/measure.js';
import { mono, sine, spectrumAt } from './signals.js';

const RATE = 16000;

/** The frequencies of all maxima above −60 dB while the sound is steady, each once, to the nearest 10 Hz. */
function maximaHz(spectra, partTonesOf) {
  const found = new Set<number>();
  for (const spectrum of spectra)
    if (spectrum.seconds > 0.4 && spectrum.seconds < 0.9)
      for (const { frequencyHz, amplitude } of partTonesOf(spectrum))
        if (amplitude > 1e-3) found.add(10 * Math.round(frequencyHz / 10));
  return [...found].sort((a, b) => a - b);
}

describe('EESA', () => {
  it("gives a tone the masking threshold's slopes: 27 dB/Bark below it and −13.5 above", () => {
    const { power } = spectrumAt(eesaSpectra(mono(0.6, RATE, (t) => sine(1000, t))), 0.3);
    const levelDb = (bark) => 10 * Math.log10(power[Math.round(10 * bark) - 1]);
    expect(Math.abs(levelDb(7.5) - levelDb(6.5) - 27)).toBeLessThan(0.1);
    expect(Math.abs((levelDb(12.5) - levelDb(9.5)) / 3 + 13.5)).toBeLessThan(0.1);
  });

  it.each([
    ...[39, 88, 173.3, 261.6, 440, 497, 657, 1000, 2345.6, 5000].map((hz) => [hz, RATE]),
    [831, 44100],
    [12345, 48000],
  ])('finds a pure tone of %f Hz at %i samples a second within 0.002 Bark', (hz, rate) => {
    let checked = 0;
    for (const spectrum of eesaSpectra(
      mono(1.1, rate, (t) => 0.3 * sine(hz, t)),
      0.2,
    )) {
      if (spectrum.seconds > 0.9) break;
      const tones = eesaPartTones(spectrum).filter(({ amplitude }) => amplitude > 1e-3);
      const [{ frequencyHz, amplitude }] = tones;
      const inTune = hz < 500 ? Math.abs(frequencyHz - hz) < 0.2 : Math.abs(cents(frequencyHz, hz)) < 0.5;
      const placed = Math.abs(hzToBark(frequencyHz) - hzToBark(hz)) < 0.002;
      if (!(tones.length === 1 && inTune && placed && Math.abs(decibels(amplitude / 0.3)) < 0.05))
        expect.fail(`at ${spectrum.seconds} s: ${JSON.stringify(tones)}`);
      checked++;
    }
    expect(checked).toBeGreaterThan(400);
  });

  /** A 440 Hz masker and a tone on each side of it, `excessDb` above the triangular threshold. */
  function maskerAndTones(excessDb) {
    const amplitude = (hz) => {
      const barks = hzToBark(hz) - hzToBark(440);
      return 10 ** ((excessDb + (barks < 0 ? 27 : -13.5) * barks) / 20);
    };
    const [low, high] = [amplitude(370), amplitude(620)];
    return mono(1.2, RATE, (t) => 0.5 * (sine(440, t) + low * sine(370, t) + high * sine(620, t)));
  }

  it("hears nothing of two tones under a 440 Hz masker's threshold, which the FTT shows", () => {
    const audio = maskerAndTones(-3);
    const fttHz = maximaHz(fttSpectra(audio), fttPartTones);
    for (const hz of [370, 440, 620]) expect(fttHz).toContain(hz);
    expect(maximaHz(eesaSpectra(audio), eesaPartTones)).toEqual([440]);
  });

  it('hears them once they rise above the threshold', () => {
    expect(maximaHz(eesaSpectra(maskerAndTones(10)), eesaPartTones)).toEqual([370, 440, 620]);
  });
});
