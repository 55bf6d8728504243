import { describe, expect, it } from 'vitest';
import { atTapeSpeed, malletRange, type Clip } from '../../bench/sound/clip.js';
import { attackKept, hasSeveralStrikes } from '../../bench/sound/measures/attacks.js';
import { flatnessDb } from '../../bench/sound/measures/flatness.js';
import { judgeHeldSound } from '../../bench/sound/measures/held-sound.js';
import { bandErrorDb, fineErrorDb } from '../../bench/sound/measures/level-error.js';
import { preEchoDb, snrDb } from '../../bench/sound/measures/waveform.js';
import { whiteNoise } from '../analysis/strikes.js';

const RATE = 32_000;

function clipOf(seconds: number, sampleAt: (time: number) => number, sampleRate: number = RATE): Clip {
  const samples = new Float32Array(Math.round(seconds * sampleRate));
  return { sampleRate, samples: samples.map((_, frame) => sampleAt(frame / sampleRate)) };
}

function noise(
  seconds: number,
  gainAt: (time: number) => number = () => 1,
  sampleRate: number = RATE,
  seed = 1,
): Clip {
  const samples: Float32Array = whiteNoise(Math.round(seconds * sampleRate), 0.5, seed);
  return { sampleRate, samples: samples.map((sample, frame) => sample * gainAt(frame / sampleRate)) };
}

const scaled = ({ sampleRate, samples }: Clip, gain: number): Clip => ({
  sampleRate,
  samples: samples.map((sample) => gain * sample),
});
const sine = (hz: number, time: number): number => Math.sin(2 * Math.PI * hz * time);
const swell = (hz: number, seconds: number): Clip =>
  clipOf(seconds, (time) => sine(hz, time) * Math.sin((Math.PI * time) / seconds) ** 2);

describe('bands and fine', () => {
  it.each([0, 3, -6])('give a gain of %d dB as that much error', (db) => {
    const source = noise(1);
    const output = scaled(source, 10 ** (db / 20));
    expect(bandErrorDb(source, output, 20)).toBeCloseTo(Math.abs(db), 0);
    expect(fineErrorDb(source, output)).toBeCloseTo(Math.abs(db), 0);
  });

  it('ignore phase', () => {
    const source = noise(1);
    expect(bandErrorDb(source, scaled(source, -1), 20)).toBe(0);
  });

  it('find no fault in an exact octave, and a large one in a semitone too many', () => {
    const reference = atTapeSpeed(swell(500, 1), 2);
    expect(bandErrorDb(reference, swell(1000, 0.5), 20)).toBeLessThan(0.02);
    expect(fineErrorDb(reference, swell(1000, 0.5))).toBeLessThan(0.1);
    expect(fineErrorDb(reference, swell(1059, 0.5))).toBeGreaterThan(20);
  });

  it('compare a stretch span by span, and only bands hears time reversed', () => {
    expect(bandErrorDb(swell(1000, 1), swell(1000, 4), 20)).toBeLessThan(0.05);
    const dying = noise(1, (time) => 10 ** -time);
    const reversed = { ...dying, samples: dying.samples.toReversed() };
    expect(bandErrorDb(dying, reversed, 20)).toBeGreaterThan(8);
    expect(fineErrorDb(dying, reversed)).toBeLessThan(0.001);
  });
});

describe('snr and pre', () => {
  it('gives 20 dB for an error of a tenth', () => {
    expect(snrDb(noise(0.1), scaled(noise(0.1), 0.9))).toBeCloseTo(20, 3);
  });

  it.each([1, 4])('weighs an echo before a strike that is %i × as long', (stretch) => {
    const withEcho = (gain: number): Clip =>
      clipOf(stretch, (time) => sine(1000, time) * (time < 0.1 * stretch ? gain : 1));
    const lengths = (0.1 * stretch - 0.003) / (0.05 * stretch);
    expect(preEchoDb(withEcho(0.01), 0.1, stretch)).toBeCloseTo(-40 + 10 * Math.log10(lengths), 2);
    expect(preEchoDb(withEcho(0), 0.1, stretch)).toBe(-90);
  });
});

