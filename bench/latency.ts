// From an OSC packet to its first sample at JACK, for Ombak and scsynth alike.
// Usage: npx tsx bench/latency.ts [SECONDS for each server, 15]
import { onsets, toneFolder } from '../test/audio/tones.js';
import { ClockProbe } from './live/clock-probe.js';
import { startOmbak, startScsynth } from './live/peers.js';
import { PERIOD_FRAMES, PERIOD_MS, RATE, percentile, printTable, withJack, type Rig } from './live/rig.js';
import { tickDef } from './live/synth-defs.js';

const SECONDS: number = Math.min(50, Math.ceil(Number(process.argv[2]) || 15));
/** For jack_rec to start in, and for the last strike to sound in. */
const MARGIN_MS = 1000;
/** Strikes are this far apart, and then up to a period more, so that they fall anywhere in JACK's cycle. */
const STRIKE_GAP_MS = 30;

async function measure(rig: Rig, probe: ClockProbe, port: string, strike: () => void): Promise<number[]> {
  probe.restart();
  const recording = rig.jack.record([port, probe.port], SECONDS + (2 * MARGIN_MS) / 1000, rig.folder);
  const sentMs: number[] = [];
  for (let ms = MARGIN_MS; ms < MARGIN_MS + 1000 * SECONDS; ms += STRIKE_GAP_MS + PERIOD_MS * Math.random()) {
    probe.runUntil(ms);
    sentMs.push(probe.nowMs());
    strike();
  }
  probe.runUntil(probe.nowMs() + MARGIN_MS);
  const [sound, clock] = (await recording).channels;
  const soundedMs: number[] = onsets(sound).map((frame) => {
    const intoPeriod = frame % PERIOD_FRAMES;
    return probe.timeOf(clock[frame - intoPeriod]) + (1000 * intoPeriod) / RATE;
  });
  // A strike that an xrun swallowed counts until the next one sounds.
  return sentMs.map((sent) => (soundedMs.find((ms) => ms > sent - 0.2) ?? Infinity) - sent);
}

function row(name: string, latenciesMs: number[]): (string | number)[] {
  const [median, worst] = [0.5, 0.99].map((fraction) => `${percentile(latenciesMs, fraction).toFixed(1)} ms`);
  return [name, latenciesMs.length, median, worst];
}

await withJack(async (rig) => {
  const { env } = rig.jack;
  process.env.JACK_DEFAULT_SERVER = env.JACK_DEFAULT_SERVER;
  const probe = new ClockProbe();
  const rows = [['Server', 'Strikes', 'Median', '99th percentile']] as (string | number)[][];

  const ombak = await startOmbak([toneFolder(rig.folder), '--backend', 'device'], env);
  const ours = (await rig.jack.connections('system:playback_1')).find((port) => port !== probe.port);
  if (!ours) throw new Error('Ombak has not connected to system:playback_1');
  rows.push(row('Ombak', await measure(rig, probe, ours, () => ombak.send('/play', 'tick', 'restrike', 1))));
  await ombak.stop();

  if (rig.hasScsynth) {
    const scsynth = await startScsynth(env, tickDef());
    const strike = (): void => scsynth.send('/s_new', 'tick', -1, 0, 0);
    rows.push(row('scsynth', await measure(rig, probe, 'SuperCollider:out_1', strike)));
    await scsynth.stop();
  }
  await probe.close();
  console.log(`From packet to first sample at JACK, ${PERIOD_FRAMES} frames at ${RATE} Hz.`);
  console.log(`Two periods plus 1 ms are ${(2 * PERIOD_MS + 1).toFixed(1)} ms.`);
  printTable(rows);
});
