import { Spline } from '../dsp/spline.js';
import { END_KNOTS, findExtrema, mirrorEnds, negativeCurvature, readKnots } from './extrema.js';
import { betweenSilences } from './silence.js';

/** Sifting ends with the first rule that is met. */
export interface SiftOptions {
  /** The most siftings; 10 unless given. */
  siftings?: number;
  /** Stop once Σ(change)² / Σ(mode)² of one sifting is below this (Wallinger, eq. 5, as a ratio of sums). */
  sd?: number;
  /** Stop before a sifting whose splines enclose more area than the last one's (Klügel §2.2). */
  stopOnGrowingArea?: boolean;
  /** Look for extrema in the signal (the default) or in its negative second derivative (Klügel §2.2). */
  extrema?: 'signal' | 'curvature';
}

const DEFAULT_SIFTINGS = 10;
/** A maximum, a minimum and one more: the least that is a wave and not a trend. */
const FEWEST_EXTREMA = 3;
/** The area of a finished mode wavers by less than this. That is not the overshoot that the rule looks for. */
const AREA_MARGIN = 1.001;

/** Sifts intrinsic mode functions (Wallinger §1.2.2). Keep one for many signals: it reuses its memory. */
export class Sifter {
  private upper = new Spline(0);
  private lower = new Spline(0);
  private upperCurve = new Float64Array(0);
  private lowerCurve = new Float64Array(0);

  /** The fastest mode of `signal`, written to `mode`, which may be `signal` itself. A trend has none, and gives zeros. */
  sift(
    signal: Float64Array,
    options: SiftOptions = {},
    mode: Float64Array = new Float64Array(signal.length),
  ): Float64Array {
    if (mode !== signal) mode.set(signal);
    this.siftTogether([mode], options);
    return mode;
  }

  /**
   * Replaces each channel with its fastest mode. All are sifted at the extrema of the first, so a partial lands in
   * the same mode on every channel, whatever its phase there.
   */
  siftTogether(channels: Float64Array[], options: SiftOptions = {}): void {
    this.reserve(channels[0].length);
    betweenSilences(channels, (span) => this.siftSpan(span, options));
  }

  private siftSpan([lead, ...followers]: Float64Array[], options: SiftOptions): void {
    const { siftings = DEFAULT_SIFTINGS, sd = 0 } = options;
    let lastArea = Infinity;
    for (let done = 0; done < siftings; done++) {
      if (this.findKnots(lead, options) < FEWEST_EXTREMA) {
        if (done === 0) for (const channel of [lead, ...followers]) channel.fill(0);
        return;
      }
      const axes = mirrorEnds(lead, this.upper, this.lower);
      this.drawEnvelopes(lead.length);
      if (options.stopOnGrowingArea) {
        const area = this.areaUnderEnvelopes(lead.length);
        if (area > AREA_MARGIN * lastArea) return;
        lastArea = area;
      }
      const change = this.subtractMean(lead);
      for (const follower of followers) {
        readKnots(follower, this.upper, axes);
        readKnots(follower, this.lower, axes);
        this.drawEnvelopes(follower.length);
        this.subtractMean(follower);
      }
      if (change < sd) return;
    }
  }

  /** Returns how many extrema there are. */
  private findKnots(mode: Float64Array, options: SiftOptions): number {
    let guide = mode;
    if (options.extrema === 'curvature') {
      guide = this.upperCurve.subarray(0, mode.length);
      negativeCurvature(mode, guide);
    }
    findExtrema(mode, guide, this.upper, this.lower);
    return this.upper.knotCount + this.lower.knotCount;
  }

  private drawEnvelopes(length: number): void {
    this.upper.sample(this.upperCurve, length);
    this.lower.sample(this.lowerCurve, length);
  }

  /** h = x − (upper + lower) / 2 (Wallinger, eqs. 1 and 2). Returns SD. */
  private subtractMean(mode: Float64Array): number {
    const { upperCurve, lowerCurve } = this;
    let change = 0;
    let energy = 0;
    for (let i = 0; i < mode.length; i++) {
      const mean = 0.5 * (upperCurve[i] + lowerCurve[i]);
      change += mean * mean;
      energy += mode[i] * mode[i];
      mode[i] -= mean;
    }
    return change / energy;
  }

  private areaUnderEnvelopes(length: number): number {
    const { upperCurve, lowerCurve } = this;
    let area = 0;
    for (let i = 0; i < length; i++) area += Math.abs(upperCurve[i]) + Math.abs(lowerCurve[i]);
    return area;
  }

  private reserve(length: number): void {
    if (length <= this.upperCurve.length) return;
    const knots = Math.ceil(length / 2) + 2 * END_KNOTS;
    this.upper = new Spline(knots);
    this.lower = new Spline(knots);
    this.upperCurve = new Float64Array(length);
    this.lowerCurve = new Float64Array(length);
  }
}
