import type { TrackCurves } from '../../sound/sound.js';
import { thinTrack, type DenseTrack } from './thin.js';

/** Power is compared over this many lines on either side of a knot, and made up by 6 dB at most. */
const [REACH_KNOTS, MOST_GAIN] = [2, 2];

/**
 * Thins a track with a steady carrier, then moves the values at its knots to the least-squares fit. Lines between
 * points on a curve lie inside it; the fit does not, and has less than half their error.
 */
export function thinSteadyTrack(dense: DenseTrack, tolerances: Float64Array): TrackCurves {
  const track = thinTrack(dense, { relative: 0, absolute: tolerances });
  track.envelopes.forEach((envelope, channel) => {
    const fit = fitLines(dense.timesSeconds, dense.envelopes[channel], track.timesSeconds);
    envelope.set(restorePower(dense.timesSeconds, dense.envelopes[channel], track.timesSeconds, fit));
  });
  return track;
}

/** A fit lacks the power of its error, which counts where noise is followed loosely. This scales it back, in place. */
function restorePower(
  times: ArrayLike<number>,
  values: ArrayLike<number>,
  knotTimes: Float64Array,
  fit: Float64Array,
): Float64Array {
  // Energies up to each knot.
  const wanted = new Float64Array(knotTimes.length);
  const fitted = new Float64Array(knotTimes.length);
  for (let knot = 1, sample = 1; knot < knotTimes.length; knot++) {
    let energy = 0;
    for (; times[sample] <= knotTimes[knot]; sample++)
      energy +=
        ((times[sample] - times[sample - 1]) *
          (dot(values, sample - 1, sample - 1) + dot(values, sample, sample))) /
        2;
    const meanSquare = (dot(fit, knot - 1, knot - 1) + dot(fit, knot - 1, knot) + dot(fit, knot, knot)) / 3;
    wanted[knot] = wanted[knot - 1] + energy;
    fitted[knot] = fitted[knot - 1] + meanSquare * (knotTimes[knot] - knotTimes[knot - 1]);
  }
  for (let knot = 0; knot < knotTimes.length; knot++) {
    const from = Math.max(0, knot - REACH_KNOTS);
    const to = Math.min(knotTimes.length - 1, knot + REACH_KNOTS);
    const ratio = (wanted[to] - wanted[from]) / (fitted[to] - fitted[from]);
    const gain = ratio > 1 ? Math.min(MOST_GAIN, Math.sqrt(ratio)) : 1;
    fit[2 * knot] *= gain;
    fit[2 * knot + 1] *= gain;
  }
  return fit;
}

/** Of two complex values, as vectors. */
function dot(values: ArrayLike<number>, first: number, second: number): number {
  return values[2 * first] * values[2 * second] + values[2 * first + 1] * values[2 * second + 1];
}

/** The normal equations are tridiagonal: each sample bears on the two knots about it. */
function fitLines(
  times: ArrayLike<number>,
  values: ArrayLike<number>,
  knotTimes: Float64Array,
): Float64Array {
  const last = knotTimes.length - 1;
  const diagonal = new Float64Array(last + 1);
  const beside = new Float64Array(last + 1);
  const fit = new Float64Array(2 * last + 2);
  for (let sample = 0, knot = 0; sample < times.length; sample++) {
    if (times[sample] > knotTimes[knot + 1]) knot++;
    const late = (times[sample] - knotTimes[knot]) / (knotTimes[knot + 1] - knotTimes[knot]);
    const early = 1 - late;
    diagonal[knot] += early * early;
    diagonal[knot + 1] += late * late;
    beside[knot] += early * late;
    for (let part = 0; part < 2; part++) {
      fit[2 * knot + part] += early * values[2 * sample + part];
      fit[2 * knot + 2 + part] += late * values[2 * sample + part];
    }
  }
  for (let knot = 1; knot <= last; knot++) {
    const factor = beside[knot - 1] / diagonal[knot - 1];
    diagonal[knot] -= factor * beside[knot - 1];
    fit[2 * knot] -= factor * fit[2 * knot - 2];
    fit[2 * knot + 1] -= factor * fit[2 * knot - 1];
  }
  for (let at = 2 * last + 1; at >= 0; at--)
    fit[at] = (fit[at] - (at < 2 * last ? beside[at >> 1] * fit[at + 2] : 0)) / diagonal[at >> 1];
  return fit;
}
