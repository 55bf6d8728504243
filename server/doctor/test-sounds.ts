import { finishSound } from '../../src/sound/finish.js';
import type { Sound } from '../../src/sound/sound.js';

export const TONE_HZ = 440;
export const TONE_SECONDS = 0.7;
/** −20 dBFS: plain to hear, and harmless on a PA that was left turned up. */
const TONE_AMPLITUDE = 0.1;

/** About as many as a recorded strike keeps. */
const PARTIALS = 100;
const PARTIAL_AMPLITUDE = 1e-4;
const [LOWEST_HZ, HIGHEST_HZ] = [200, 8000];
const FADE_SECONDS = 0.05;

function steadySound(frequenciesHz: number[], amplitude: number, seconds: number, sampleRate: number): Sound {
  const frameCount = Math.round(seconds * sampleRate);
  return finishSound(
    { method: 'doctor', sampleRate, frameCount, onsetSeconds: 0, channelCount: 1 },
    frequenciesHz.map((hz) => ({
      timesSeconds: Float64Array.of(0, FADE_SECONDS, seconds - FADE_SECONDS, seconds),
      carrierHz: Float32Array.of(hz),
      envelopes: [Float32Array.of(0, 0, amplitude, 0, amplitude, 0, 0, 0)],
    })),
  );
}

export const testTone = (sampleRate: number): Sound =>
  steadySound([TONE_HZ], TONE_AMPLITUDE, TONE_SECONDS, sampleRate);

/** A soft cluster that gives the engine as much to do as a recorded strike. */
export function cluster(seconds: number, sampleRate: number): Sound {
  const frequenciesHz = Array.from(
    { length: PARTIALS },
    (_, index) => LOWEST_HZ * (HIGHEST_HZ / LOWEST_HZ) ** (index / PARTIALS),
  );
  return steadySound(frequenciesHz, PARTIAL_AMPLITUDE, seconds, sampleRate);
}
