import { OmbakError } from '../errors.js';
import type { Audio } from './audio.js';
import { aWeight, erbHz } from './auditory.js';
import { nextPowerOfTwo, realFft } from './fft.js';

/** Wallinger's table 4, for a sample rate of 8 kHz. They lie two ERBs apart. */
const WALLINGER_CENTERS_HZ: number[] = [
  25, 86, 161.8, 255.8, 372.5, 517, 696.5, 920, 1195.5, 1538, 1963, 2490, 3144,
];

/** His highest band lies just under this share of the sample rate. */
const HIGHEST_SHARE = 0.4;
const HIGHEST_HZ = 20_000;

export interface BandComparison {
  centerHz: number;
  /** The reference's A-weighted RMS level in this band; a full-scale 1 kHz sine has −3 dB. */
  levelDb: number;
  /** The other's level less the reference's. */
  differenceDb: number;
  /** Wallinger §3.2: √(|E_reference − E_other| / E_reference) in dB. It ignores phase. */
  errorDb: number;
  /** The reference against the difference of the waveforms, in this band. */
  snrDb: number;
}

export interface Comparison {
  /** Of the whole waveform, unweighted. Infinite when the two are the same. */
  snrDb: number;
  bands: BandComparison[];
}

/**
 * Compares two recordings in A-weighted gammatone bands, over their whole length. The shorter is padded with
 * silence. If they differ in their number of channels, both are mixed to mono.
 */
export function compareAudio(reference: Audio, other: Audio): Comparison {
  const { sampleRate } = reference;
  if (other.sampleRate !== sampleRate)
    throw new OmbakError(`the sample rates differ: ${sampleRate} Hz and ${other.sampleRate} Hz`);
  const alike = reference.channels.length === other.channels.length;
  const [wanted, got] = [reference, other].map(({ channels }) => (alike ? channels : [mixed(channels)]));
  const spectra = powerSpectra(wanted, got, nextPowerOfTwo(sampleRate));

  const totals = spectra.map((power) => power.reduce((sum, value) => sum + value, 0));
  if (!Number.isFinite(totals[2])) throw new OmbakError('a recording has samples that are NaN or infinite');
  if (totals[0] === 0) throw new OmbakError('the reference is silent');

  const binHz = sampleRate / 2 / (spectra[0].length - 1);
  const bands = gammatoneCentersHz(sampleRate).map((centerHz): BandComparison => {
    const weights = spectra[0].map(
      (_, bin) => aWeight(bin * binHz) ** 2 * gammatonePower(centerHz, bin * binHz),
    );
    const [wantedPower, gotPower, residue] = spectra.map((power) =>
      power.reduce((sum, value, bin) => sum + value * weights[bin], 0),
    );
    return {
      centerHz,
      levelDb: powerDb(wantedPower),
      differenceDb: powerDb(gotPower / wantedPower),
      errorDb: powerDb(Math.abs(wantedPower - gotPower) / wantedPower),
      snrDb: powerDb(wantedPower / residue),
    };
  });
  return { snrDb: powerDb(totals[0] / totals[2]), bands };
}

/** Wallinger's centres, and more in the same steps where the sample rate has room for them. */
export function gammatoneCentersHz(sampleRate: number): number[] {
  const centersHz = [...WALLINGER_CENTERS_HZ];
  for (let last = centersHz.length - 1; centersHz[last] < HIGHEST_HZ; last++) {
    const growth = erbHz(centersHz[last]) / erbHz(centersHz[last - 1]);
    centersHz.push(Math.round(centersHz[last] + growth * (centersHz[last] - centersHz[last - 1])));
  }
  return centersHz.filter((hz) => hz <= Math.min(HIGHEST_HZ, HIGHEST_SHARE * sampleRate));
}

const powerDb = (ratio: number): number => 10 * Math.log10(ratio);

/** The squared gain of t³·exp(−2πbt)·cos(2πf·t), with Patterson's b = 1.019 ERB. */
function gammatonePower(centerHz: number, hz: number): number {
  const widthHz = 1.019 * erbHz(centerHz);
  const [near, far] = [(hz - centerHz) / widthHz, (hz + centerHz) / widthHz];
  const [nearGain, farGain] = [(1 + near * near) ** -2, (1 + far * far) ** -2];
  return (
    nearGain ** 2 + farGain ** 2 + 2 * nearGain * farGain * Math.cos(4 * (Math.atan(far) - Math.atan(near)))
  );
}

/**
 * Mean power in each bin of the one, the other and their difference. Half-overlapping sine windows weigh every
 * sample alike, so by Parseval's theorem a sum over bins is the power at a filter's output.
 */
function powerSpectra(wanted: Float32Array[], got: Float32Array[], size: number): Float64Array[] {
  const frameCount = Math.max(wanted[0].length, got[0].length);
  const window = new Float64Array(size).map((_, at) => Math.sin((Math.PI * (at + 0.5)) / size));
  const spectrumOf = (samples: Float32Array, start: number): Float64Array =>
    realFft(window.map((weight, at) => weight * (samples[start + at] ?? 0)));
  const powers = [0, 1, 2].map(() => new Float64Array(size / 2 + 1));
  wanted.forEach((samples, channel) => {
    for (let start = -size / 2; start < frameCount; start += size / 2) {
      const [a, b] = [spectrumOf(samples, start), spectrumOf(got[channel], start)];
      for (let at = 0; at < a.length; at++) {
        const scale = (at < 2 || at >= size ? 1 : 2) / (size * Math.max(1, frameCount) * wanted.length);
        powers[0][at >> 1] += scale * a[at] ** 2;
        powers[1][at >> 1] += scale * b[at] ** 2;
        powers[2][at >> 1] += scale * (a[at] - b[at]) ** 2;
      }
    }
  });
  return powers;
}

function mixed(channels: Float32Array[]): Float32Array {
  return channels[0].map(
    (_, frame) => channels.reduce((sum, samples) => sum + samples[frame], 0) / channels.length,
  );
}
