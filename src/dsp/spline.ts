/**
 * Limits a knot's tangent: over the longer of its two intervals, it may deviate from the secant by this many times
 * the range of the three knots around it. Evenly spaced knots never reach that. Where one interval is over twice
 * the other, the limit shrinks.
 */
const MAX_DEVIATION = 3;

/** A natural cubic spline that is held back from overshooting across gaps. It reuses its memory. */
export class Spline {
  /** The knots, from `first` up to but not including `end`. Positions ascend strictly. */
  readonly positions: Float64Array;
  readonly values: Float64Array;
  first = 0;
  end = 0;
  private readonly slopes: Float64Array;
  private readonly factors: Float64Array;

  constructor(capacity: number) {
    this.positions = new Float64Array(capacity);
    this.values = new Float64Array(capacity);
    this.slopes = new Float64Array(capacity);
    this.factors = new Float64Array(capacity);
  }

  get knotCount(): number {
    return this.end - this.first;
  }

  append(position: number, value: number): void {
    this.positions[this.end] = position;
    this.values[this.end++] = value;
  }

  prepend(position: number, value: number): void {
    this.positions[--this.first] = position;
    this.values[this.first] = value;
  }

  /** Writes the curve at 0, 1 … length − 1. It needs two knots, and is level outside them. */
  sample(output: Float64Array, length: number): void {
    this.solveSlopes();
    const { positions, values, slopes, first, end } = this;
    let i = Math.max(0, Math.min(length, Math.ceil(positions[first]))) | 0;
    output.fill(values[first], 0, i);
    for (let knot = first; knot + 1 < end; knot++) {
      const start = positions[knot];
      const perSpan = 1 / (positions[knot + 1] - start);
      const value = values[knot];
      const slope = slopes[knot];
      const chord = (values[knot + 1] - value) * perSpan;
      const square = (3 * chord - 2 * slope - slopes[knot + 1]) * perSpan;
      const cube = (slope + slopes[knot + 1] - 2 * chord) * perSpan * perSpan;
      const stop = Math.min(length, Math.ceil(positions[knot + 1]) | 0);
      for (let t = i - start; i < stop; i++, t++) output[i] = value + t * (slope + t * (square + t * cube));
    }
    output.fill(values[end - 1], i, length);
  }

  /** Thomas's algorithm on the tridiagonal system that makes the curvature continuous. */
  private solveSlopes(): void {
    const { positions, values, slopes, factors, first, end } = this;
    let before = 0;
    let riseBefore = 0;
    let factor = 0;
    let slope = 0;
    for (let knot = first; knot < end; knot++) {
      const isLast = knot + 1 === end;
      const after = isLast ? 0 : 1 / (positions[knot + 1] - positions[knot]);
      const riseAfter = isLast ? 0 : 3 * (values[knot + 1] - values[knot]) * after * after;
      const perPivot = 1 / (2 * (before + after) - before * factor);
      factors[knot] = factor = after * perPivot;
      slopes[knot] = slope = (riseBefore + riseAfter - before * slope) * perPivot;
      before = after;
      riseBefore = riseAfter;
    }
    for (let knot = end - 2; knot >= first; knot--) {
      slopes[knot] = slope = slopes[knot] - factors[knot] * slope;
      if (knot > first) this.limitSlope(knot);
    }
  }

  /** Close knots give a steep tangent, which across a long gap would swing to hundreds of times their values. */
  private limitSlope(knot: number): void {
    const { positions, values, slopes } = this;
    const before = positions[knot] - positions[knot - 1];
    const after = positions[knot + 1] - positions[knot];
    const riseBefore = values[knot] - values[knot - 1];
    const riseAfter = values[knot + 1] - values[knot];
    const longer = before > after ? before : after;
    const chord = before > after ? riseBefore : riseAfter;
    const evenness = (2 * (before + after - longer)) / longer;
    const most = MAX_DEVIATION * (Math.abs(riseBefore) + Math.abs(riseAfter)) * (evenness < 1 ? evenness : 1);
    const deviation = slopes[knot] * longer - chord;
    if (Math.abs(deviation) > most) slopes[knot] = (chord + Math.sign(deviation) * most) / longer;
  }
}