describe('flatness', () => {
  it.each([22_050, 44_100, 96_000])(
    'is full for white noise and lost in a comb of tones, at %i Hz',
    (rate) => {
      expect(flatnessDb(noise(2, undefined, rate), [2000, 8000])).toBeCloseTo(0, 0);
      const teethHz = Array.from({ length: 45 }, (_, tooth) => 1600 + 150 * tooth);
      const comb = clipOf(0.2, (time) => teethHz.reduce((sum, hz) => sum + sine(hz, time), 0), rate);
      expect(flatnessDb(comb, [2000, 8000])).toBeLessThan(-20);
    },
  );

  it('does not take a slope for a comb', () => {
    const { samples } = noise(2);
    const bright = samples.map((sample, frame) => sample - (samples[frame - 1] ?? 0));
    expect(flatnessDb({ sampleRate: RATE, samples: bright }, [2000, 8000])).toBeCloseTo(0, 0);
  });

  it('is judged only where the sample rate has room', () => {
    const octaveUp = (rate: number): number[] | undefined =>
      malletRange(noise(0, undefined, rate), (hz) => 2 * hz);
    expect(octaveUp(44_100)).toEqual([2000, 8000]);
    expect(octaveUp(22_050)![1]).toBeLessThan(22_050 / 4);
    expect(octaveUp(8000)).toBeUndefined();
  });
});

describe('attacks', () => {
  /** Four bursts a second, 30 dB over a bed of noise. The level rises and falls evenly in dB. */
  const bursts = (riseSeconds: number, lateSeconds: number = 0): Clip =>
    noise(1.1, (time) => {
      const since = ((time + 0.25 - lateSeconds) % 0.25) - 0.1;
      const share = since < 0 ? 1 + since / riseSeconds : 1 - since / 0.1;
      return 10 ** (1.5 * (Math.max(0, share) - 1));
    });
  const sharp = bursts(1e-6);

  it('are kept at any gain, and when a little late', () => {
    expect(attackKept(sharp, scaled(sharp, 0.1), 1)).toBeCloseTo(1, 5);
    expect(attackKept(sharp, bursts(1e-6, 0.005), 1)).toBeCloseTo(1, 5);
  });

  it('lose their rise when smeared', () => {
    // A ramp of 0.3 dB a millisecond rises by 7.5 dB from the middle of the last 25 ms to the last of the next 15.
    expect(attackKept(sharp, bursts(0.1), 1)).toBeCloseTo(7.5 / 20, 1);
    expect(attackKept(sharp, noise(1.1), 1)).toBeLessThan(0.15);
  });

  it('are not measured in a steady sound', () => {
    expect(attackKept(noise(1), noise(1), 1)).toBeUndefined();
  });

  it('tell a second soft stroke from a faint click after the first', () => {
    const note = (time: number): number => (time < 0 ? 0 : sine(200, time) * Math.exp(-4 * time));
    const click = (time: number): number => (time > 0.6 && time < 0.61 ? 0.01 * sine(4000, time) : 0);
    expect(hasSeveralStrikes(clipOf(1, (time) => note(time - 0.1) + note(time - 0.6)))).toBe(true);
    expect(hasSeveralStrikes(clipOf(1, (time) => note(time - 0.1) + click(time)))).toBe(false);
  });

  it('tell a passage from a single strike', () => {
    expect(hasSeveralStrikes(sharp)).toBe(true);
    expect(hasSeveralStrikes(noise(1, (time) => (time < 0.1 ? 0 : Math.exp(-5 * time))))).toBe(false);
  });
});

describe('a held sound', () => {
  const held = (sampleAt: (time: number) => number): Clip => clipOf(28, sampleAt, 4000);

  it('repeats fully if it is a loop, and hardly if it is noise', () => {
    const fresh = noise(28, undefined, 4000);
    const loop = { ...fresh, samples: fresh.samples.map((_, frame) => fresh.samples[frame % 12_000]) };
    expect(judgeHeldSound(loop).repeat).toBeCloseTo(1, 2);
    expect(judgeHeldSound(fresh).repeat).toBeLessThan(0.15);
  });

  it('moves by the deviation of its level', () => {
    const { movementDb } = judgeHeldSound(
      held((time) => sine(500, time) * 10 ** ((3 * sine(0.5, time)) / 20)),
    );
    expect(movementDb).toBeCloseTo(3 / Math.SQRT2, 1);
  });

  it('neither moves nor changes if it is a dead tone', () => {
    const { repeat, movementDb } = judgeHeldSound(held((time) => sine(500, time)));
    expect(repeat).toBe(1);
    expect(movementDb).toBeLessThan(0.01);
  });
});
