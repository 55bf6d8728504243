import { OmbakError } from '../errors.js';
import { transform, twiddlesFor } from './fft-butterflies.js';

// Complex arrays interleave real and imaginary parts. Sizes are powers of two from 4. No output may be its input.

export function nextPowerOfTwo(count: number): number {
  let size = 4;
  while (size < count) size *= 2;
  return size;
}

/** X[k] = Σ x[n] · exp(−j2πkn/N), for the N = input.length / 2 points of `input`. */
export function fft(
  input: Float64Array,
  output: Float64Array = new Float64Array(input.length),
): Float64Array {
  const size = input.length / 2;
  if (size < 2 || size !== 2 ** (31 - Math.clz32(size))) {
    throw new OmbakError(`An FFT needs a power of two of points, not ${size}.`);
  }
  transform(input, output, size);
  return output;
}

/** The inverse of `fft`, with the factor 1/N. */
export function inverseFft(
  input: Float64Array,
  output: Float64Array = new Float64Array(input.length),
): Float64Array {
  fft(input, output);
  // The forward transform of a spectrum is the signal, reversed in time.
  const scale = 2 / input.length;
  output[0] *= scale;
  output[1] *= scale;
  for (let low = 2, high = input.length - 2; low <= high; low += 2, high -= 2) {
    const re = output[low];
    const im = output[low + 1];
    output[low] = scale * output[high];
    output[low + 1] = scale * output[high + 1];
    output[high] = scale * re;
    output[high + 1] = scale * im;
  }
  return output;
}

/** Bins 0 to size / 2 of real samples, which are cut or padded with zeros to `size`. */
export function realFft(
  samples: ArrayLike<number>,
  size: number = nextPowerOfTwo(samples.length),
  output: Float64Array = new Float64Array(size + 2),
): Float64Array {
  fft(fitted(samples, size), output);
  output[size] = output[0];
  output[size + 1] = output[1];
  convertPackedSpectrum(output, output, size, 1);
  return output;
}

/** The inverse of `realFft`: spectrum.length − 2 real samples. */
export function inverseRealFft(
  spectrum: Float64Array,
  output: Float64Array = new Float64Array(spectrum.length - 2),
): Float64Array {
  const size = spectrum.length - 2;
  const packed = new Float64Array(size + 2);
  convertPackedSpectrum(spectrum, packed, size, -1);
  return inverseFft(packed.subarray(0, size), output);
}

/** Converts between a real signal's spectrum and that of its samples paired as complex numbers. */
function convertPackedSpectrum(from: Float64Array, to: Float64Array, size: number, direction: 1 | -1): void {
  const turns = twiddlesFor(size);
  for (let low = 0, high = size; low <= high; low += 2, high -= 2) {
    const evenRe = 0.5 * (from[low] + from[high]);
    const evenIm = 0.5 * (from[low + 1] - from[high + 1]);
    const oddRe = 0.5 * (from[low] - from[high]);
    const oddIm = 0.5 * (from[low + 1] + from[high + 1]);
    const cos = direction * turns[low];
    const sin = turns[low + 1];
    const turnedRe = cos * oddIm - sin * oddRe;
    const turnedIm = -cos * oddRe - sin * oddIm;
    to[low] = evenRe + turnedRe;
    to[low + 1] = evenIm + turnedIm;
    to[high] = evenRe - turnedRe;
    to[high + 1] = turnedIm - evenIm;
  }
}

function fitted(samples: ArrayLike<number>, size: number): Float64Array {
  if (samples instanceof Float64Array && samples.length >= size) return samples.subarray(0, size);
  const padded = new Float64Array(size);
  if (samples.length <= size) padded.set(samples);
  else for (let i = 0; i < size; i++) padded[i] = samples[i];
  return padded;
}
