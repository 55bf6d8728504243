import type { Audio } from '../../../dsp/audio.js';
import { barkToHz } from '../../../dsp/auditory.js';
import { OmbakError } from '../../../errors.js';
import type { TrackFinder } from '../method.js';
import { linkPartTones } from '../part-tones/link.js';
import {
  SpectrumBlock,
  filterBarks,
  findMaxima,
  partTone,
  vertex,
  type AuditorySpectrum,
  type PartTone,
} from '../part-tones/part-tones.js';
import { FttFilter } from './filter.js';

// Terhardt's Fourier-t-transform with the windows of Schlang and Mummert, §2–3.
const SPACING_BARK = 0.05;
const STEP_SECONDS = 0.001;
const PROMINENCE_DB = 0.5;
const DEFAULT_ORDER = 2;

/** §5: for each order, the widest window that leaves neighbouring maxima apart. */
const BANDWIDTHS_BARK: number[] = [0.1, 0.25, 0.3, 0.3];

const SPECTRA_PER_BLOCK = 64;

export interface FttOptions {
  /** 1 to 4; 2 by default. */
  windowOrder?: number;
  /** By default 0.1 for order 1, 0.25 for order 2 and 0.3 above. */
  bandwidthBark?: number;
  /** The time of the first spectrum; 0 by default. */
  startSeconds?: number;
}

export const findFttTracks: TrackFinder = (input, { windowOrder, onProgress }) =>
  linkPartTones(
    input,
    fttSpectra(input.audio, { windowOrder, startSeconds: input.onsetSeconds }),
    (spectrum) => fttPartTones(spectrum, windowOrder),
    onProgress,
  );

/** The smoothed FTT spectrum of every millisecond, until the slowest filter has shown the end of the sound. */
export function* fttSpectra(audio: Audio, options: FttOptions = {}): Generator<AuditorySpectrum> {
  const { sampleRate, channels } = audio;
  const {
    windowOrder = DEFAULT_ORDER,
    bandwidthBark = BANDWIDTHS_BARK[windowOrder - 1],
    startSeconds = 0,
  } = options;
  if (![1, 2, 3, 4].includes(windowOrder)) throw new OmbakError('the window order must be 1, 2, 3 or 4');
  if (!(bandwidthBark > 0)) throw new OmbakError('the bandwidth must be above 0');

  const barks = filterBarks(SPACING_BARK, sampleRate);
  const centersHz = Array.from(barks, barkToHz);
  const banks = channels.map(() =>
    centersHz.map((hz) => new FttFilter(hz, bandwidthBark * criticalBandHz(hz), windowOrder, sampleRate)),
  );
  const delaysSeconds = Float64Array.from(banks[0], (filter) => filter.delaySeconds);
  const block = new SpectrumBlock(barks, channels.length, SPECTRA_PER_BLOCK, delaysSeconds);
  const count = Math.ceil((channels[0].length / sampleRate + delaysSeconds[0] - startSeconds) / STEP_SECONDS);
  for (let first = 0; first < count; first += SPECTRA_PER_BLOCK) {
    const length = Math.min(SPECTRA_PER_BLOCK, count - first);
    const times = Array.from({ length }, (_, index) => startSeconds + (first + index) * STEP_SECONDS);
    const frames = times.map((seconds) => Math.round(seconds * sampleRate));
    channels.forEach((samples, channel) => runBank(banks[channel], samples, frames, block.channels[channel]));
    for (const [index, seconds] of times.entries()) yield block.spectrum(index, seconds);
  }
}

/** The maxima of an FTT spectrum. About a tone, power^(−1/n) is a parabola (eq. 6), whose vertex places it. */
export function fttPartTones(spectrum: AuditorySpectrum, windowOrder: number = DEFAULT_ORDER): PartTone[] {
  const { power } = spectrum;
  return findMaxima(power, PROMINENCE_DB).map((filter) => {
    const flank = (side: number): number => (power[filter] / power[filter + side]) ** (1 / windowOrder);
    const { offset, value } = vertex(flank(-1), 1, flank(1));
    return partTone(spectrum, filter, offset, Math.sqrt(power[filter] / Math.max(0.5, value) ** windowOrder));
  });
}

/** Zwicker and Terhardt (1980). */
function criticalBandHz(hz: number): number {
  return 25 + 75 * (1 + 1.4 * (hz / 1000) ** 2) ** 0.69;
}

function runBank(
  bank: FttFilter[],
  samples: Float32Array,
  frames: number[],
  { power, outputs }: AuditorySpectrum['channels'][number],
): void {
  bank.forEach((filter, place) => {
    for (let index = 0, at = place; index < frames.length; index++, at += bank.length) {
      filter.runTo(samples, frames[index] + 1);
      power[at] = filter.power;
      outputs[2 * at] = filter.re;
      outputs[2 * at + 1] = filter.im;
    }
  });
}
