import { erbHz } from '../../../dsp/auditory.js';
import type { TrackCurves } from '../../../sound/sound.js';
import type { AuditorySpectrum, PartTone } from './part-tones.js';

/** A part-tone appears at its full level, so it is faded in and out. This is long enough not to click. */
const FADE_SECONDS = 0.005;

/** Nearby partials make a maximum's frequency jitter. The carrier is its mean over this many points to each side. */
const SMOOTHING_POINTS = 10;

/** Knots may leave the amplitude this far off (0.4 dB), or by this share of the recording's peak. */
const [RELATIVE_ERROR, ABSOLUTE_ERROR] = [0.05, 2e-4];

/** Knots may leave the carrier of a partial at the recording's peak this many ERBs off; a weaker one's, more. */
const CARRIER_ERROR_ERB = 0.002;

/** Points are thinned once this many wait, so a drone of any length takes little memory. */
const MOST_WAITING = 2048;

/** Columns of points: their time, their frequency, and each channel's amplitude. */
type Points = [seconds: number[], hz: number[], ...amplitudes: number[][]];

/** One partial as it grows, point by point. */
export class Contour {
  /** The times of the first and the latest spectrum that showed it. */
  readonly firstSeen: number;
  lastSeen = -Infinity;
  bark = 0;

  /** The delay of the filter in which it began. One delay for the whole partial keeps its points in order of time. */
  private readonly delaySeconds: number;
  private readonly waiting: Points;
  private readonly knots: Points;
  /** The sum of right · conj(left): its angle is the phase between the channels. */
  private crossRe = 0;
  private crossIm = 0;

  constructor(
    { seconds, channels, delaysSeconds }: AuditorySpectrum,
    { filter }: PartTone,
    private readonly recordingPeak: number,
  ) {
    this.firstSeen = seconds;
    this.delaySeconds = delaysSeconds[filter];
    this.waiting = [[], [], ...channels.map(() => [])];
    this.knots = [[], [], ...channels.map(() => [])];
  }

  add(
    { seconds, power, channels }: AuditorySpectrum,
    { bark, frequencyHz, amplitude, filter }: PartTone,
  ): void {
    if (this.waiting[0].length === MOST_WAITING) this.thinWaiting();
    this.lastSeen = seconds;
    this.bark = bark;
    this.waiting[0].push(seconds - this.delaySeconds);
    this.waiting[1].push(frequencyHz);
    for (let channel = 0; channel < channels.length; channel++)
      this.waiting[2 + channel].push(amplitude * Math.sqrt(channels[channel].power[filter] / power[filter]));

    const left = channels[0].outputs;
    const right = channels[channels.length - 1].outputs;
    this.crossRe += right[2 * filter] * left[2 * filter] + right[2 * filter + 1] * left[2 * filter + 1];
    this.crossIm += right[2 * filter + 1] * left[2 * filter] - right[2 * filter] * left[2 * filter + 1];
  }

  /** The finished partial. It starts as a sine, as a struck bar's does, and not before the onset. */
  curves(onsetSeconds: number): TrackCurves {
    this.thinWaiting();
    const [seconds, hz, ...amplitudes] = this.knots;
    const fadeInSeconds = Math.max(onsetSeconds, seconds[0] - FADE_SECONDS);
    if (fadeInSeconds < seconds[0]) {
      seconds.unshift(fadeInSeconds);
      hz.unshift(hz[0]);
      for (const column of amplitudes) column.unshift(0);
    }
    const phases = [0, Math.atan2(this.crossIm, this.crossRe)];
    return {
      timesSeconds: Float64Array.from([...seconds, seconds[seconds.length - 1] + FADE_SECONDS]),
      carrierHz: Float32Array.from([...hz, hz[hz.length - 1]]),
      envelopes: amplitudes.map((column, channel) => {
        const [sin, cos] = [Math.sin(phases[channel]), Math.cos(phases[channel])];
        return Float32Array.from([...column, 0].flatMap((amplitude) => [amplitude * sin, -amplitude * cos]));
      }),
    };
  }

  private thinWaiting(): void {
    const [seconds, rawHz, ...amplitudes] = this.waiting;
    const levels = seconds.map((_, at) => Math.max(amplitudes[0][at], amplitudes[amplitudes.length - 1][at]));
    const hz = weightedMeans(rawHz, levels);
    const peak = this.recordingPeak;
    const kept = fewestKnots(seconds, [hz, ...amplitudes], (column, at) =>
      column === 0
        ? CARRIER_ERROR_ERB * erbHz(hz[at]) * Math.sqrt(peak / levels[at])
        : Math.max(RELATIVE_ERROR * levels[at], ABSOLUTE_ERROR * peak),
    );
    [seconds, hz, ...amplitudes].forEach((column, index) =>
      this.knots[index].push(...kept.map((at) => column[at])),
    );
    for (const column of this.waiting) column.length = 0;
  }
}

/** A moving mean in which each value counts by its power. */
function weightedMeans(values: number[], levels: number[]): number[] {
  const [weights, sums] = [[0], [0]];
  values.forEach((value, at) => {
    weights.push(weights[at] + levels[at] ** 2);
    sums.push(sums[at] + levels[at] ** 2 * value);
  });
  return values.map((_, at) => {
    const [from, to] = [
      Math.max(0, at - SMOOTHING_POINTS),
      Math.min(values.length, at + SMOOTHING_POINTS + 1),
    ];
    return (sums[to] - sums[from]) / (weights[to] - weights[from]);
  });
}

/**
 * Chooses knots so that straight lines between them keep every column within `allowed`. Each line is made as long
 * as it can be.
 */
function fewestKnots(
  seconds: number[],
  columns: number[][],
  allowed: (column: number, at: number) => number,
): number[] {
  const knots = [0];
  const lowSlopes = columns.map(() => -Infinity);
  const highSlopes = columns.map(() => Infinity);
  for (let at = 1; at < seconds.length; at++) {
    const from = knots[knots.length - 1];
    const span = seconds[at] - seconds[from];
    let fits = true;
    columns.forEach((values, column) => {
      const slope = (values[at] - values[from]) / span;
      fits &&= slope >= lowSlopes[column] && slope <= highSlopes[column];
      const slack = allowed(column, at) / span;
      lowSlopes[column] = Math.max(lowSlopes[column], slope - slack);
      highSlopes[column] = Math.min(highSlopes[column], slope + slack);
    });
    if (fits) continue;
    knots.push(--at);
    lowSlopes.fill(-Infinity);
    highSlopes.fill(Infinity);
  }
  return seconds.length > 1 ? [...knots, seconds.length - 1] : knots;
}
