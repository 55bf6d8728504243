import { spanOf, type Clip } from '../clip.js';
import { energyOf, powerDb } from './sums.js';

const PRE_ECHO_FLOOR_DB = -90;
/** An echo this close to the strike is heard as part of it. */
const GUARD_SECONDS = 0.003;
const STRIKE_SECONDS = 0.05;

export function snrDb({ samples }: Clip, output: Clip): number {
  const error = samples.map((sample, frame) => sample - (output.samples[frame] ?? 0));
  return powerDb(energyOf(samples)) - powerDb(energyOf(error));
}

/** `pre`: all that comes before a strike against its beginning. `onsetSeconds` is in the time of the source. */
export function preEchoDb(output: Clip, onsetSeconds: number, stretch: number): number {
  const energyDb = (from: number, to: number): number => powerDb(energyOf(spanOf(output, from, to).samples));
  const beforeDb = energyDb(0, stretch * onsetSeconds - GUARD_SECONDS);
  const strikeDb = energyDb(stretch * onsetSeconds, stretch * (onsetSeconds + STRIKE_SECONDS));
  return Math.max(PRE_ECHO_FLOOR_DB, beforeDb - strikeDb);
}
