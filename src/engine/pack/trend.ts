import { hannWindow } from '../../dsp/hann.js';
import type { Curve } from './curve.js';
import { Scratch } from './scratch.js';

// The trend is the envelope's complex logarithm, smoothed by local straight lines. An exponential decay passes
// through that unchanged, and so does the stronger of two beating partials: the mean of log(1 + r·exp(jx)) over a
// beat is 0 for r < 1 (Jensen's formula). What the trend leaves is the modulation.

/** A fit spans eight cells, so at most two seconds: beats of 1 Hz and up count wholly as modulation. */
const LONGEST_CELL_SECONDS = 0.25;
const SHORTEST_CELL_SECONDS = 0.015;
const WINDOW = hannWindow(8);
/** The trend rises and falls in this time where the track does. */
const EDGE_SECONDS = 0.004;

// What is summed in a cell: the weight, the first two moments of time, and each quantity with its moment.
const [WEIGHT, TIME, TIME_SQUARED, LOG_LEVEL, TURNS, CARRIER, SUMS] = [0, 1, 2, 3, 5, 7, 9];
const CELLS = new Scratch();
/** The sums of the cells in one fit. */
const FIT = new Float64Array(SUMS);

export interface Trend {
  /** Time in seconds, carrier in Hz, level and phase in turns, for each knot. */
  knots: number[];
  /** Each channel's complex gain relative to the louder one: left real and imaginary, then right. */
  image: number[];
}

export function trendOf(curve: Curve): Trend {
  const { louder, image } = stereoImage(curve);
  const knots: number[] = [];
  const last = curve.seconds.length - 1;
  // Two silent knots in a row are a gap, and what follows it may be another partial altogether.
  for (let first = 0, knot = 0; knot <= last; knot++) {
    if (knot < last && (curve.powers[knot] > 0 || curve.powers[knot + 1] > 0)) continue;
    if (curve.seconds[knot] > curve.seconds[first]) addRun(curve, louder, first, knot, knots);
    first = knot + 1;
  }
  if (knots.length === 0) knots.push(curve.seconds[0], curve.carrierHz[0], 0, 0);
  return { knots, image };
}

function stereoImage({ seconds, values }: Curve): { louder: number; image: number[] } {
  let left = 1e-40;
  let right = 1e-40;
  let re = 0;
  let im = 0;
  for (let knot = 1; knot + 1 < seconds.length; knot++) {
    const span = seconds[knot + 1] - seconds[knot - 1];
    const at = 4 * knot;
    left += span * (values[at] ** 2 + values[at + 1] ** 2);
    right += span * (values[at + 2] ** 2 + values[at + 3] ** 2);
    re += span * (values[at + 2] * values[at] + values[at + 3] * values[at + 1]);
    im += span * (values[at + 3] * values[at] - values[at + 2] * values[at + 1]);
  }
  const angle = Math.atan2(im, re);
  const gain = Math.sqrt(Math.min(left, right) / Math.max(left, right));
  const [cos, sin] = [gain * Math.cos(angle), gain * Math.sin(angle)];
  return left >= right ? { louder: 0, image: [1, 0, cos, sin] } : { louder: 1, image: [cos, -sin, 1, 0] };
}

/** Cells are short where the energy goes quickly, and grow with the time since the start. */
function cellEdges(curve: Curve, first: number, last: number): number[] {
  const { seconds } = curve;
  const energyAfter = (knot: number): number =>
    (curve.powers[knot] + curve.powers[knot + 1]) * (seconds[knot + 1] - seconds[knot]);
  let energy = 0;
  for (let knot = first; knot < last; knot++) energy += energyAfter(knot);
  let spent = first;
  for (let left = 0.9 * energy; spent < last && left > 0; spent++) left -= energyAfter(spent);

  const edges = [seconds[first]];
  for (;;) {
    const at = edges[edges.length - 1];
    const wanted = (Math.max(seconds[spent], at) - seconds[first]) / 6;
    const cell = Math.min(LONGEST_CELL_SECONDS, Math.max(SHORTEST_CELL_SECONDS, wanted));
    if (at + 1.5 * cell >= seconds[last]) return [...edges, seconds[last]];
    edges.push(at + cell);
  }
}

