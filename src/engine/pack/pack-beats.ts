import { BeatField } from '../layout.js';
import type { Curve } from './curve.js';
import { MODULATION_RATE, modulationPower, sampleModulation } from './modulation.js';
import type { PackedTable } from './pack-profile.js';
import type { PackBuffer } from './scratch.js';
import { findBeats } from './sidebands.js';
import type { Timeline } from './timeline.js';
import type { Trend } from './trend.js';

/** A beat is measured over this long, once in each cell. */
const WINDOW_SECONDS = 4;
const CELL_SECONDS = 1.5;
/** Bounds the work for a long recording, whose cells grow instead. */
const MOST_CELLS = 32;
/** A shorter track shows no beat. */
const SHORTEST_SECONDS = 0.5;
/** Neither the mallet's knock nor the track's fade into the room is part of its beat. */
const [STEADY_SECONDS, USABLE_SHARE] = [0.15, 0.85];
/** Enough to know the level of a track that has no beat. */
const LEVEL_SAMPLES = 32;
/** A gain as near to 1 as this is only the error of the trend. */
const NEGLIGIBLE = 1e-3;

/** How each stretch of a track goes on when it is frozen: the entries of `BeatField`. */
export function packBeats(
  curve: Curve,
  trend: Trend,
  isNoise: boolean,
  timeline: Timeline,
  packed: PackBuffer,
): PackedTable {
  const [start, end] = [curve.seconds[0], curve.seconds[curve.seconds.length - 1]];
  const from = start + Math.min(STEADY_SECONDS, (end - start) / 4);
  const usableSeconds = start + USABLE_SHARE * (end - start) - from;
  const imagePower = trend.image.reduce((sum, gain) => sum + gain * gain, 0);
  const gainOf = (power: number): number => {
    const gain = Math.sqrt(power / imagePower);
    return gain > 0 && Math.abs(gain - 1) > NEGLIGIBLE ? gain - 1 : 0;
  };
  if (isNoise || usableSeconds < SHORTEST_SECONDS) {
    const entry = new Float32Array(BeatField.Count);
    const modulation = sampleModulation(curve, trend, from, LEVEL_SAMPLES, LEVEL_SAMPLES / usableSeconds);
    entry[BeatField.Gain] = gainOf(modulationPower(modulation));
    return { at: packed.addBytes(new Uint8Array(entry.buffer)), lastCell: 0, cellsPerTick: 0 };
  }

  const seconds = Math.max(CELL_SECONDS, end - timeline.onsetSeconds);
  const cellSeconds = Math.max(CELL_SECONDS, seconds / MOST_CELLS);
  const cells = Math.ceil(seconds / cellSeconds);
  const windowSeconds = Math.min(WINDOW_SECONDS, usableSeconds);
  const count = Math.floor(windowSeconds * MODULATION_RATE);
  const entries = new Float32Array(BeatField.Count * cells);
  for (let cell = 0, lastFirst = NaN; cell < cells; cell++) {
    const entry = entries.subarray(BeatField.Count * cell);
    const wanted = timeline.onsetSeconds + (cell + 0.5) * cellSeconds - windowSeconds / 2;
    const first = Math.max(from, Math.min(wanted, from + usableSeconds - windowSeconds));
    if (first === lastFirst) {
      entries.copyWithin(BeatField.Count * cell, BeatField.Count * (cell - 1), BeatField.Count * cell);
      continue;
    }
    lastFirst = first;
    const { steadyPower, sidebands } = findBeats(
      sampleModulation(curve, trend, first, count, MODULATION_RATE),
    );
    entry[BeatField.Gain] = gainOf(steadyPower);
    entry[BeatField.Position] =
      (first + (count - 1) / 2 / MODULATION_RATE - timeline.onsetSeconds) / timeline.seconds;
    sidebands.forEach(({ hz, wanderHz, gains }, index) => {
      entry[BeatField.Turns + index] = hz * timeline.seconds;
      entry[BeatField.Wander + index] = wanderHz * timeline.seconds;
      entry.set(gains, BeatField.Gains + 4 * index);
    });
  }
  const at = packed.addBytes(new Uint8Array(entries.buffer));
  return { at, lastCell: cells - 1, cellsPerTick: timeline.perTick(cellSeconds) };
}
