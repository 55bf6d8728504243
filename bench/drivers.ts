// Each driver that can reach them, on JACK and on PulseAudio.
// Usage: npx tsx bench/drivers.ts [SECONDS for each, 10]
import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { toneFolder, DRONE_HZ, breaksIn } from '../test/audio/tones.js';
import { ombak } from '../test/support/cli.js';
import { EXTRAS, findProgram } from '../test/support/needs.js';
import { footprintOf } from '../test/support/processes.js';
import { PULSEAUDIO_PROGRAMS, pulseAudioServer } from '../test/support/sound-servers/pulseaudio.js';
import { ClockProbe } from './live/clock-probe.js';
import { startOmbak } from './live/peers.js';
import { PERIOD_FRAMES, printTable, withJack, type Rig } from './live/rig.js';
import { latencyCells, strikeLatenciesMs } from './live/strike-latency.js';

type Row = (string | number)[];

const SECONDS: number = Math.min(50, Math.ceil(Number(process.argv[2]) || 10));
const LIBRARIES: string[] = ['cpal', ...(existsSync(EXTRAS.audify) ? ['rtaudio'] : [])];
const WITH_AUDIFY: NodeJS.ProcessEnv = { NODE_PATH: dirname(EXTRAS.audify) };

async function onJack(rig: Rig): Promise<void> {
  process.env.JACK_DEFAULT_SERVER = rig.jack.env.JACK_DEFAULT_SERVER;
  const probe = new ClockProbe();
  await probe.start();
  const rows: Row[] = [['On JACK', 'Median latency', '99th percentile', 'Share of a core']];
  for (const backend of ['jack', ...LIBRARIES]) {
    const server = await startOmbak([toneFolder(rig.folder), '--backend', backend], {
      ...rig.jack.env,
      ...WITH_AUDIFY,
    });
    const [port] = await rig.jack.connections('system:playback_1');
    const [startMs, before] = [performance.now(), footprintOf(server.pid).cpuSeconds];
    const latenciesMs = await strikeLatenciesMs(rig, probe, port, SECONDS, () =>
      server.send('/play', 'tick', 'restrike', 1),
    );
    const share = (1000 * (footprintOf(server.pid).cpuSeconds - before)) / (performance.now() - startMs);
    rows.push([backend, ...latencyCells(latenciesMs), `${Math.round(100 * share)} %`]);
    await server.stop();
  }
  await probe.close();
  printTable(rows);
}

async function onPulseAudio(): Promise<void> {
  const daemon = pulseAudioServer({ rate: 44_100 });
  const env = { ...daemon.env, ...WITH_AUDIFY };
  const rows: Row[] = [
    ['On PulseAudio', 'Sinks listed, of 3', 'Rate, for 44100 Hz', `Breaks in ${SECONDS} s`],
  ];
  try {
    await daemon.start();
    for (const backend of ['pulse', ...LIBRARIES]) {
      const { outputs } = JSON.parse(
        (await ombak(['devices', '--json', '--backend', backend], { env })).stdout,
      );
      const sinks = (outputs as string[]).filter((name) => /MAIN|QUAD|ROOM/.test(name)).length;
      const server = await startOmbak([toneFolder(daemon.folder), '--backend', backend], env);
      server.send('/play', 'drone');
      const [left] = await daemon.record('main', SECONDS);
      rows.push([
        backend,
        sinks,
        /(\d+) Hz/.exec(server.output())?.[1] ?? '–',
        breaksIn(left, DRONE_HZ, daemon.rate),
      ]);
      await server.stop();
    }
  } finally {
    await daemon.remove();
  }
  printTable(rows);
}

console.log(`With periods of ${PERIOD_FRAMES} frames.`);
await withJack(onJack);
console.log();
if (PULSEAUDIO_PROGRAMS.every(findProgram)) await onPulseAudio();
else console.log('Skipped: PulseAudio not found.');
