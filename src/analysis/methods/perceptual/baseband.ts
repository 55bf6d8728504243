import { fft, inverseFft, nextPowerOfTwo } from '../../../dsp/fft.js';
import { highPassGain, type Band, type Cutoff } from './bands.js';
import type { SegmentSpectrum } from './segment.js';

/** Leaves room beside the band for what fading and sifting add to it. */
const OVERSAMPLING = 1.25;

/** One band of a segment as a complex signal about 0 Hz, at a rate that just holds it. */
export class Baseband {
  /** The frequency that lies at 0 Hz. */
  readonly centreHz: number;
  /** From the foot of one slope to that of the other. */
  readonly widthHz: number;
  /** Complex samples in the whole transform, and the source's frames from one to the next. */
  readonly points: number;
  readonly stepFrames: number;
  private readonly binHz: number;
  private readonly fromBin: number;
  private readonly toBin: number;
  private readonly centreBin: number;

  constructor(
    readonly spectrum: SegmentSpectrum,
    readonly band: Band,
  ) {
    const { size, sampleRate, cellFrames } = spectrum;
    this.binHz = sampleRate / size;
    this.fromBin = Math.floor((band.low.hz - band.low.slopeHz) / this.binHz);
    this.toBin = Math.min(size / 2, Math.ceil((band.high.hz + band.high.slopeHz) / this.binHz));
    this.centreBin = (this.fromBin + this.toBin) >> 1;
    this.centreHz = this.centreBin * this.binHz;
    this.widthHz = (this.toBin - this.fromBin) * this.binHz;
    this.points = Math.max(size / cellFrames, nextPowerOfTwo(OVERSAMPLING * (this.toBin - this.fromBin)));
    this.stepFrames = size / this.points;
  }

  /** For each channel, the mean square of the band's amplitude in each cell of the segment. */
  cellPowers(): Float64Array[] {
    const { channels, lead, length, cellFrames } = this.spectrum;
    const perCell = cellFrames / this.stepFrames;
    return channels.map((bins) => {
      const signal = inverseFft(this.filter(bins, this.band.high));
      const powers = new Float64Array(Math.ceil(length / cellFrames));
      for (let cell = 0, at = (2 * lead) / this.stepFrames; cell < powers.length; cell++) {
        let sum = 0;
        for (const end = at + 2 * perCell; at < end; at++) sum += signal[at] * signal[at];
        powers[cell] = sum / perCell;
      }
      return powers;
    });
  }

  /** What the high-pass lets through, once the bands above have been removed (Wallinger §2.2.2). */
  highPassed(spectrum: Float64Array): Float64Array {
    return inverseFft(this.filter(spectrum));
  }

  /** Adds a signal like that of `highPassed` to the spectrum. */
  restore(signal: Float64Array, spectrum: Float64Array): void {
    const { points, centreBin } = this;
    const bins = fft(signal);
    for (let bin = Math.max(1, centreBin - points / 2); bin < this.toBin; bin++) {
      const at = 2 * ((bin - centreBin) & (points - 1));
      spectrum[2 * bin] += (bins[at] * this.stepFrames) / 2;
      spectrum[2 * bin + 1] += (bins[at + 1] * this.stepFrames) / 2;
    }
  }

  /** Takes out of the spectrum what a high-pass at one of the band's cutoffs lets through. */
  remove(cutoff: Cutoff, spectrum: Float64Array): void {
    for (let bin = this.fromBin; bin < this.toBin; bin++) {
      const gain = 1 - highPassGain(cutoff, bin * this.binHz);
      spectrum[2 * bin] *= gain;
      spectrum[2 * bin + 1] *= gain;
    }
  }

  private filter(spectrum: Float64Array, ceiling?: Cutoff): Float64Array {
    const { points, centreBin, binHz, band } = this;
    const bins = new Float64Array(2 * points);
    for (let bin = this.fromBin; bin < this.toBin; bin++) {
      const passed = highPassGain(band.low, bin * binHz) - (ceiling ? highPassGain(ceiling, bin * binHz) : 0);
      const at = 2 * ((bin - centreBin) & (points - 1));
      bins[at] = (2 * passed * spectrum[2 * bin]) / this.stepFrames;
      bins[at + 1] = (2 * passed * spectrum[2 * bin + 1]) / this.stepFrames;
    }
    return bins;
  }
}
