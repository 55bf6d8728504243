import type { Audio } from '../../dsp/audio.js';
import { nextPowerOfTwo, realFft } from '../../dsp/fft.js';

export interface PowerSpectrum {
  binHz: number;
  /** Summed over the channels, so that channels out of phase do not cancel. */
  powers: Float64Array;
}

/** The sum of the spectra of the `seconds` that follow each of the `starts`. */
export function powerSpectrum(
  { sampleRate, channels }: Audio,
  starts: number[],
  seconds: number,
): PowerSpectrum {
  const size = nextPowerOfTwo(seconds * sampleRate);
  const powers = new Float64Array(size / 2);
  const block = new Float64Array(size);
  const spectrum = new Float64Array(size + 2);
  let window: Float64Array = new Float64Array(0);
  for (const start of starts) {
    const length = Math.min(Math.round(seconds * sampleRate), channels[0].length - start);
    if (length !== window.length) window = strikeWindow(length);
    block.fill(0, length);
    for (const samples of channels) {
      applyWindow(samples.subarray(start), window, block);
      addPowers(realFft(block, size, spectrum), powers);
    }
  }
  return { binHz: sampleRate / size, powers };
}

function applyWindow(samples: Float32Array, window: Float64Array, block: Float64Array): void {
  for (let at = 0; at < window.length; at++) block[at] = samples[at] * window[at];
}

function addPowers(spectrum: Float64Array, powers: Float64Array): void {
  for (let bin = 0; bin < powers.length; bin++)
    powers[bin] += spectrum[2 * bin] ** 2 + spectrum[2 * bin + 1] ** 2;
}

/** A skewed bell. It peaks early, where a strike has its energy, yet rises gently enough to hide the click. */
function strikeWindow(length: number): Float64Array {
  const window = new Float64Array(length);
  for (let at = 0; at < length; at++) {
    const root = Math.sqrt((at + 0.5) / length);
    const bell = (4 * root * (1 - root)) ** 2;
    window[at] = bell * bell;
  }
  return window;
}

/** The level of each bin, up to a few past `highHz`. */
export function levelsDb({ powers, binHz }: PowerSpectrum, highHz: number = Infinity): Float64Array {
  const levels = new Float64Array(Math.min(powers.length, Math.ceil(highHz / binHz) + 4));
  for (let bin = 0; bin < levels.length; bin++) levels[bin] = 10 * Math.log10(powers[bin] + 1e-300);
  return levels;
}

export function meanPower({ binHz, powers }: PowerSpectrum, lowHz: number, highHz: number): number {
  const from = Math.round(lowHz / binHz);
  const to = Math.max(from + 1, Math.round(highHz / binHz));
  let sum = 0;
  for (let bin = from; bin < to; bin++) sum += powers[bin];
  return sum / (to - from);
}

/** The mean frequency, weighted by the square of the power, so that a partial is not pulled out of tune by what lies beside it. */
export function centreHz({ binHz, powers }: PowerSpectrum, lowHz: number, highHz: number): number {
  let [moment, total] = [0, 0];
  for (let bin = Math.ceil(lowHz / binHz); bin < highHz / binHz; bin++) {
    const weight = powers[bin] ** 2;
    moment += bin * weight;
    total += weight;
  }
  return Math.fround(total > 0 ? (moment / total) * binHz : (lowHz + highHz) / 2);
}

/** How far the spectrum of a window of `seconds` stands at `hz` above its median nearby. */
export function clearanceDb({ binHz, powers }: PowerSpectrum, hz: number, seconds: number): number {
  // Half an octave each way, and at least twice the width of a steady tone's peak.
  const reachHz = Math.max(0.4 * hz, 16 / seconds);
  const around = powers
    .slice(Math.max(0, Math.ceil((hz - reachHz) / binHz)), (hz + reachHz) / binHz + 1)
    .sort();
  return 10 * Math.log10(powers[Math.round(hz / binHz)] / (around[around.length >> 1] + 1e-300));
}
