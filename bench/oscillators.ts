// The engine beside scsynth and Csound, and then on real recordings. All are single-threaded and not in real time.
//   npx tsx bench/oscillators.ts [peers | recordings | detail] [FOLDER]      ../shared/recordings unless given
import { existsSync } from 'node:fs';
import { packagePath } from '../src/io/package-path.js';
import type { Sound } from '../src/sound/sound.js';
import { CSOUND } from './oscillators/csound.js';
import { textureError, type Texture } from './oscillators/detail.js';
import { PERIOD_FRAMES, bendAt, built, perform, runOmbak, type Performance } from './oscillators/ombak.js';
import { runPeer } from './oscillators/peer.js';
import { SCSYNTH } from './oscillators/scsynth.js';
import { BLOCK_FRAMES, PARTIALS, VOICES, type Run } from './oscillators/workload.js';
import { runCommand } from './support/command.js';
import { findRecordings, mapRecordings } from './support/recordings.js';

const SECONDS = 4;
const ROUNDS = 3;
/** The longest step that the sample loop takes in one piece. */
const SHORT_BLOCK_FRAMES = BLOCK_FRAMES - 8;
const RECORDINGS = packagePath('..', 'shared', 'recordings');

function printRow(label: string, ...cells: string[]): void {
  console.log(label.padEnd(34) + cells.map((cell) => cell.padStart(17)).join(''));
}

function comparePeers(): void {
  const players: Record<string, () => Run | undefined> = {
    'Ombak, shared inverse FFT': () => runOmbak(SECONDS, BLOCK_FRAMES),
    'Ombak, sample loop': () => runOmbak(SECONDS, SHORT_BLOCK_FRAMES),
    'scsynth, SinOsc': () => runPeer(SCSYNTH, SECONDS),
    'Csound, adsynt2': () => runPeer(CSOUND, SECONDS),
  };
  const best = new Map<string, Run>();
  for (let round = 0; round < ROUNDS; round++) {
    for (const [name, play] of Object.entries(players)) {
      const run = play();
      if (run && run.seconds < (best.get(name)?.seconds ?? Infinity)) best.set(name, run);
    }
  }
  console.log(
    `${VOICES} voices × ${PARTIALS} partials with steady carriers and moving amplitudes, 48 kHz, best of ${ROUNDS}`,
  );
  printRow('', 'partials a core', '× scsynth', 'output dBFS');
  const scsynth = best.get('scsynth, SinOsc');
  for (const name of Object.keys(players)) {
    const run = best.get(name);
    if (!run) printRow(name, 'not installed');
    else {
      const partials = Math.round((VOICES * PARTIALS * SECONDS) / run.seconds).toLocaleString('en');
      const ratio = scsynth ? (scsynth.seconds / run.seconds).toFixed(2) : '–';
      printRow(name, partials, ratio, (20 * Math.log10(run.rms)).toFixed(1));
    }
  }
}

async function openRecordings(paths: string[]): Promise<Sound[]> {
  const { openSound } = (await import(
    built('server/bank/open-sound.js')
  )) as typeof import('../server/bank/open-sound.js');
  return mapRecordings(await findRecordings(paths), (_, { path }) => openSound(path));
}

function playRecordings(sounds: Sound[]): void {
  const busy: Performance = { voices: 64, strikesPerSecond: 32, seconds: 12 };
  const cases: Record<string, Performance> = {
    '64 voices': busy,
    '64, pitch moving, long steps': { ...busy, bending: true },
    '8, pitch moving, short steps': { voices: 8, strikesPerSecond: 4, seconds: 30, bending: true },
    '64, frozen and morphing': { ...busy, values: { freeze: 1, morph: 0.5 }, seconds: 6 },
    '256 voices': { voices: 256, strikesPerSecond: 128, seconds: 6 },
  };
  console.log(
    `\n${sounds.length} recordings with noise, struck in turn; load is of a ${PERIOD_FRAMES}-frame period`,
  );
  printRow('', 'voices a core', 'mean load', '99.9th perc.');
  for (const [name, how] of Object.entries(cases)) {
    const { loads, voices } = perform(sounds, how);
    const mean = loads.reduce((sum, load) => sum + load, 0) / loads.length;
    const shares = [mean, loads[Math.floor(0.999 * loads.length)]].map(
      (load) => `${(100 * load).toFixed(0)} %`,
    );
    printRow(name, (voices / mean).toFixed(0), ...shares);
  }
}

function measureDetail(sounds: Sound[]): void {
  const cases: Record<string, Texture> = {
    '4 strikes a second': { periodsPerStrike: 48 },
    '31 strikes a second': { periodsPerStrike: 6 },
    '31, a slow bend of a semitone': { periodsPerStrike: 6, bend: bendAt },
    '31, an octave each way at 3 Hz': { periodsPerStrike: 6, bend: (period) => 12 * bendAt(5 * period) },
    '94 strikes a second': { periodsPerStrike: 2 },
  };
  console.log('\nA texture against the sum of its strikes, each rendered alone; errors in dB');
  printRow('', 'voices', "tracks' SNR", 'mean band error', 'worst band error');
  for (const [name, how] of Object.entries(cases)) {
    const { voices, snrDb, meanBandDb, worstBandDb } = textureError(sounds, how);
    printRow(name, voices.toFixed(0), snrDb.toFixed(1), meanBandDb.toFixed(2), worstBandDb.toFixed(1));
  }
}

await runCommand(async () => {
  const words = process.argv.slice(2);
  const only = ['peers', 'recordings', 'detail'].includes(words[0]) ? words.shift() : undefined;
  const wants = (part: string): boolean => (only ?? part) === part;
  if (wants('peers')) comparePeers();
  if (only === 'peers') return;
  if (words.length === 0 && !existsSync(RECORDINGS))
    return console.log('Real recordings: skipped. Name a folder of them.');
  const sounds = await openRecordings(words.length > 0 ? words : [RECORDINGS]);
  if (wants('recordings')) playRecordings(sounds);
  if (wants('detail')) measureDetail(sounds);
});
