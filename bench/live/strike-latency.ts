import { setTimeout as sleep } from 'node:timers/promises';
import { onsets } from '../../test/audio/tones.js';
import type { ClockProbe } from './clock-probe.js';
import { PERIOD_FRAMES, PERIOD_MS, RATE, percentile, type Rig } from './rig.js';

/** For jack_rec to start in, and for the last strike to sound in. */
const MARGIN_MS = 1000;
/** Strikes are this far apart, and then up to a period more, so that they fall anywhere in JACK's cycle. */
const STRIKE_GAP_MS = 30;

/** The time from each call of `strike` to its first sample at `port`. */
export async function strikeLatenciesMs(
  rig: Rig,
  probe: ClockProbe,
  port: string,
  seconds: number,
  strike: () => void,
): Promise<number[]> {
  probe.restart();
  const recording = rig.jack.record([port, probe.port], seconds + (2 * MARGIN_MS) / 1000, rig.folder);
  const sentMs: number[] = [];
  for (let ms = MARGIN_MS; ms < MARGIN_MS + 1000 * seconds; ms += STRIKE_GAP_MS + PERIOD_MS * Math.random()) {
    await sleep(Math.max(0, ms - probe.nowMs()));
    sentMs.push(probe.nowMs());
    strike();
  }
  const [sound, clock] = (await recording).channels;
  const soundedMs: number[] = onsets(sound).map((frame) => {
    const intoPeriod = frame % PERIOD_FRAMES;
    return probe.timeOf(clock[frame - intoPeriod]) + (1000 * intoPeriod) / RATE;
  });
  // A strike that an xrun swallowed counts until the next one sounds.
  return sentMs.map((sent) => (soundedMs.find((ms) => ms > sent - 0.2) ?? Infinity) - sent);
}

/** The median and the 99th percentile. */
export function latencyCells(latenciesMs: number[]): string[] {
  return [0.5, 0.99].map((fraction) => `${percentile(latenciesMs, fraction).toFixed(1)} ms`);
}
