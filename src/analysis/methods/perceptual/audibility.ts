import { aWeight, erbHz } from '../../../dsp/auditory.js';
import { peakOf } from '../../../dsp/peak.js';
import type { Band } from './bands.js';
import type { SegmentSpectrum } from './segment.js';
import { Tonality, movingMean } from './tonality.js';

/** A band is audible while its power is within RANGE of the loudest band's, A-weighted at any of the PITCH_RATIOS. */
const RANGE = 10 ** (-56 / 10);
const PITCH_RATIOS: number[] = [0.5, 1, 2];

/** One band in one segment. Powers are mean squares of the amplitude. */
export interface BandLevels {
  widthHz: number;
  /** In each cell, the power and the share of it that is noise. */
  powers: Float64Array;
  noiseShares: Float64Array;
  /** The least power that counts as audible. */
  threshold: number;
}

export interface SegmentLevels {
  bands: BandLevels[];
  /** The highest power of any band so far. */
  loudest: number;
}

/** Measures how well each band is heard. It remembers how loud the recording has been. */
export class Audibility {
  /** The highest mean square of any band's amplitude so far. */
  loudest: number = 0;
  private readonly loudestHeard: number[] = PITCH_RATIOS.map(() => Number.MIN_VALUE);
  private readonly widthsHz: number[];
  /** For each pitch ratio, each band's A-weight on power. */
  private readonly weights: number[][];
  private readonly tonality: Tonality;

  constructor(private readonly bands: Band[]) {
    this.widthsHz = bands.map(({ low, high }) => high.hz - low.hz);
    this.weights = PITCH_RATIOS.map((ratio) => bands.map(({ carrierHz }) => aWeight(ratio * carrierHz) ** 2));
    this.tonality = new Tonality(bands);
  }

  /** From the power in each cell of each channel of each band. */
  measure(channelPowers: Float64Array[][], spectrum: SegmentSpectrum): SegmentLevels {
    const cellSeconds = spectrum.cellFrames / spectrum.sampleRate;
    const raw = channelPowers.map(meanOfChannels);
    // Narrow-band noise has long dips. Smoothing over 1 / bandwidth keeps a dip from counting as its end.
    const powers = raw.map((cells, band) =>
      movingMean(cells, Math.round(1 / (this.widthsHz[band] * cellSeconds))),
    );
    const noiseShares = this.tonality.noiseShares(raw, cellSeconds);
    const thresholds = this.thresholds(powers);
    const bands = this.widthsHz.map((widthHz, band) => ({
      widthHz,
      powers: powers[band],
      noiseShares: noiseShares[band],
      threshold: thresholds[band],
    }));
    return { bands, loudest: this.loudest };
  }

  /** For each band, the least power that counts as audible. The ear adds up the bands within one of its filters. */
  private thresholds(powers: Float64Array[]): number[] {
    powers.forEach((cells, band) => {
      const peak = peakOf(cells);
      this.loudest = Math.max(this.loudest, peak);
      this.weights.forEach((weights, pitch) => {
        this.loudestHeard[pitch] = Math.max(this.loudestHeard[pitch], peak * weights[band]);
      });
    });
    return this.bands.map(({ carrierHz }, band) => {
      const asLoud = Math.min(
        ...this.weights.map((weights, pitch) => this.loudestHeard[pitch] / weights[band]),
      );
      return RANGE * asLoud * Math.min(1, this.widthsHz[band] / erbHz(carrierHz));
    });
  }
}

function meanOfChannels([left, right]: Float64Array[]): Float64Array {
  return right ? left.map((power, cell) => (power + right[cell]) / 2) : left;
}
