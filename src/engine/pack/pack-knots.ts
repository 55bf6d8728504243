import { KNOT_BYTES } from '../layout.js';
import type { Curve } from './curve.js';
import type { PackBuffer } from './scratch.js';
import { FIRST_TICK, LAST_TICK, type Timeline } from './timeline.js';

const WORDS = KNOT_BYTES / 4;
const FULL_ROOT = 32767;

/** The offsets of a curve's first and last knot in the packed sound, and the tick from which it stays silent. */
export interface PackedCurve {
  first: number;
  last: number;
  endTick: number;
}

/** What the kernel multiplies a curve's expanded values by. */
export function scaleOf(curve: Curve): number {
  return curve.peak / FULL_ROOT ** 2;
}

/** Fills in the first and last knots, which repeat their neighbours' values at the lowest and highest tick there is. */
function addEndKnots(words: Int32Array): PackedCurve {
  const last = words.length - WORDS;
  words.copyWithin(0, WORDS, 2 * WORDS).copyWithin(last, last - WORDS);
  words[0] = FIRST_TICK;
  words[last] = LAST_TICK;
  return { first: words.byteOffset, last: words.byteOffset + 4 * last, endTick: words[last - WORDS] };
}

/** Envelope values become signed square roots in 16 bits, which keeps quiet tails precise. */
export function packCurve(curve: Curve, timeline: Timeline, packed: PackBuffer): PackedCurve {
  const { seconds, carrierHz, values, peak } = curve;
  const words = packed.addWords(WORDS * (seconds.length + 2));
  const floats = new Float32Array(words.buffer, words.byteOffset);
  const roots = new Int16Array(words.buffer, words.byteOffset);
  const toRoot = FULL_ROOT / Math.sqrt(peak);
  for (let knot = 0, tick = FIRST_TICK; knot < seconds.length; knot++) {
    const at = WORDS * (knot + 1);
    words[at] = tick = timeline.tick(seconds[knot], tick);
    floats[at + 1] = carrierHz[knot];
    for (let part = 0; part < 4; part++) {
      const value = values[4 * knot + part];
      roots[2 * at + 4 + part] = Math.sign(value) * (toRoot * Math.sqrt(Math.abs(value)) + 0.5);
    }
  }
  return addEndKnots(words);
}

/** `knots` has four numbers for each knot: time, carrier, level and phase. */
export function packTrend(knots: number[], timeline: Timeline, packed: PackBuffer): PackedCurve {
  const words = packed.addWords(knots.length + 2 * WORDS);
  new Float32Array(words.buffer, words.byteOffset).set(knots, WORDS);
  for (let at = 0, tick = FIRST_TICK; at < knots.length; at += WORDS) {
    words[WORDS + at] = tick = timeline.tick(knots[at], tick);
  }
  return addEndKnots(words);
}

/** The curve of a lane that holds no track. */
export function packSilence(packed: PackBuffer): PackedCurve {
  return addEndKnots(packed.addWords(3 * WORDS));
}
