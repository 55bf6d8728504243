import type { Audio } from '../../../dsp/audio.js';
import type { ModeSifter } from '../../../emd/blockwise.js';
import { takeMode } from '../../../emd/decompose.js';
import { measureMode, type ModeFrames } from './mode-frames.js';

/** Sifting needs this many samples in a cycle to place its extrema well (Wallinger §2.2.3.1). */
const SAMPLES_PER_CYCLE = 12;
/** Below this rate the waves are slower than about 1 Hz. */
const LOWEST_SAMPLE_RATE = 16;
/** The span in which extrema are counted to find the fastest wave. */
const COUNTED_SAMPLES = 512;
/** The odd taps of a half-band low-pass filter that is maximally flat; the middle one is 1/2. */
const HALF_BAND = [150 / 512, -25 / 512, 3 / 512];

/**
 * What is left of a recording as its modes are taken out. Its rate falls with its content, so that
 * all the slow modes together cost about as much as a fast one.
 */
export class Residue {
  sampleRate: number;
  /**
   * A stereo pair is rotated to its principal axes, so that the first channel holds most of the energy and nothing
   * cancels in it.
   */
  private channels: Float32Array[];
  private readonly angle: number;

  constructor({ channels, sampleRate }: Audio) {
    this.sampleRate = sampleRate;
    this.channels = channels.map((channel) => channel.slice());
    this.angle = principalAngle(this.channels);
    rotate(this.channels, this.angle);
  }

  /** Takes out a mode, and measures it on the recording's channels. */
  extractMode(siftMode: ModeSifter, blockLength?: number): ModeFrames {
    const mode = takeMode(this.channels, siftMode, blockLength);
    rotate(mode, -this.angle);
    return measureMode(mode, this.sampleRate);
  }

  /** Halves the sample rate as often as the fastest oscillation allows. False if no oscillation is left. */
  decimate(): boolean {
    for (;;) {
      const { total, densest } = countExtrema(this.channels[0]);
      if (total < 3 || this.sampleRate < LOWEST_SAMPLE_RATE) return false;
      if (densest * SAMPLES_PER_CYCLE > COUNTED_SAMPLES || this.channels[0].length < COUNTED_SAMPLES)
        return true;
      this.halveRate();
    }
  }

  /** Halves the sample rate as often as content up to `topHz` allows. */
  decimateTo(topHz: number): void {
    while (this.sampleRate >= 2 * SAMPLES_PER_CYCLE * topHz && this.channels[0].length >= COUNTED_SAMPLES) {
      this.halveRate();
    }
  }

  private halveRate(): void {
    this.channels = this.channels.map(halve);
    this.sampleRate /= 2;
  }
}

/** The number of extrema in all, and the most in any span of COUNTED_SAMPLES. */
function countExtrema(samples: Float32Array): { total: number; densest: number } {
  let total = 0;
  let densest = 0;
  let lastStep = 0;
  for (let start = 1; start < samples.length; start += COUNTED_SAMPLES) {
    let count = 0;
    for (let i = start; i < Math.min(start + COUNTED_SAMPLES, samples.length); i++) {
      const step = samples[i] - samples[i - 1];
      if (step * lastStep < 0) count++;
      if (step !== 0) lastStep = step;
    }
    total += count;
    densest = Math.max(densest, count);
  }
  return { total, densest };
}

function principalAngle([left, right]: Float32Array[]): number {
  if (!right) return 0;
  let cross = 0;
  let difference = 0;
  for (let i = 0; i < left.length; i++) {
    cross += left[i] * right[i];
    difference += left[i] * left[i] - right[i] * right[i];
  }
  return 0.5 * Math.atan2(2 * cross, difference);
}

function rotate([left, right]: Float32Array[], angle: number): void {
  if (!right) return;
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  for (let i = 0; i < left.length; i++) {
    const first = cos * left[i] + sin * right[i];
    right[i] = cos * right[i] - sin * left[i];
    left[i] = first;
  }
}

/** Every second sample after the low-pass filter. Beyond an end the signal goes on with its value and slope. */
function halve(samples: Float32Array): Float32Array {
  const last = samples.length - 1;
  const at = (i: number): number => {
    if (i < 0) return 2 * samples[0] - samples[-i];
    return i > last ? 2 * samples[last] - samples[2 * last - i] : samples[i];
  };
  const halved = new Float32Array((samples.length >> 1) + 1);
  for (let i = 0; i < halved.length; i++) {
    let sum = 0.5 * at(2 * i);
    for (let tap = 0; tap < HALF_BAND.length; tap++) {
      sum += HALF_BAND[tap] * (at(2 * i - 2 * tap - 1) + at(2 * i + 2 * tap + 1));
    }
    halved[i] = sum;
  }
  return halved;
}
