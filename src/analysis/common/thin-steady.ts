import type { TrackCurves } from '../../sound/sound.js';
import { thinTrack, type DenseTrack } from './thin.js';

/**
 * Thins a track with a steady carrier, then moves the values at its knots to the least-squares fit. Lines between
 * points on a curve lie inside it and lose power; the fit does not, and has less than half their error.
 */
export function thinSteadyTrack(dense: DenseTrack, tolerances: Float64Array): TrackCurves {
  const track = thinTrack(dense, { relative: 0, absolute: tolerances });
  track.envelopes.forEach((envelope, channel) =>
    envelope.set(fitLines(dense.timesSeconds, dense.envelopes[channel], track.timesSeconds)),
  );
  return track;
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
