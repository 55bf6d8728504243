import type { Spline } from '../dsp/spline.js';

/** Extrema of each kind that are mirrored beyond each end. */
const MIRRORED = 2;
/** Knots that an envelope may gain at each end: the mirrored ones and the end sample. */
export const END_KNOTS = MIRRORED + 1;

/** The positions about which the extrema were mirrored. */
export type Axes = [start: number, end: number];

/**
 * Makes the maxima of `guide` the knots of `upper` and its minima those of `lower`, with the values that `signal`
 * has there. A parabola places each between the samples, and a plateau counts once, at its middle.
 */
export function findExtrema(signal: Float64Array, guide: Float64Array, upper: Spline, lower: Spline): void {
  upper.first = upper.end = lower.first = lower.end = END_KNOTS;
  const last = guide.length - 1;
  let i = 0;
  while (i < last && guide[i + 1] === guide[i]) i++;
  let rising = i < last && guide[i + 1] > guide[i];
  for (;;) {
    if (rising) while (i < last && guide[i + 1] >= guide[i]) i++;
    else while (i < last && guide[i + 1] <= guide[i]) i++;
    // Only a NaN stops a run at its first sample or in both directions.
    if (i >= last || i === 0 || Number.isNaN(guide[i + 1] - guide[i])) return;
    addExtremum(signal, guide, i, rising ? upper : lower);
    rising = !rising;
  }
}

/** `i` is the last sample of the peak or trough. */
function addExtremum(signal: Float64Array, guide: Float64Array, i: number, envelope: Spline): void {
  let from = i;
  while (guide[from - 1] === guide[i]) from--;
  if (i - from > 1) return envelope.append(0.5 * (from + i), signal[(from + i) >> 1]);
  const before = guide[i - 1] - guide[i];
  const after = guide[i + 1] - guide[i];
  const offset = (0.5 * (before - after)) / (before + after);
  envelope.append(i + offset, onParabola(signal, i, offset));
}

function onParabola(signal: Float64Array, i: number, offset: number): number {
  const slope = 0.5 * (signal[i + 1] - signal[i - 1]);
  const bend = 0.5 * (signal[i + 1] + signal[i - 1]) - signal[i];
  return signal[i] + offset * (slope + offset * bend);
}

/** Leaves an envelope's knots where they are and gives them the values of another signal. */
export function readKnots(signal: Float64Array, envelope: Spline, [startAxis, endAxis]: Axes): void {
  for (let knot = envelope.first; knot < envelope.end; knot++) {
    const mirrored = envelope.positions[knot];
    const isEnd = mirrored === 0 || mirrored === signal.length - 1;
    const position = isEnd
      ? mirrored
      : Math.min(Math.max(mirrored, 2 * startAxis - mirrored), 2 * endAxis - mirrored);
    const i = Math.max(1, Math.min(signal.length - 2, Math.round(position)));
    envelope.values[knot] = onParabola(signal, i, position - i);
  }
}

/** −x″, whose extrema show a small wave even where it rides on a steep slope (Klügel §2.2). */
export function negativeCurvature(signal: Float64Array, output: Float64Array): void {
  const last = signal.length - 1;
  for (let i = 1; i < last; i++) output[i] = 2 * signal[i] - signal[i - 1] - signal[i + 1];
  output[0] = output[1];
  output[last] = output[last - 1];
}

/**
 * Extends both envelopes past both ends by mirroring extrema about the outermost one, which is exact for a steady
 * tone. An end sample outside the envelopes becomes that outermost extremum. Where the mirrored extrema do not
 * reach an end, nothing oscillates there, and both envelopes are pinned to the end sample.
 */
export function mirrorEnds(signal: Float64Array, upper: Spline, lower: Spline): Axes {
  const last = signal.length - 1;
  if (upper.positions[upper.first] < lower.positions[lower.first]) {
    if (signal[0] < lower.values[lower.first]) lower.prepend(0, signal[0]);
  } else if (signal[0] > upper.values[upper.first]) upper.prepend(0, signal[0]);
  if (upper.positions[upper.end - 1] > lower.positions[lower.end - 1]) {
    if (signal[last] < lower.values[lower.end - 1]) lower.append(last, signal[last]);
  } else if (signal[last] > upper.values[upper.end - 1]) upper.append(last, signal[last]);

  const startAxis = Math.min(upper.positions[upper.first], lower.positions[lower.first]);
  const endAxis = Math.max(upper.positions[upper.end - 1], lower.positions[lower.end - 1]);
  mirror(upper, startAxis, endAxis);
  mirror(lower, startAxis, endAxis);
  if (upper.positions[upper.first] > 0 && lower.positions[lower.first] > 0) {
    upper.prepend(0, signal[0]);
    lower.prepend(0, signal[0]);
  }
  if (upper.positions[upper.end - 1] < last && lower.positions[lower.end - 1] < last) {
    upper.append(last, signal[last]);
    lower.append(last, signal[last]);
  }
  return [startAxis, endAxis];
}

function mirror(envelope: Spline, startAxis: number, endAxis: number): void {
  const { positions, values, first, end } = envelope;
  const from = positions[first] === startAxis ? first + 1 : first;
  for (let knot = from; knot < Math.min(end, from + MIRRORED); knot++) {
    envelope.prepend(2 * startAxis - positions[knot], values[knot]);
  }
  const to = positions[end - 1] === endAxis ? end - 2 : end - 1;
  for (let knot = to; knot >= Math.max(first, to - MIRRORED + 1); knot--) {
    envelope.append(2 * endAxis - positions[knot], values[knot]);
  }
}
