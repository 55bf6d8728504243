import { analyticSignal } from '../../../dsp/hilbert.js';
import { medianFilter } from '../../../dsp/median.js';

/** A mode as a carrier and an envelope on each channel, in even frames from its first sample. */
export interface ModeFrames {
  frameSeconds: number;
  /** At each frame, or one value for a steady carrier. */
  carrierHz: Float64Array;
  /** Real and imaginary parts interleaved, against a carrier whose phase starts at 0. */
  envelopes: Float32Array[];
}

/** An envelope then follows beats of up to about 1 kHz. What is faster goes to the noise part. */
const FRAME_SECONDS = 0.0003;
const FEWEST_FRAME_SAMPLES = 4;
/** The frequency is a mean over some frames each side, then a median. Longer ones lag when a mode changes partial. */
const MEAN_FRAMES = 3;
const MEDIAN_FRAMES = 4;
/** A mode is measured in chunks of this many frames, so a long one needs no more memory. */
const CHUNK_FRAMES = 3000;
const MARGIN_FRAMES = 300;

export function measureMode(mode: Float32Array[], sampleRate: number): ModeFrames {
  const hop = Math.max(FEWEST_FRAME_SAMPLES, Math.round(FRAME_SECONDS * sampleRate));
  const count = Math.max(2, Math.ceil(mode[0].length / hop) + 1);
  const radians = new Float64Array(count);
  const envelopes = mode.map(() => new Float32Array(2 * count));
  for (let first = 0; first < count; first += CHUNK_FRAMES) {
    const end = Math.min(count, first + CHUNK_FRAMES);
    const from = Math.max(0, first - MARGIN_FRAMES);
    const to = Math.min(count, end + MARGIN_FRAMES);
    const analytics = mode.map((channel) => analyticSignal(channel.subarray(from * hop, to * hop)));
    const chunkRadians = radiansPerSample(analytics, hop, to - from);
    radians.set(chunkRadians.subarray(first - from, end - from), first);
    analytics.forEach((analytic, channel) => {
      for (let frame = first; frame < end; frame++) {
        const phasor = envelopes[channel].subarray(2 * frame, 2 * frame + 2);
        phasorAt(analytic, (frame - from) * hop, hop, chunkRadians[frame - from], phasor);
      }
    });
  }
  const frameSeconds = hop / sampleRate;
  const carrierHz = radians.map((step) => (step * sampleRate) / (2 * Math.PI));
  const phase = carrierPhase(carrierHz, frameSeconds);
  for (const envelope of envelopes) {
    demodulate(envelope, phase);
    sharpen(envelope, 1 / 6);
  }
  return { frameSeconds, carrierHz, envelopes };
}

/** In radians at each frame, for a carrier that is linear between them. */
export function carrierPhase(carrierHz: Float64Array, frameSeconds: number): Float64Array {
  const phase = new Float64Array(carrierHz.length);
  for (let frame = 1; frame < phase.length; frame++) {
    phase[frame] = phase[frame - 1] + Math.PI * frameSeconds * (carrierHz[frame - 1] + carrierHz[frame]);
  }
  return phase;
}

/** Multiplies each frame by exp(−j · phase). */
function demodulate(envelope: Float32Array, phase: Float64Array): void {
  for (let frame = 0; frame < phase.length; frame++) {
    const cos = Math.cos(phase[frame]);
    const sin = Math.sin(phase[frame]);
    const re = envelope[2 * frame];
    envelope[2 * frame] = re * cos + envelope[2 * frame + 1] * sin;
    envelope[2 * frame + 1] = envelope[2 * frame + 1] * cos - re * sin;
  }
}

/** The Hilbert frequency around each frame, weighted by power, and smoothed by a median (Wallinger §3.1). */
function radiansPerSample(analytics: Float64Array[], hop: number, count: number): Float64Array {
  const re = new Float64Array(count);
  const im = new Float64Array(count);
  for (const z of analytics) {
    for (let i = 2; i < z.length; i += 2) {
      const frame = Math.min(count - 1, Math.round(i / (2 * hop)));
      re[frame] += z[i] * z[i - 2] + z[i + 1] * z[i - 1];
      im[frame] += z[i + 1] * z[i - 2] - z[i] * z[i - 1];
    }
  }
  const radians = re.map((_, frame) => {
    let sumRe = 0;
    let sumIm = 0;
    for (
      let near = Math.max(0, frame - MEAN_FRAMES);
      near <= Math.min(count - 1, frame + MEAN_FRAMES);
      near++
    ) {
      const weight = MEAN_FRAMES + 1 - Math.abs(near - frame);
      sumRe += weight * re[near];
      sumIm += weight * im[near];
    }
    return Math.abs(Math.atan2(sumIm, sumRe));
  });
  return medianFilter(radians, MEDIAN_FRAMES);
}

/** The analytic signal at `centre`: demodulated by `radians` per sample, and averaged with a triangular window. */
function phasorAt(z: Float64Array, centre: number, hop: number, radians: number, phasor: Float32Array): void {
  const from = Math.max(0, centre - hop + 1);
  const to = Math.min(z.length / 2, centre + hop);
  const stepCos = Math.cos(radians);
  const stepSin = Math.sin(radians);
  let cos = Math.cos(radians * (from - centre));
  let sin = Math.sin(radians * (from - centre));
  let re = 0;
  let im = 0;
  let weights = 0;
  for (let i = from; i < to; i++) {
    const weight = hop - Math.abs(i - centre);
    re += weight * (z[2 * i] * cos + z[2 * i + 1] * sin);
    im += weight * (z[2 * i + 1] * cos - z[2 * i] * sin);
    weights += weight;
    const nextCos = cos * stepCos - sin * stepSin;
    sin = sin * stepCos + cos * stepSin;
    cos = nextCos;
  }
  phasor[0] = re / (weights || 1);
  phasor[1] = im / (weights || 1);
}

/**
 * Compensates the high-frequency loss of the smoothing and of the linear interpolation between frames, which
 * together amount to sinc^(24 · amount).
 */
export function sharpen(envelope: Float32Array, amount: number): void {
  const plain = envelope.slice();
  for (let i = 2; i < envelope.length - 2; i++)
    envelope[i] += amount * (2 * plain[i] - plain[i - 2] - plain[i + 2]);
}
