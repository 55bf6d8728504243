import { describe, expect, it } from 'vitest';
import { analyze } from '../../src/analysis/analyze.js';
import { realFft } from '../../src/dsp/fft.js';
import { renderSound } from '../../src/engine/render-sound.js';
import { decodeSound, encodeSound } from '../../src/sound/file/file.js';
import { amplitudeAt, cents, decibels, peak, rms, snrDb, strongestHz } from '../support/measure.js';
import { BAR, mix, mono, playTracks, span, strike, whiteNoise } from './strikes.js';

const GONG = [39, 88, 173, 213, 391, 524, 618, 657, 831].map((hz, k) => [hz, 0.2 / (k + 1), 3 / (1 + k / 2)]);
const BRIGHT = [...BAR, [3000, 0.05, 1], [3050, 0.03, 1], [7300, 0.05, 0.5], [9000, 0.05, 1]];

/** The energy further than `nearHz` from all of `hzs`, against the rest, through a Blackman–Harris window. */
function strayDb(samples, hzs, nearHz) {
  const windowed = Float64Array.from(samples, (x: number, i) => {
    const turn = (2 * Math.PI * i) / samples.length;
    return (
      x * (0.35875 - 0.48829 * Math.cos(turn) + 0.14128 * Math.cos(2 * turn) - 0.01168 * Math.cos(3 * turn))
    );
  });
  const spectrum = realFft(windowed, 1 << 17);
  const energy = [0, 0];
  for (let bin = 0; bin < 1 << 16; bin++) {
    const near = hzs.some((hz) => Math.abs((bin * 44100) / (1 << 17) - hz) < nearHz);
    energy[Number(near)] += spectrum[2 * bin] ** 2 + spectrum[2 * bin + 1] ** 2;
  }
  return 10 * Math.log10(energy[0] / energy[1]);
}

describe('a strike with known partials', () => {
  it('gets one track for each, at its frequency and level, strongest first', () => {
    const sound = analyze(mono(strike()));
    BAR.forEach(([hz, amplitude], index) => {
      expect(Math.abs(cents(sound.tracks[index].frequencyHz, hz))).toBeLessThan(0.1);
      expect(Math.abs(sound.tracks[index].levelDb - decibels(amplitude))).toBeLessThan(1);
      expect(sound.tracks[index].excessDb).toBeGreaterThan(0);
    });
    expect(sound.tracks.filter((track) => track.timesSeconds.at(-1) > 0.5)).toHaveLength(BAR.length);
    expect(snrDb(strike(), playTracks(sound))).toBeGreaterThan(45);
  });

  for (const [name, partials] of Object.entries({ 'a bright bar': BRIGHT, "Wallinger's gong": GONG }))
    it.each([0, 0.003])(`${name} with a rise of %d s stays clean two octaves up and down`, (riseSeconds) => {
      const sound = decodeSound(encodeSound(analyze(mono(strike(partials, { at: 0.1, riseSeconds })))));
      for (const pitch of [-24, 24]) {
        const [output] = renderSound(sound, { values: { pitch } }).channels;
        const hzs = partials.map(([hz]) => hz * 2 ** (pitch / 12));
        expect(strayDb(span(output, 0.15, 2), hzs, 4)).toBeLessThan(-70);
        expect(peak(span(output, 0, 0.0999))).toBe(0);
      }
    });

  it('keeps a pair at 85 and 89 Hz in one track, which still beats at 4 Hz an octave up', () => {
    const pair = [85, 89].map((hz) => [hz, hz === 85 ? 0.4 : 0.2, 4]);
    const sound = analyze(mono(strike(pair, { seconds: 3 })));
    expect(sound.tracks[1]?.levelDb ?? -99).toBeLessThan(sound.tracks[0].levelDb - 20);
    const [output] = renderSound(sound, { values: { pitch: 12 } }).channels;
    const power = output.map((x) => x * x);
    expect(strongestHz(power, 44100, 2, 20)).toBeCloseTo(4, 1);
  });

  it('moves a masked partial by the same interval as the loud one beside it', () => {
    const sound = analyze(
      mono(
        strike([
          [400, 0.5, 2],
          [425, 0.005, 2],
        ]),
      ),
    );
    const [output] = renderSound(sound, { values: { pitch: 12 } }).channels;
    expect(amplitudeAt(output, 44100, 850) / amplitudeAt(output, 44100, 800)).toBeCloseTo(0.01, 3);
  });
});

it("a mallet's click keeps its energy two octaves down, where its bands lie four times as close", () => {
  const click = whiteNoise(8820, 0.5).map((x, i) => x * Math.exp(-i / 10));
  const sound = analyze(mono(click));
  const [same, lowered] = [0, -24].map((pitch) => rms(renderSound(sound, { values: { pitch } }).channels[0]));
  expect(Math.abs(decibels(lowered / same))).toBeLessThan(2);
});

describe('sifting', () => {
  it('changes the tracks of a noisy strike, and what it leaves is small', () => {
    const source = mix(
      strike(),
      whiteNoise(88200, 0.3).map((x, i) => x * Math.exp(-i / 2000)),
    );
    const [sifted, bare] = [true, false].map((sifting) => playTracks(analyze(mono(source), { sifting })));
    expect(snrDb(bare, sifted)).toBeLessThan(70);
    expect(snrDb(source, sifted)).toBeGreaterThan(30);
  });
});

describe('a stereo strike', () => {
  it('keeps each partial where it was between left and right', () => {
    const channels = [
      strike([
        [300, 0.4, 1],
        [830, 0.02, 1],
      ]),
      strike(
        [
          [300, 0.04, 1],
          [830, 0.2, 1],
        ],
        { phase: 1 },
      ),
    ];
    const sound = analyze({ sampleRate: 44100, channels });
    for (const side of [0, 1]) expect(snrDb(channels[side], playTracks(sound, side))).toBeGreaterThan(40);
  });

  it('loses nothing when its channels are out of phase', () => {
    const sound = analyze({ sampleRate: 44100, channels: [strike(), strike().map((x) => -x)] });
    expect(sound.pitchHz).toBeCloseTo(300, 1);
    expect(sound.tracks[0].levelDb).toBeCloseTo(decibels(0.4), 0);
    expect(
      snrDb(
        strike().map((x) => -x),
        playTracks(sound, 1),
      ),
    ).toBeGreaterThan(45);
  });

  it('leaves a silent channel silent', () => {
    const sound = analyze({ sampleRate: 44100, channels: [new Float32Array(88200), strike()] });
    expect(rms(renderSound(sound).channels[0])).toBe(0);
    expect(snrDb(strike(), playTracks(sound, 1))).toBeGreaterThan(45);
  });
});

describe('the pitch', () => {
  it('is the note, not a hum that outlasts it', () => {
    const source = mix(strike([[811, 0.3, 0.06]]), strike([[90, 0.03, 100]]));
    expect(Math.abs(cents(analyze(mono(source)).pitchHz, 811))).toBeLessThan(3);
  });

  it('is the fundamental, even when a hard mallet makes an overtone louder', () => {
    expect(
      analyze(
        mono(
          strike([
            [300, 0.2, 1],
            [1900, 0.3, 1],
          ]),
        ),
      ).pitchHz,
    ).toBeCloseTo(300, 1);
  });
});

it('reports progress that rises to 1', () => {
  const fractions = [];
  analyze(mono(strike()), { onProgress: (fraction) => fractions.push(fraction) });
  expect(fractions.length).toBeGreaterThan(10);
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect([fractions[0] >= 0, fractions.at(-1)]).toEqual([true, 1]);
});
