// From an OSC packet to its first sample at JACK, for Ombak and scsynth alike.
// Usage: npx tsx bench/latency.ts [SECONDS for each server, 15]
import { toneFolder } from '../test/audio/tones.js';
import { ClockProbe } from './live/clock-probe.js';
import { startOmbak, startScsynth } from './live/peers.js';
import { PERIOD_FRAMES, PERIOD_MS, RATE, printTable, withJack } from './live/rig.js';
import { latencyCells, strikeLatenciesMs } from './live/strike-latency.js';
import { tickDef } from './live/synth-defs.js';

const SECONDS: number = Math.min(50, Math.ceil(Number(process.argv[2]) || 15));

const row = (name: string, latenciesMs: number[]): (string | number)[] => [
  name,
  latenciesMs.length,
  ...latencyCells(latenciesMs),
];

await withJack(async (rig) => {
  const { env } = rig.jack;
  process.env.JACK_DEFAULT_SERVER = env.JACK_DEFAULT_SERVER;
  const probe = new ClockProbe();
  await probe.start();
  const rows = [['Server', 'Strikes', 'Median', '99th percentile']] as (string | number)[][];

  const ombak = await startOmbak([toneFolder(rig.folder), '--backend', 'device'], env);
  const [ours] = await rig.jack.connections('system:playback_1');
  if (!ours) throw new Error('Ombak has not connected to system:playback_1');
  rows.push(
    row(
      'Ombak',
      await strikeLatenciesMs(rig, probe, ours, SECONDS, () => ombak.send('/play', 'tick', 'restrike', 1)),
    ),
  );
  await ombak.stop();

  if (rig.hasScsynth) {
    const scsynth = await startScsynth(env, tickDef());
    const strike = (): void => scsynth.send('/s_new', 'tick', -1, 0, 0);
    rows.push(row('scsynth', await strikeLatenciesMs(rig, probe, 'SuperCollider:out_1', SECONDS, strike)));
    await scsynth.stop();
  }
  await probe.close();
  console.log(`From packet to first sample at JACK, ${PERIOD_FRAMES} frames at ${RATE} Hz.`);
  console.log(`Two periods plus 1 ms are ${(2 * PERIOD_MS + 1).toFixed(1)} ms.`);
  printTable(rows);
});