/** Samples the run at least once between knots and four times in a cell. Times count from the run's start. */
function sumCells(curve: Curve, channel: number, first: number, edges: number[]): Float64Array {
  const { seconds, values, carrierHz } = curve;
  const sums = CELLS.doubles(SUMS * (edges.length - 1));
  const floor = (1e-6 * curve.peak) ** 2 + 1e-60;
  let turns = 0;
  for (let cell = 0, knot = first; cell + 1 < edges.length; cell++) {
    const longest = (edges[cell + 1] - edges[cell]) / 3.99;
    for (let from = edges[cell]; from < edges[cell + 1];) {
      while (seconds[knot + 1] <= from) knot++;
      const to = Math.min(from + longest, seconds[knot + 1], edges[cell + 1]);
      const span = seconds[knot + 1] - seconds[knot];
      const share = ((from + to) / 2 - seconds[knot]) / span;
      const at = 4 * knot + 2 * channel;
      const re = values[at] + share * (values[at + 4] - values[at]);
      const im = values[at + 1] + share * (values[at + 5] - values[at + 1]);
      const hz = carrierHz[knot] + share * (carrierHz[knot + 1] - carrierHz[knot]);
      const turned = Math.atan2(im, re) / (2 * Math.PI) - turns;
      turns += turned - Math.round(turned);
      // A track's fade-in and fade-out get almost no weight, or they would drag the trend down.
      const isEdge = span < SHORTEST_CELL_SECONDS && curve.powers[knot] * curve.powers[knot + 1] === 0;
      const weight = (to - from) * (isEdge ? 1e-6 : 1);
      const time = (from + to) / 2 - edges[0];
      sums[SUMS * cell + WEIGHT] += weight;
      addMoments(sums, SUMS * cell + TIME, weight, time, time);
      addMoments(sums, SUMS * cell + LOG_LEVEL, weight, time, Math.log(re * re + im * im + floor) / 2);
      addMoments(sums, SUMS * cell + TURNS, weight, time, turns);
      addMoments(sums, SUMS * cell + CARRIER, weight, time, hz);
      from = to > from ? to : edges[cell + 1];
    }
  }
  return sums;
}

function addMoments(sums: Float64Array, at: number, weight: number, time: number, value: number): void {
  sums[at] += weight * value;
  sums[at + 1] += weight * value * time;
}

function fitAbout(sums: Float64Array, edge: number): void {
  const cells = sums.length / SUMS;
  const firstCell = Math.min(Math.max(edge, 3), Math.max(cells - 3, cells >> 1)) - WINDOW.length / 2;
  FIT.fill(0);
  for (let cell = Math.max(0, firstCell); cell < Math.min(cells, firstCell + WINDOW.length); cell++) {
    for (let sum = 0; sum < SUMS; sum++) FIT[sum] += WINDOW[cell - firstCell] * sums[SUMS * cell + sum];
  }
}

/** A quantity's least-squares line through the cells of the last fit. */
function line(quantity: number, time: number): number {
  const meanTime = FIT[TIME] / FIT[WEIGHT];
  const variance = FIT[TIME_SQUARED] / FIT[WEIGHT] - meanTime * meanTime;
  const mean = FIT[quantity] / FIT[WEIGHT];
  const covariance = FIT[quantity + 1] / FIT[WEIGHT] - mean * meanTime;
  return mean + (variance > 1e-9 ? (covariance / variance) * (time - meanTime) : 0);
}

function addRun(curve: Curve, channel: number, first: number, last: number, knots: number[]): void {
  const edges = cellEdges(curve, first, last);
  const sums = sumCells(curve, channel, first, edges);
  let peak = 0;
  for (let knot = first; knot < last; knot++) peak = Math.max(peak, Math.sqrt(curve.powers[knot]));
  const [start, end] = [curve.seconds[first], curve.seconds[last]];
  const edgeSeconds = Math.min(EDGE_SECONDS, (end - start) / 3);
  const add = (at: number, ceiling: number): void => {
    const level = Math.min(ceiling, Math.exp(line(LOG_LEVEL, at - start)));
    knots.push(at, line(CARRIER, at - start), level, line(TURNS, at - start));
  };
  for (let edge = 0; edge < edges.length; edge++) {
    const [isFirst, isLast] = [edge === 0, edge === edges.length - 1];
    fitAbout(sums, edge);
    if (isLast) add(end - edgeSeconds, peak);
    add(edges[edge], isFirst || isLast ? 0 : peak);
    if (isFirst) add(start + edgeSeconds, peak);
  }
}
