import { peakOf } from '../../dsp/peak.js';
import { OmbakError } from '../../errors.js';
import type { TrackCurves } from '../../sound/sound.js';
import { Scratch } from './scratch.js';
import { LONGEST_SECONDS, type Timeline } from './timeline.js';

/** Far above any recording, and low enough for every sum in the kernel to stay finite. */
export const LARGEST_VALUE = 1e7;

/** A track in the kernel's terms: stereo, with a carrier at each knot, silent at both ends, phase 0 at the onset. */
export interface Curve {
  seconds: Float64Array;
  carrierHz: Float32Array;
  /** Left real, left imaginary, right real and right imaginary part at each knot. */
  values: Float32Array;
  /** The sum of their squares at each knot. */
  powers: Float64Array;
  /** The largest of `values` in size. */
  peak: number;
}

const [SECONDS, CARRIER, VALUES, POWERS] = Array.from({ length: 4 }, () => new Scratch());

/** The result is good until the next call. */
export function curveOf(track: TrackCurves, timeline: Timeline): Curve {
  const { timesSeconds, envelopes } = track;
  const count = timesSeconds.length;
  const seconds = SECONDS.doubles(count + 2);
  const carrierHz = CARRIER.floats(count + 2).fill(track.carrierHz[0]);
  const values = VALUES.floats(4 * (count + 2));
  seconds.set(timesSeconds, 1);
  seconds[0] = timeline.silentBefore(timesSeconds[0]);
  seconds[count + 1] = timeline.silentAfter(timesSeconds[count - 1]);
  if (track.carrierHz.length === count) carrierHz.set(track.carrierHz, 1);
  carrierHz[count + 1] = carrierHz[count];

  // The oscillator's phase counts from the onset and the track's from its first knot. Rotating the envelope makes
  // up the difference.
  const angle = -2 * Math.PI * carrierHz[0] * (timesSeconds[0] - timeline.onsetSeconds);
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  for (let channel = 0; channel < 2; channel++) {
    const envelope = envelopes[Math.min(channel, envelopes.length - 1)];
    for (let knot = 0; knot < count; knot++) {
      const at = 4 * (knot + 1) + 2 * channel;
      values[at] = envelope[2 * knot] * cos - envelope[2 * knot + 1] * sin;
      values[at + 1] = envelope[2 * knot] * sin + envelope[2 * knot + 1] * cos;
    }
  }
  const peak = peakOf(values);
  if (!isAscending(seconds) || !(Math.max(peak, peakOf(carrierHz)) < LARGEST_VALUE)) {
    throw new OmbakError('the sound is damaged: a track has values that cannot be played');
  }
  return { seconds, carrierHz, values, powers: powersOf(values), peak };
}

function isAscending(seconds: Float64Array): boolean {
  for (let knot = 1; knot < seconds.length; knot++) if (!(seconds[knot] >= seconds[knot - 1])) return false;
  return seconds[seconds.length - 1] - seconds[0] < LONGEST_SECONDS;
}

function powersOf(values: Float32Array): Float64Array {
  const powers = POWERS.doubles(values.length / 4);
  for (let at = 0; at < values.length; at++) powers[at >> 2] += values[at] * values[at];
  return powers;
}
