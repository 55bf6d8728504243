import type { TrackCurves } from '../../sound/sound.js';

/** A track with more knots than it needs, in any precision. */
export interface DenseTrack {
  timesSeconds: ArrayLike<number>;
  /** One value for each knot, or one in all. */
  carrierHz: ArrayLike<number>;
  /** For each channel, real and imaginary parts interleaved. */
  envelopes: ArrayLike<number>[];
}

/** The error allowed at a knot is the larger of the two. */
export interface Tolerance {
  /** As a share of the amplitude there. */
  relative: number;
  /** As an amplitude; one value, or one for each knot. */
  absolute: number | ArrayLike<number>;
}

/** Keeps few knots, such that the track's waveform stays within the tolerance at every knot that goes. */
export function thinTrack(dense: DenseTrack, tolerance: Tolerance): TrackCurves {
  const { timesSeconds, carrierHz } = dense;
  const line = new LineFitter(dense, tolerance);
  const knots = [0];
  for (let from = 0; from < timesSeconds.length - 1; knots.push(from)) from = line.farthestFrom(from);

  const steady = carrierHz.length === 1;
  const envelopes = dense.envelopes.map(() => new Float32Array(2 * knots.length));
  let angle = 0;
  knots.forEach((knot, index) => {
    if (index > 0) angle += line.phaseLost(knots[index - 1], knot, knot);
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    dense.envelopes.forEach((envelope, channel) => {
      envelopes[channel][2 * index] = envelope[2 * knot] * cos - envelope[2 * knot + 1] * sin;
      envelopes[channel][2 * index + 1] = envelope[2 * knot] * sin + envelope[2 * knot + 1] * cos;
    });
  });
  return {
    timesSeconds: Float64Array.from(knots, (knot) => timesSeconds[knot]),
    carrierHz: steady ? Float32Array.of(carrierHz[0]) : Float32Array.from(knots, (knot) => carrierHz[knot]),
    envelopes,
  };
}

/** Finds the longest straight lines between knots of a dense track that stay within the tolerance. */
class LineFitter {
  private readonly allowedSquares: Float64Array;
  /** The dense carrier's phase in cycles, unless it is steady. */
  private readonly cycles?: Float64Array;

  constructor(
    private readonly dense: DenseTrack,
    { relative, absolute }: Tolerance,
  ) {
    const { timesSeconds, carrierHz, envelopes } = dense;
    this.allowedSquares = new Float64Array(timesSeconds.length);
    for (let knot = 0; knot < timesSeconds.length; knot++) {
      let power = 0;
      for (const envelope of envelopes) power += envelope[2 * knot] ** 2 + envelope[2 * knot + 1] ** 2;
      const floor = typeof absolute === 'number' ? absolute : absolute[knot];
      this.allowedSquares[knot] = Math.max(relative * relative * power, floor * floor * envelopes.length);
    }
    if (carrierHz.length === 1) return;
    const cycles = (this.cycles = new Float64Array(timesSeconds.length));
    for (let knot = 1; knot < cycles.length; knot++) {
      const meanHz = (carrierHz[knot - 1] + carrierHz[knot]) / 2;
      cycles[knot] = cycles[knot - 1] + meanHz * (timesSeconds[knot] - timesSeconds[knot - 1]);
    }
  }

  /** The farthest knot that a line from `from` can reach, found by doubling the length and then bisecting. */
  farthestFrom(from: number): number {
    const last = this.allowedSquares.length - 1;
    let good = from + 1;
    let bad = last + 1;
    while (bad - good > 1) {
      const to = bad > last ? Math.min(last, 2 * good - from) : (good + bad) >> 1;
      if (this.fits(from, to)) good = to;
      else bad = to;
    }
    return good;
  }

  /** By how many radians a carrier that runs straight from `from` to `to` lags the dense one at `knot`. */
  phaseLost(from: number, to: number, knot: number): number {
    if (!this.cycles) return 0;
    const { timesSeconds, carrierHz } = this.dense;
    const elapsed = timesSeconds[knot] - timesSeconds[from];
    const fromHz = Math.fround(carrierHz[from]);
    const riseHz =
      ((Math.fround(carrierHz[to]) - fromHz) * elapsed) / (timesSeconds[to] - timesSeconds[from]);
    return 2 * Math.PI * (this.cycles[knot] - this.cycles[from] - elapsed * (fromHz + riseHz / 2));
  }

  private fits(from: number, to: number): boolean {
    const { timesSeconds, envelopes } = this.dense;
    const perSecond = 1 / (timesSeconds[to] - timesSeconds[from]);
    const endAngle = this.phaseLost(from, to, to);
    const endCos = Math.cos(endAngle);
    const endSin = Math.sin(endAngle);
    for (let knot = from + 1; knot < to; knot++) {
      const share = (timesSeconds[knot] - timesSeconds[from]) * perSecond;
      const angle = this.phaseLost(from, to, knot);
      const cos = angle === 0 ? 1 : Math.cos(angle);
      const sin = angle === 0 ? 0 : Math.sin(angle);
      let errorSquare = 0;
      for (let channel = 0; channel < envelopes.length; channel++) {
        const e = envelopes[channel];
        const re = e[2 * from] * (1 - share) + (e[2 * to] * endCos - e[2 * to + 1] * endSin) * share;
        const im = e[2 * from + 1] * (1 - share) + (e[2 * to] * endSin + e[2 * to + 1] * endCos) * share;
        errorSquare +=
          (e[2 * knot] * cos - e[2 * knot + 1] * sin - re) ** 2 +
          (e[2 * knot] * sin + e[2 * knot + 1] * cos - im) ** 2;
      }
      if (errorSquare > this.allowedSquares[knot]) return false;
    }
    return true;
  }
}
