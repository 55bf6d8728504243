import { nextPowerOfTwo, realFft } from '../../../src/dsp/fft.js';
import type { Clip, RangeHz } from '../clip.js';
import { meanOf, powerDb, powersOf } from './sums.js';

/** It resolves lines about 11 Hz apart, at any sample rate. */
const WINDOW_SECONDS = 4096 / 44_100;
/** Each bin is set against its neighbours this far to either side, so that a slope or a formant does not count. */
const NEIGHBOURS_HZ = 323;

/** The geometric mean of the whitened spectrum over its mean: near 0 dB for noise, and far below for tones. */
export function flatnessDb(clip: Clip, [lowHz, highHz]: RangeHz): number {
  const powers = welchPowers(clip);
  const binHz = clip.sampleRate / 2 / (powers.length - 1);
  const reach = Math.round(NEIGHBOURS_HZ / binHz);
  const whitenedDb: number[] = [];
  for (let bin = Math.ceil(lowHz / binHz); bin < highHz / binHz; bin++) {
    const around = powers.subarray(Math.max(0, bin - reach), bin + reach + 1);
    whitenedDb.push(powerDb(powers[bin]) - powerDb(meanOf(around)));
  }
  return meanOf(whitenedDb) - powerDb(meanOf(whitenedDb.map((db) => 10 ** (db / 10))));
}

/** Summed over Hann windows that overlap by half. */
function welchPowers({ samples, sampleRate }: Clip): Float64Array {
  const length = Math.round(WINDOW_SECONDS * sampleRate);
  const window = new Float64Array(length).map((_, at) => Math.sin((Math.PI * at) / length) ** 2);
  const sums = new Float64Array(nextPowerOfTwo(length) / 2 + 1);
  for (let start = 0; start + length <= samples.length; start += length >> 1) {
    const spectrum = realFft(window.map((weight, at) => weight * samples[start + at]));
    powersOf(spectrum).forEach((power, bin) => (sums[bin] += power));
  }
  return sums;
}
