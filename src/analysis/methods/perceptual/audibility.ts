import { aWeight, erbHz } from '../../../dsp/auditory.js';
import { peakOf } from '../../../dsp/peak.js';
import type { Band } from './bands.js';
import type { SegmentSpectrum } from './segment.js';
import { Tonality, movingMean } from './tonality.js';

/** A band is a track while its power is within RANGE of the loudest band's, A-weighted at any of the PITCH_RATIOS. */
const RANGE = 10 ** (-56 / 10);
const PITCH_RATIOS: number[] = [0.5, 1, 2];
/**
 * A clear partial stays a track for longer: while its band's share of noise is below the first, down to the second,
 * which is the floor of 16 bits.
 */
const [TONAL_NOISE_SHARE, TONAL_RANGE] = [10 ** (-15 / 10), 10 ** (-85 / 10)];
/** Errors allowed, as shares of the amplitude: in a pure partial, and in noise at the bottom of the range. */
const [FINEST, COARSEST] = [4e-4, 0.3];
/** An error 100 dB below the loudest band is always allowed. */
const NEGLIGIBLE = 1e-5;
/** An envelope need not be followed more closely than the peaks of the noise in its band. */
const NOISE_CREST = 4;
/**
 * Bandwidth × time that may be held as tracks, for a lone strike and for each second. It bounds the size of a sound.
 * A strike among many gets less, as they mask each other.
 */
const [BUDGET, BUDGET_PER_SECOND] = [8000, 600];
/** The attack is the last to be given up when the budget is short. */
const ATTACK_SECONDS = 0.1;

export interface BandPlan {
  /** For how many cells of the segment the band is a track. After that it belongs to the noise part. */
  cells: number;
  /** The error in amplitude that is allowed in each of those cells. */
  tolerances: Float64Array;
}

/** Decides how long and how closely each band is followed. It remembers how loud the recording has been. */
export class Audibility {
  /** The highest mean square of any band's amplitude so far. */
  loudest: number = 0;
  private readonly loudestHeard: number[] = PITCH_RATIOS.map(() => Number.MIN_VALUE);
  private readonly widthsHz: number[];
  /** For each pitch ratio, each band's A-weight on power. */
  private readonly weights: number[][];
  private readonly tonality: Tonality;

  constructor(
    private readonly bands: Band[],
    private readonly strikeCount: number,
  ) {
    this.widthsHz = bands.map(({ low, high }) => high.hz - low.hz);
    this.weights = PITCH_RATIOS.map((ratio) => bands.map(({ carrierHz }) => aWeight(ratio * carrierHz) ** 2));
    this.tonality = new Tonality(bands);
  }

  /** From the power in each cell of each channel of each band. */
  plan(channelPowers: Float64Array[][], spectrum: SegmentSpectrum): BandPlan[] {
    const cellSeconds = spectrum.cellFrames / spectrum.sampleRate;
    const raw = channelPowers.map(meanOfChannels);
    // Narrow-band noise has long dips. Smoothing over 1 / bandwidth keeps a dip from counting as its end.
    const powers = raw.map((cells, band) =>
      movingMean(cells, Math.round(1 / (this.widthsHz[band] * cellSeconds))),
    );
    const noiseShares = this.tonality.noiseShares(raw, cellSeconds);
    const thresholds = this.thresholds(powers);
    const thresholdGains = this.thresholdGainsFor(powers, thresholds, spectrum);
    return powers.map((cells, band) =>
      this.planBand(cells, noiseShares[band], thresholds[band], thresholdGains),
    );
  }

  private planBand(
    powers: Float64Array,
    noiseShares: Float64Array,
    threshold: number,
    thresholdGains: Float64Array,
  ): BandPlan {
    const isTrack = (cell: number): boolean =>
      powers[cell] > threshold * thresholdGains[cell] ||
      (noiseShares[cell] < TONAL_NOISE_SHARE && powers[cell] > TONAL_RANGE * this.loudest);
    let cells = powers.length;
    while (cells > 0 && !isTrack(cells - 1)) cells--;
    const negligible = NEGLIGIBLE * Math.sqrt(this.loudest);
    const tolerances = new Float64Array(cells);
    for (let cell = 0; cell < cells; cell++) {
      // The allowed error is COARSEST at the threshold, and falls with the fifth root of the band's power above it.
      const heard = COARSEST * ((threshold * thresholdGains[cell]) / powers[cell]) ** 0.2;
      const share = Math.max(FINEST, Math.min(heard, NOISE_CREST * Math.sqrt(noiseShares[cell])));
      tolerances[cell] = Math.max(share * Math.sqrt(powers[cell]) || 0, negligible);
    }
    return { cells, tolerances };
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

  /**
   * The factor by which the threshold is raised in each cell. It is 1 if the budget allows; otherwise it grows with
   * the time since the strike, as steeply as the budget demands.
   */
  private thresholdGainsFor(
    powers: Float64Array[],
    thresholds: number[],
    spectrum: SegmentSpectrum,
  ): Float64Array {
    const { segment, sampleRate, length, cellFrames } = spectrum;
    const age = segment.start - segment.strikeStart;
    const budget =
      (age === 0 ? BUDGET / Math.cbrt(this.strikeCount) : 0) + (BUDGET_PER_SECOND * length) / sampleRate;
    let thresholdGains: Float64Array = new Float64Array(powers[0].length).fill(1);
    const cost = (): number =>
      powers.reduce((sum, cells, band) => {
        let count = 0;
        for (let cell = 0; cell < cells.length; cell++)
          if (cells[cell] > thresholds[band] * thresholdGains[cell]) count++;
        return sum + (count * cellFrames * this.widthsHz[band]) / sampleRate;
      }, 0);
    for (let steepness = 0.25; steepness < 30 && cost() > budget; steepness *= 1.2)
      thresholdGains = thresholdGains.map(
        (_, cell) => (1 + (age + cell * cellFrames) / (ATTACK_SECONDS * sampleRate)) ** steepness,
      );
    return thresholdGains;
  }
}

function meanOfChannels([left, right]: Float64Array[]): Float64Array {
  return right ? left.map((power, cell) => (power + right[cell]) / 2) : left;
}
