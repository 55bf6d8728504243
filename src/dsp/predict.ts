import { inverseRealFft, nextPowerOfTwo, realFft } from './fft.js';

/**
 * Regularisation: white noise of this share of the power is assumed. Without it the model fits an attack as large
 * tones that cancel, and in the continuation they no longer do.
 */
const NOISE_SHARE = 0.03;
const WRAPPED_SHARE = 1e-6;

/**
 * The `count` samples that would follow `past`, by linear prediction from its last `order` samples.
 * The Yule–Walker model is stable, so the continuation dies away by itself.
 */
export function predict(past: Float64Array, order: number, count: number): Float64Array {
  const weights = predictorWeights(past, order, NOISE_SHARE);
  // The all-pole filter runs as a division of spectra. It is damped meanwhile, so that its ringing does not wrap round.
  const size = nextPowerOfTwo(Math.max(1.5 * count, weights.length + 1));
  const damping = WRAPPED_SHARE ** (1 / size);
  const excitation = new Float64Array(size);
  const poles = new Float64Array(size);
  poles[0] = 1;
  for (let next = 0, gain = 1; next < weights.length; next++, gain *= damping) {
    let sum = 0;
    for (let lag = next; lag < weights.length; lag++)
      sum += weights[lag] * past[past.length + next - lag - 1];
    excitation[next] = gain * sum;
    poles[next + 1] = -gain * damping * weights[next];
  }
  const samples = inverseRealFft(divide(realFft(excitation), realFft(poles))).subarray(0, count);
  for (let next = 0, gain = 1; next < count; next++, gain /= damping) samples[next] *= gain;
  return samples;
}

/**
 * The weights that best predict a sample of `past` from up to `order` before it, if white noise of `noiseShare` of the
 * power were added. Weight k belongs to the sample k + 1 steps back.
 */
export function predictorWeights(past: Float64Array, order: number, noiseShare: number): Float64Array {
  const correlation = autocorrelation(past);
  correlation[0] *= 1 + noiseShare;
  return levinson(correlation, Math.min(order, past.length >> 1));
}

/** Complex division, in place. */
function divide(above: Float64Array, below: Float64Array): Float64Array {
  for (let at = 0; at < above.length; at += 2) {
    const re = above[at];
    const square = below[at] ** 2 + below[at + 1] ** 2;
    above[at] = (re * below[at] + above[at + 1] * below[at + 1]) / square;
    above[at + 1] = (above[at + 1] * below[at] - re * below[at + 1]) / square;
  }
  return above;
}

/** Through a bell-shaped window; good for lags up to half the length. */
function autocorrelation(samples: Float64Array): Float64Array {
  const windowed = new Float64Array(samples.length);
  for (let at = 0; at < samples.length; at++) {
    const position = (at + 0.5) / samples.length;
    windowed[at] = samples[at] * (position * (1 - position)) ** 2;
  }
  const spectrum = realFft(windowed, nextPowerOfTwo(1.5 * samples.length));
  for (let at = 0; at < spectrum.length; at += 2) {
    spectrum[at] = spectrum[at] ** 2 + spectrum[at + 1] ** 2;
    spectrum[at + 1] = 0;
  }
  return inverseRealFft(spectrum);
}

/** The Levinson–Durbin recursion. */
function levinson(correlation: Float64Array, order: number): Float64Array {
  const weights = new Float64Array(order);
  let error = correlation[0];
  for (let known = 0; known < order && error > 0; known++) {
    let unexplained = correlation[known + 1];
    for (let lag = 0; lag < known; lag++) unexplained -= weights[lag] * correlation[known - lag];
    const reflection = unexplained / error;
    for (let near = 0, far = known - 1; near <= far; near++, far--) {
      const nearWeight = weights[near];
      weights[near] -= reflection * weights[far];
      if (near < far) weights[far] -= reflection * nearWeight;
    }
    weights[known] = reflection;
    error *= 1 - reflection * reflection;
  }
  return weights;
}
