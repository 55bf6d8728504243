import { fft, inverseFft, inverseRealFft, nextPowerOfTwo, realFft } from '../../../dsp/fft.js';
import { siftBlockwise } from '../../../emd/blockwise.js';
import type { SiftOptions, Sifter } from '../../../emd/sift.js';
import type { Baseband } from './baseband.js';
import { rise } from './fade.js';

/** The SSB shift puts the carrier at least this many of the band's widths above 0 Hz. */
const CARRIER_IN_WIDTHS = 1.5;
/**
 * Sifting errs least where a cycle is a whole number of samples (Wallinger §2.2.3.1): with an even number, maxima and
 * minima are misjudged alike, and their mean is right.
 */
const SAMPLES_PER_CYCLE = 8;
/** Each further sifting flattens the mode's beats (Wallinger §1.2.2). */
const SIFTING: SiftOptions = { siftings: 4, sd: 0.01 };
const BLOCK_LENGTH = 1 << 16;
/** Samples of the baseband signal on either side of the wanted span, over which it is faded. */
const FADE_POINTS = 16;
/** The envelope is sampled finely enough for straight lines to follow it. */
const [ENVELOPE_POINTS_PER_HZ, LEAST_ENVELOPE_HZ] = [4, 300];

export interface BandMode {
  /** The mode's complex envelope about the baseband's centre, from the segment's start on. */
  envelope: Float64Array;
  stepFrames: number;
  /** The band less the mode, as a baseband signal. */
  residue?: Float64Array;
}

/**
 * Sifts each channel's mode from the band's first `cells`, and takes the band out of the segment's spectrum. What
 * the sifting leaves below the cutoff stays there, for the next band (Wallinger §2.2.5).
 */
export function takeModes(baseband: Baseband, cells: number, sifter?: Sifter): BandMode[] {
  const { channels, length, cellFrames } = baseband.spectrum;
  const modes: BandMode[] = [];
  for (const bins of channels) {
    if (cells > 0) {
      const mode = siftBand(
        baseband,
        baseband.highPassed(bins),
        Math.min(length, cells * cellFrames),
        sifter,
      );
      if (mode.residue) baseband.restore(mode.residue, bins);
      modes.push(mode);
    }
    baseband.remove(baseband.band.low, bins);
  }
  return modes;
}

/** The first IMF of the first `frames` of a baseband signal; without a sifter, the bare band. */
function siftBand(baseband: Baseband, signal: Float64Array, frames: number, sifter?: Sifter): BandMode {
  const { points, stepFrames, spectrum } = baseband;
  const first = spectrum.lead / stepFrames;
  const count = Math.ceil(frames / stepFrames) + 1;
  const size = Math.min(points, nextPowerOfTwo(count + 2 * FADE_POINTS));
  const offset = size < points ? first - FADE_POINTS : 0;
  const bandBins = fft(size < points ? fadedSpan(signal, offset, count, size) : signal);
  const seconds = (size * stepFrames) / spectrum.sampleRate;
  const residueBins = sifter && siftedOut(bandBins, baseband, seconds, sifter);
  const modeBins = residueBins ? subtract(bandBins, residueBins) : bandBins;

  const envelopeHz = Math.max(LEAST_ENVELOPE_HZ, ENVELOPE_POINTS_PER_HZ * baseband.widthHz);
  const factor = Math.max(1, nextPowerOfTwo(envelopeHz * seconds) / size);
  const envelope = upsample(modeBins, factor).subarray(2 * (first - offset) * factor);
  const mode = { envelope, stepFrames: stepFrames / factor };
  if (!residueBins) return mode;

  return { ...mode, residue: placedSpan(inverseFft(residueBins), offset, points) };
}

/** In place. */
function subtract(from: Float64Array, values: Float64Array): Float64Array {
  for (let at = 0; at < from.length; at++) from[at] -= values[at];
  return from;
}

/** A periodic signal of `points` samples that is silent but for `span`. */
function placedSpan(span: Float64Array, offset: number, points: number): Float64Array {
  const signal = new Float64Array(2 * points);
  for (let at = 0; at < span.length; at++) signal[(2 * offset + at) & (2 * points - 1)] = span[at];
  return signal;
}

/** `count` samples with a fade on either side, from a signal that is periodic, padded to `size`. */
function fadedSpan(signal: Float64Array, offset: number, count: number, size: number): Float64Array {
  const span = new Float64Array(2 * size);
  const length = count + 2 * FADE_POINTS;
  for (let at = 0; at < length; at++) {
    const fromEnd = Math.min(at, length - 1 - at) + 1;
    const gain = fromEnd < FADE_POINTS ? rise(fromEnd / FADE_POINTS) : 1;
    const from = 2 * ((offset + at) & (signal.length / 2 - 1));
    span[2 * at] = gain * signal[from];
    span[2 * at + 1] = gain * signal[from + 1];
  }
  return span;
}

/**
 * Makes a real signal of the band a little above 0 Hz (Wallinger §2.2.3), sifts one IMF from it, and shifts what
 * is left back. Keeping only the positive frequencies is the Hilbert transform.
 */
function siftedOut(
  bandBins: Float64Array,
  baseband: Baseband,
  seconds: number,
  sifter: Sifter,
): Float64Array {
  const size = bandBins.length / 2;
  const carrier = nextPowerOfTwo(CARRIER_IN_WIDTHS * baseband.widthHz * seconds);
  const centre = carrier + Math.round((baseband.centreHz - baseband.band.carrierHz) * seconds);
  const reach = Math.min(size / 2, centre) - 1;
  const spectrum = shiftedUp(bandBins, centre, reach, SAMPLES_PER_CYCLE * carrier);
  const shifted = inverseRealFft(spectrum);
  const mode = siftBlockwise(shifted, BLOCK_LENGTH, (block, into) => sifter.sift(block, SIFTING, into));
  return shiftedDown(realFft(subtract(shifted, mode), shifted.length, spectrum), centre, reach, size);
}

/** The spectrum of `length` real samples that has the band's bins within `reach` of bin `centre`. */
function shiftedUp(bandBins: Float64Array, centre: number, reach: number, length: number): Float64Array {
  const spectrum = new Float64Array(length + 2);
  spectrum.set(bandBins.subarray(bandBins.length - 2 * reach), 2 * (centre - reach));
  spectrum.set(bandBins.subarray(0, 2 * reach + 2), 2 * centre);
  return spectrum;
}

function shiftedDown(spectrum: Float64Array, centre: number, reach: number, size: number): Float64Array {
  const residueBins = new Float64Array(2 * size);
  for (let bin = -reach; bin <= reach; bin++) {
    // Sifting spreads beyond the band; cutting that off sharply would make it ring.
    const gain = rise(Math.min(1, 2 * (1 - Math.abs(bin) / reach)));
    residueBins[2 * (bin & (size - 1))] = gain * spectrum[2 * (centre + bin)];
    residueBins[2 * (bin & (size - 1)) + 1] = gain * spectrum[2 * (centre + bin) + 1];
  }
  return residueBins;
}

function upsample(bins: Float64Array, factor: number): Float64Array {
  const padded = new Float64Array(factor * bins.length);
  const half = bins.length / 2;
  for (let at = 0; at < half; at++) {
    padded[at] = factor * bins[at];
    padded[padded.length - half + at] = factor * bins[half + at];
  }
  return inverseFft(padded);
}
