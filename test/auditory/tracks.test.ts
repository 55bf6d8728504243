import { describe, expect, it } from 'vitest';
import { analyze } from '../../src/analysis/analyze.js';
import { hzToBark } from '../../src/dsp/auditory.js';
import { decodeSound, encodeSound } from '../../src/sound/file/file.js';
import { MAX_TRACKS } from '../../src/sound/sound.js';
import { amplitudeAt, cents, decibels, peak, rms, strongestHz } from '../support/measure.js';
import { mono, noise, playTracks, sampled, sine, span } from './signals.js';

const RATE = 16000;
const struck = (hz, t, decaySeconds = 0.5) => (t < 0 ? 0 : Math.exp(-t / decaySeconds) * sine(hz, t));
const audible = (sound) => sound.tracks.filter(({ levelDb }) => levelDb > sound.tracks[0].levelDb - 20);

describe.each(['ftt', 'eesa'] as const)('a sound analysed by %s', (method) => {
  it("has a saron's partials in tune and at their levels, and is silent before the strike", () => {
    const partials = [
      [287.5, 0.5],
      [813, 0.2],
      [1542, 0.1],
    ];
    const audio = mono(1.2, RATE, (t) =>
      partials.reduce((sum, [hz, level]) => sum + level * struck(hz, t - 0.2), 0),
    );
    const sound = analyze(audio, { method });
    const output = playTracks(sound);
    expect(audible(sound).length).toBe(3);
    expect(peak(span(output, RATE, 0, 0.198))).toBe(0);
    expect(rms(span(output, RATE, 0.2, 0.22))).toBeGreaterThan(
      0.6 * rms(span(audio.channels[0], RATE, 0.2, 0.22)),
    );
    for (const [hz] of partials) {
      const [wanted, got] = [audio.channels[0], output].map((samples) => span(samples, RATE, 0.25, 1.1));
      expect(Math.abs(cents(strongestHz(got, RATE, hz - 20, hz + 20), hz))).toBeLessThan(2);
      expect(Math.abs(decibels(amplitudeAt(got, RATE, hz) / amplitudeAt(wanted, RATE, hz)))).toBeLessThan(
        0.5,
      );
    }
  });

  it('plays a long steady tone with continuous phase: nothing clicks beside it', () => {
    const output = playTracks(
      analyze(
        mono(5, 8000, (t) => 0.5 * sine(500, t)),
        { method },
      ),
    );
    const twiceCosine = 2 * Math.cos((2 * Math.PI * 500) / 8000);
    const notched = output.map((x, i) => x - twiceCosine * output[i - 1] + output[i - 2]);
    expect(peak(span(notched, 8000, 0.2, 4.8))).toBeLessThan(1e-3);
    expect(rms(span(output, 8000, 0.2, 4.8))).toBeCloseTo(0.5 / Math.SQRT2, 1.5);
  });

  it("follows a drum's glide on one track", () => {
    const sound = analyze(
      mono(0.6, RATE, (t) => 0.5 * sine(400 - 100 * t, t)),
      { method },
    );
    expect(audible(sound).length).toBe(1);
    for (const t of [0.15, 0.45])
      expect(
        Math.abs(strongestHz(span(playTracks(sound), RATE, t - 0.05, t + 0.05), RATE) - (400 - 200 * t)),
      ).toBeLessThan(2);
  });

  it("keeps a gong's beat", () => {
    const output = playTracks(
      analyze(
        mono(1.2, RATE, (t) => 0.4 * sine(185, t) + 0.2 * sine(189, t)),
        { method },
      ),
    );
    const levelAt = (t) => peak(span(output, RATE, t - 0.005, t + 0.005));
    for (const t of [0.5, 0.75]) expect(levelAt(t)).toBeCloseTo(0.6, 1);
    for (const t of [0.625, 0.875]) expect(levelAt(t)).toBeCloseTo(0.2, 1);
  });

  it('keeps the stereo image, and a partial that is out of phase', () => {
    const channels = [
      sampled(0.6, RATE, (t) => 0.4 * struck(300, t) + 0.3 * struck(1200, t)),
      sampled(0.6, RATE, (t) => 0.1 * struck(300, t) - 0.3 * struck(1200, t)),
    ];
    const sound = analyze({ sampleRate: RATE, channels }, { method });
    const [left, right] = [0, 1].map((channel) => playTracks(sound, channel));
    const sum = left.map((x, i) => x + right[i]);
    const over = (samples, hz) => amplitudeAt(samples, RATE, hz) / amplitudeAt(channels[0], RATE, hz);
    expect([over(left, 300), over(right, 300), over(sum, 300)]).toEqual(
      [1, 0.25, 1.25].map((x) => expect.closeTo(x, 1)),
    );
    expect([over(left, 1200), over(right, 1200), over(sum, 1200)]).toEqual(
      [1, 1, 0].map((x) => expect.closeTo(x, 1)),
    );
  });

  it('gives each note of a phrase one track, however often it is struck', () => {
    const notes = [300, 450, 300, 450, 300];
    const audio = mono(2, RATE, (t) => 0.5 * struck(notes[Math.floor(t / 0.4)], t % 0.4, 0.1));
    const sound = analyze(audio, { method });
    const levels = sound.tracks.map((track) => rms(playTracks({ ...sound, tracks: [track] })));
    const ringing = sound.tracks.filter((_, index) => levels[index] > 0.1 * Math.max(...levels));
    expect(ringing.map(({ frequencyHz }) => Math.round(frequencyHz / 10) * 10).sort()).toEqual([300, 450]);
  });

  it('turns pure noise into a sound of the same power, whose tracks each stay near one frequency', () => {
    const random = noise();
    const audio = mono(1.5, RATE, () => 0.3 * random());
    const sound = decodeSound(encodeSound(analyze(audio, { method })));
    const noisePower =
      sound.noise.levels[0].reduce((sum, x) => sum + x * x, 0) / sound.noise.timesSeconds.length;
    const power = rms(playTracks(sound)) ** 2 + noisePower;
    expect(Math.abs(10 * Math.log10(power / rms(audio.channels[0]) ** 2))).toBeLessThan(2);
    expect(sound.tracks.length).toBeLessThanOrEqual(MAX_TRACKS);
    for (const { carrierHz, frequencyHz } of sound.tracks)
      expect(peak(carrierHz.map((hz) => hzToBark(hz) - hzToBark(frequencyHz)))).toBeLessThan(1.5);
  });

  it.each([
    ['a 20 ms click', mono(0.02, 44100, (t) => struck(2000, t, 0.004))],
    ['a take at −100 dB', mono(0.3, RATE, (t) => 1e-5 * struck(2000, t))],
    [
      'a clipped take with an offset',
      mono(0.3, RATE * 3, (t) => Math.min(1, 0.2 + Math.max(-1, 2 * struck(2000, t)))),
    ],
    ['a take at 192 kHz', mono(0.15, 192000, (t) => struck(2000, t))],
    ['a take at 8 kHz', mono(0.3, 8000, (t) => struck(2000, t))],
  ])('has the pitch of %s', (_, audio) => {
    expect(Math.abs(cents(analyze(audio, { method }).pitchHz, 2000))).toBeLessThan(10);
  });

  it('survives a recording of three samples', () => {
    const sound = analyze({ sampleRate: RATE, channels: [Float32Array.of(0.5, -0.5, 0.1)] }, { method });
    expect(decodeSound(encodeSound(sound)).frameCount).toBe(3);
  });
});
