import type { Curve } from './curve.js';
import { Scratch } from './scratch.js';
import type { Timeline } from './timeline.js';

/** What is integrated over each cell, for the envelope E of both channels: |E|², |E′|², and E′ times E's conjugate. */
const Sum = { energy: 0, slopeEnergy: 1, crossRe: 2, crossIm: 3, count: 4 } as const;

/** Knots closer than this share of 1 ÷ the band's width are a step at a strike, and say nothing of the band's content. */
const STEP_SHARE = 0.03;

const SUMS = new Scratch();

/** A track's envelope, summed in the timeline's cells up to the track's end. Good until the next one is made. */
export class CurveCells {
  readonly count: number;
  /** Running totals: the entry of a cell holds all that comes before it. */
  private readonly totals: Float64Array;

  constructor(
    curve: Curve,
    readonly timeline: Timeline,
    bandHz: number,
  ) {
    const { seconds } = curve;
    this.count = 1 + timeline.cellAt(seconds[seconds.length - 1]);
    this.totals = SUMS.doubles(Sum.count * (this.count + 1));
    const shortestSeconds = bandHz > 0 ? STEP_SHARE / bandHz : 0;
    for (let knot = 0; knot + 1 < seconds.length; knot++)
      if (seconds[knot + 1] - seconds[knot] > shortestSeconds) this.addSegment(curve, knot);
    for (let at = Sum.count; at < this.totals.length; at++) this.totals[at] += this.totals[at - Sum.count];
  }

  /**
   * The square of the envelope's RMS bandwidth within `reach` of a cell. One decaying partial is a complex exponential,
   * whose slope is a multiple of itself. That counts for nothing, and what is left of the slope gives the bandwidth.
   */
  squaredBandwidth(cell: number, reach: number): number {
    const energy = this.sumAround(Sum.energy, cell, reach);
    if (!(energy > 0)) return 0;
    const growth = this.sumAround(Sum.crossRe, cell, reach) / energy;
    const turning = this.sumAround(Sum.crossIm, cell, reach) / energy;
    return (
      (this.sumAround(Sum.slopeEnergy, cell, reach) / energy - growth * growth - turning * turning) /
      (2 * Math.PI) ** 2
    );
  }

  private sumAround(sum: number, cell: number, reach: number): number {
    const from = Math.min(this.count, Math.max(0, cell - reach));
    const to = Math.min(this.count, cell + reach + 1);
    return this.totals[Sum.count * to + sum] - this.totals[Sum.count * from + sum];
  }

  /** The mean of |E|² in each cell. */
  powers(): Float64Array {
    const powers = new Float64Array(this.count);
    for (let cell = 0; cell < this.count; cell++)
      powers[cell] = this.sumAround(Sum.energy, cell, 0) / this.timeline.cellSeconds;
    return powers;
  }

  /** From a knot on, E = A + S·t, so each integral is a polynomial in t. */
  private addSegment({ seconds, values, powers }: Curve, knot: number): void {
    const { totals, timeline } = this;
    const start = seconds[knot];
    const span = seconds[knot + 1] - start;
    let slopePower = 0;
    let crossRe = 0;
    let crossIm = 0;
    for (let at = 4 * knot; at < 4 * knot + 4; at += 2) {
      const slopeRe = (values[at + 4] - values[at]) / span;
      const slopeIm = (values[at + 5] - values[at + 1]) / span;
      slopePower += slopeRe * slopeRe + slopeIm * slopeIm;
      crossRe += slopeRe * values[at] + slopeIm * values[at + 1];
      crossIm += slopeIm * values[at] - slopeRe * values[at + 1];
    }
    const lastCell = timeline.cellAt(start + span);
    for (let cell = timeline.cellAt(start), from = 0; cell <= lastCell; cell++) {
      const to = cell === lastCell ? span : timeline.onsetSeconds + (cell + 1) * timeline.cellSeconds - start;
      const length = to - from;
      const squares = to * to - from * from;
      const cubes = to * to * to - from * from * from;
      const at = Sum.count * (cell + 1);
      totals[at + Sum.energy] += powers[knot] * length + crossRe * squares + (slopePower * cubes) / 3;
      totals[at + Sum.slopeEnergy] += slopePower * length;
      totals[at + Sum.crossRe] += crossRe * length + (slopePower * squares) / 2;
      totals[at + Sum.crossIm] += crossIm * length;
      from = to;
    }
  }
}
