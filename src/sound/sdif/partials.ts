import { wrapPhase } from '../sample-track.js';
import type { TrackCurves } from '../sound.js';
import { damagedSdif, readPartialFrames, type PartialMatrix } from './bytes.js';

/** The fade given to a partial that begins or ends with a jump; Loris's is as long. */
export const FADE_SECONDS = 0.001;

/** Breakpoints closer than this are one. */
const LEAST_GAP_SECONDS = 1e-5;

/** An envelope is straight between knots, so a turn this wide loses 0.2 dB half way. Wider ones get more knots. */
const WIDEST_TURN: number = Math.PI / 8;

export interface Breakpoint {
  seconds: number;
  frequencyHz: number;
  amplitude: number;
  phase: number;
  /** The share of the power that is noise (Fitz's bandwidth); 0 but in RBEP. */
  noisiness: number;
}

/** Each partial of the file as soon as it ends, with its breakpoints in order of time. */
export function* readPartials(bytes: Uint8Array): Generator<Breakpoint[]> {
  const streams = new Map<string, Map<number, Breakpoint[]>>();
  for (const { type, seconds, stream, matrices } of readPartialFrames(bytes)) {
    const key = `${type} ${stream}`;
    const open = streams.get(key) ?? new Map<number, Breakpoint[]>();
    // An RBEP frame lists only the partials with a breakpoint in it. Elsewhere a missing index ends its partial.
    const stillOpen = type === 'RBEP' ? open : new Map<number, Breakpoint[]>();
    for (const matrix of matrices)
      for (let row = 0; row < matrix.rowCount; row++) {
        const index = matrix.value(row, 0);
        const points = stillOpen.get(index) ?? open.get(index) ?? [];
        points.push(breakpointAt(matrix, row, seconds));
        stillOpen.set(index, points);
      }
    if (stillOpen !== open)
      for (const [index, points] of open) if (!stillOpen.has(index)) yield inOrder(points);
    streams.set(key, stillOpen);
  }
  for (const open of streams.values()) for (const points of open.values()) yield inOrder(points);
}

/** The sinusoidal share of a partial, fading in and out. It must not begin with a jump before time 0. */
export function partialCurves(breakpoints: Breakpoint[]): TrackCurves {
  const points = withFades(breakpoints);
  const turns = points.map((point, at) => (at === 0 ? 0 : phaseDeviation(points[at - 1], point)));
  if (!phasesAreMeasured(points, turns)) turns.fill(0);

  const sineAmplitude = (point: Breakpoint): number => point.amplitude * Math.sqrt(1 - point.noisiness);
  const [times, carriers, envelope]: number[][] = [[], [], []];
  let angle = points[0].phase;
  points.forEach((to, at) => {
    const from = points[Math.max(0, at - 1)];
    const steps = from.amplitude * to.amplitude > 0 ? Math.ceil(Math.abs(turns[at]) / WIDEST_TURN) || 1 : 1;
    for (let step = 1; step <= steps; step++) {
      const between = (a: number, b: number): number => a + ((b - a) * step) / steps;
      const amplitude = between(sineAmplitude(from), sineAmplitude(to));
      angle += turns[at] / steps;
      times.push(between(from.seconds, to.seconds));
      carriers.push(between(from.frequencyHz, to.frequencyHz));
      envelope.push(amplitude * Math.cos(angle), amplitude * Math.sin(angle));
    }
  });
  return {
    timesSeconds: Float64Array.from(times),
    carrierHz: Float32Array.from(carriers),
    envelopes: [Float32Array.from(envelope)],
  };
}

function breakpointAt({ type, value }: PartialMatrix, row: number, frameSeconds: number): Breakpoint {
  const [frequencyHz, amplitude, phase] = [value(row, 1), value(row, 2), value(row, 3)];
  const [bandwidth, offsetSeconds] = type === 'RBEP' ? [value(row, 4), value(row, 5)] : [0, 0];
  const seconds = frameSeconds + offsetSeconds;
  if (!Number.isFinite(seconds + frequencyHz + amplitude + bandwidth))
    throw damagedSdif('a time, frequency or amplitude is not a finite number');
  return {
    seconds,
    frequencyHz,
    amplitude: Math.abs(amplitude),
    phase: Number.isFinite(phase) ? phase % (2 * Math.PI) : 0,
    noisiness: Math.min(1, Math.max(0, bandwidth)),
  };
}

function inOrder(points: Breakpoint[]): Breakpoint[] {
  points.sort((a, b) => a.seconds - b.seconds);
  return points.filter(
    (point, at) => at === 0 || point.seconds - points[at - 1].seconds >= LEAST_GAP_SECONDS,
  );
}

function withFades(points: Breakpoint[]): Breakpoint[] {
  const silence = (point: Breakpoint, laterSeconds: number): Breakpoint[] => {
    const phase = point.phase + 2 * Math.PI * point.frequencyHz * laterSeconds;
    return point.amplitude > 0
      ? [{ ...point, seconds: point.seconds + laterSeconds, amplitude: 0, phase }]
      : [];
  };
  const fadeInSeconds = Math.min(FADE_SECONDS, points[0].seconds);
  return [
    ...silence(points[0], -fadeInSeconds),
    ...points,
    ...silence(points[points.length - 1], FADE_SECONDS),
  ];
}

/** The phase advance between two breakpoints, less that which their frequencies imply. */
function phaseDeviation(from: Breakpoint, to: Breakpoint): number {
  return wrapPhase(
    to.phase - from.phase - Math.PI * (from.frequencyHz + to.frequencyHz) * (to.seconds - from.seconds),
  );
}

/**
 * Some writers put 0 for every phase, and editors leave the old phases under new frequencies. Following those
 * would detune the partial, so phases count only where they keep to the frequencies, within 0.25 Hz or 3 cents.
 */
function phasesAreMeasured(points: Breakpoint[], turns: number[]): boolean {
  let [weights, agreement, drift, seconds, cycles] = [0, 0, 0, 0, 0];
  for (let at = 1; at < points.length; at++) {
    const weight = points[at - 1].amplitude * points[at].amplitude;
    const span = points[at].seconds - points[at - 1].seconds;
    weights += weight;
    agreement += weight * Math.cos(turns[at]);
    drift += weight * turns[at];
    seconds += weight * span;
    cycles += weight * span * points[at].frequencyHz;
  }
  return (
    agreement > 0.5 * weights && Math.abs(drift) < 2 * Math.PI * Math.max(0.25 * seconds, 0.0017 * cycles)
  );
}
