// A long, busy performance on JACK, by Ombak and then by scsynth with as many oscillators.
// Usage: npx tsx bench/soak.ts [SECONDS for each server, 600]
import { existsSync, readdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { readPairs } from '../server/control/dispatch/arguments.js';
import type { Atom } from '../server/osc/message.js';
import { sharedPath } from '../test/support/needs.js';
import { footprintOf } from '../test/support/processes.js';
import { countCollections } from './live/gc-trace.js';
import { startOmbak, startScsynth, type Peer } from './live/peers.js';
import { PERIOD_FRAMES, PERIOD_MS, percentile, printTable, withJack, type Rig } from './live/rig.js';
import { voiceDef } from './live/synth-defs.js';

const SECONDS: number = Number(process.argv[2]) || 600;
const RECORDINGS: string = sharedPath('recordings');
const VOICES = 64;
const MESSAGES_A_SECOND = 2000;
/** The other messages move faders. With 20 strikes a second, a voice rings for three seconds until it is taken. */
const MESSAGES_A_STRIKE = 100;

type Status = Map<string, Atom>;

interface Player {
  strike(count: number): void;
  move(count: number, wave: number): void;
}

interface Outcome {
  xruns: number;
  analyses: number;
}

/** Has `analyser` analyse one recording after another, with nothing cached, until told to stop. */
async function keepAnalysing(
  analyser: Peer,
  cache: string,
  files: string[],
  done: AbortSignal,
): Promise<number> {
  let count = 0;
  for (; !done.aborted; count++) {
    rmSync(cache, { recursive: true, force: true });
    analyser.send('/load', files[count % files.length], 'fresh');
    analyser.send('/sync');
    await analyser.next('/synced');
  }
  return count;
}

async function perform(
  { jack, folder }: Rig,
  player: Player,
  analyser: Peer,
  files: string[],
): Promise<Outcome> {
  for (let voice = 0; voice < VOICES; voice++) {
    player.strike(voice);
    await sleep(10);
  }
  const done = new AbortController();
  const analyses = keepAnalysing(analyser, join(folder, 'cache'), files, done.signal);
  const [startMs, xrunsBefore] = [performance.now(), jack.xruns()];
  for (let sent = 0; sent < SECONDS * MESSAGES_A_SECOND; await sleep(2))
    for (; sent < ((performance.now() - startMs) * MESSAGES_A_SECOND) / 1000; sent++)
      if (sent % MESSAGES_A_STRIKE === 0) player.strike(VOICES + sent / MESSAGES_A_STRIKE);
      else player.move(sent, Math.sin(sent / 3000));
  const xruns = jack.xruns() - xrunsBefore;
  done.abort();
  return { xruns, analyses: await analyses };
}

async function soakOmbak(
  rig: Rig,
  env: NodeJS.ProcessEnv,
  files: string[],
): Promise<[Outcome, Status[], string]> {
  const args = [RECORDINGS, '--backend', 'device', '--voices', String(VOICES)];
  const ombak = await startOmbak(args, env, ['--trace-gc']);
  const statuses: Status[] = [];
  const watch = setInterval(async () => {
    ombak.send('/status');
    const status = readPairs(await ombak.next('/status'));
    statuses.push(status.set('memory', Math.round(footprintOf(ombak.pid).megabytes)));
  }, 1000);
  const faders = ['pitch', 'pan', 'ombak'];
  const player: Player = {
    strike: (count) =>
      ombak.send(
        '/play',
        basename(files[count % files.length], '.wav'),
        'part',
        1 + (count % 16),
        'restrike',
        1,
      ),
    move: (count, wave) => ombak.send(`/part/${1 + (count % 16)}/${faders[count % 3]}`, Math.abs(wave)),
  };
  const outcome = await perform(rig, player, ombak, files);
  clearInterval(watch);
  await ombak.stop();
  return [outcome, statuses, ombak.output()];
}

async function soakScsynth(
  rig: Rig,
  env: NodeJS.ProcessEnv,
  files: string[],
  partials: number,
): Promise<Outcome> {
  const analyser = await startOmbak(['--backend', 'null', '--load-folder', RECORDINGS], env);
  const scsynth = await startScsynth(env, voiceDef(partials));
  const player: Player = {
    strike(count) {
      const node = 1000 + (count % VOICES);
      if (count >= VOICES) scsynth.send('/n_free', node);
      scsynth.send('/s_new', 'voice', node, 0, 0);
    },
    move: (count, wave) =>
      scsynth.send('/n_set', 1000 + (count % VOICES), 0, { type: 'f', value: 1 + 0.05 * wave }),
  };
  const outcome = await perform(rig, player, analyser, files);
  await Promise.all([scsynth.stop(), analyser.stop()]);
  return outcome;
}

async function soak(rig: Rig): Promise<void> {
  const env = { ...rig.jack.env, OMBAK_CACHE: join(rig.folder, 'cache') };
  const names = readdirSync(RECORDINGS, { recursive: true, encoding: 'utf8' });
  const files = names.filter((name) => name.endsWith('.wav')).map((name) => join(RECORDINGS, name));
  const [ours, statuses, trace] = await soakOmbak(rig, env, files);
  const median = (key: string, some = statuses): number =>
    percentile(
      some.map((status) => Number(status.get(key))),
      0.5,
    );
  const partials = Math.round(median('oscillators') / VOICES);
  const theirs = rig.hasScsynth ? await soakScsynth(rig, env, files, partials) : undefined;

  const fifth = statuses.length / 5;
  const memory = [0, 1, 2, 3, 4].map(
    (n) => median('memory', statuses.slice(n * fifth, (n + 1) * fifth)) ?? '–',
  );
  const { unasked, betweenPeriodsMs } = countCollections(trace);
  console.log(`${SECONDS} s on JACK at ${PERIOD_FRAMES} frames, ${MESSAGES_A_SECOND} messages a second.`);
  printTable([
    ['Figure', 'Ombak', 'scsynth'],
    ['Voices', median('voices'), theirs ? VOICES : '–'],
    ['Oscillators', median('oscillators'), theirs ? partials * VOICES : '–'],
    ['Recordings analysed meanwhile', ours.analyses, theirs?.analyses ?? '–'],
    ['Xruns in the log of jackd', ours.xruns, theirs?.xruns ?? '–'],
    ['DSP load', `${Math.round(100 * median('load'))} %`, '–'],
    [
      `Block time, 99.9th percentile (half a period: ${(PERIOD_MS / 2).toFixed(2)} ms)`,
      `${Number(statuses.at(-1)?.get('blocktime')).toFixed(2)} ms`,
      '–',
    ],
    ['Collections that could fall within a period', unasked, '–'],
    ['Collections between two periods', betweenPeriodsMs.length, '–'],
    [
      'Their length: median, longest',
      `${[0.5, 1].map((rank) => percentile(betweenPeriodsMs, rank)).join(', ')} ms`,
      '–',
    ],
    ['Memory of the server and its device process, in each fifth of the run', `${memory.join(', ')} MB`, '–'],
  ]);
}

if (existsSync(RECORDINGS)) await withJack(soak);
else console.log('Skipped: ../shared/recordings not found.');
