import { OmbakError } from '../errors.js';
import type { Audio } from './audio.js';
import { inverseRealFft, nextPowerOfTwo, realFft } from './fft.js';
import { MorletScales, type TriangularBand } from './morlet-scales.js';

export type { TriangularBand } from './morlet-scales.js';

/** Bounds the memory that a very narrow band takes: 44 s of ringing to each side at 48 kHz. */
const LONGEST_RING_FRAMES = 2 ** 21;

/**
 * Splits audio by the continuous Morlet wavelet transform, scales and delays each scale by a triangular band, and
 * puts it together again. The result is longer by the delay.
 *
 * All three steps are products in the frequency domain, so they are multiplied out first, and the coefficients of
 * thousands of scales never need to be held.
 */
export function morletFilter({ sampleRate, channels }: Audio, band: TriangularBand): Audio {
  check(band, sampleRate);
  if (!channels.every((samples) => samples.every(Number.isFinite)))
    throw new OmbakError('the recording has samples that are NaN or infinite');
  const scales = new MorletScales(band);
  const frameCount = channels[0]?.length ?? 0;
  const delayFrames = Math.ceil(band.delaySeconds * sampleRate);
  const ringFrames = Math.min(LONGEST_RING_FRAMES, Math.ceil(scales.ringSeconds * sampleRate));
  const spreadFrames = delayFrames + 2 * ringFrames;
  const size = nextPowerOfTwo(spreadFrames + Math.min(frameCount, Math.max(spreadFrames, 2 ** 15)));

  const response = new Float64Array(size + 2);
  for (let bin = 0; bin <= size / 2; bin++) response.set(scales.response((bin * sampleRate) / size), 2 * bin);
  response[size + 1] = 0;

  // Overlap-add, with room before and after each block: nothing wraps round, as it does in the report.
  const block = new Float64Array(size);
  const spectrum = new Float64Array(size + 2);
  const blockFrames = size - spreadFrames;
  const filtered = channels.map((samples) => {
    const output = new Float32Array(frameCount + delayFrames);
    for (let start = 0; start < frameCount; start += blockFrames) {
      block.fill(0).set(samples.subarray(start, start + blockFrames), ringFrames);
      inverseRealFft(multiply(realFft(block, size, spectrum), response), block);
      const origin = start - ringFrames;
      const end = Math.min(output.length, origin + size);
      for (let frame = Math.max(0, origin); frame < end; frame++) output[frame] += block[frame - origin];
    }
    return output;
  });
  return { sampleRate, channels: filtered };
}

function check({ centerHz, widthHz, gain, delaySeconds }: TriangularBand, sampleRate: number): void {
  if (!(centerHz > 0 && centerHz < sampleRate / 2))
    throw new OmbakError(`the centre must lie between 0 Hz and half the sample rate, ${sampleRate / 2} Hz`);
  if (!(widthHz > 0 && widthHz < Infinity)) throw new OmbakError('the width must be above 0 Hz');
  if (!Number.isFinite(gain)) throw new OmbakError('the gain must be a number');
  if (!(delaySeconds >= 0 && delaySeconds < Infinity)) throw new OmbakError('the delay must be 0 s or more');
}

function multiply(spectrum: Float64Array, by: Float64Array): Float64Array {
  for (let at = 0; at < spectrum.length; at += 2) {
    const re = spectrum[at];
    spectrum[at] = re * by[at] - spectrum[at + 1] * by[at + 1];
    spectrum[at + 1] = re * by[at + 1] + spectrum[at + 1] * by[at];
  }
  return spectrum;
}
