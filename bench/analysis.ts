// The default analysis on one core, beside Csound's atsa on the same strike.
//   npm run bench -- analysis [PATH...]   the first recording beside atsa, and then all of them
//   npm run bench -- analysis --long      also ten minutes of the first, with the memory that takes
// Without a path it takes ../shared/recordings, with the saron SDPL1 first.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { printable } from '../server/terminal.js';
import { encodeWav } from '../src/audio-file/wav-writer.js';
import type { Audio } from '../src/dsp/audio.js';
import { packagePath } from '../src/io/package-path.js';
import { runCommand } from './support/command.js';
import { findRecordings, mapRecordings, type RecordingFile } from './support/recordings.js';

const STRIKE_SECONDS = 5;
const RUNS = 7;
const RECORDINGS = packagePath('..', 'shared', 'recordings');
const { analyze } = (await import(
  pathToFileURL(packagePath('dist/src/analysis/analyze.js')).href
)) as typeof import('../src/analysis/analyze.js');

function secondsFor(work: () => unknown): number {
  const startedAtMs = performance.now();
  work();
  return (performance.now() - startedAtMs) / 1000;
}

const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The first seconds of the first channel, played `times` over. */
function repeated({ sampleRate, channels }: Audio, times: number): Audio {
  const strike = channels[0].subarray(0, STRIKE_SECONDS * sampleRate);
  const samples = new Float32Array(times * strike.length);
  for (let time = 0; time < times; time++) samples.set(strike, time * strike.length);
  return { sampleRate, channels: [samples] };
}

function atsaSeconds(strike: Audio): number | undefined {
  const folder = mkdtempSync(join(tmpdir(), 'ombak-bench-'));
  try {
    writeFileSync(join(folder, 'strike.wav'), encodeWav(strike));
    const seconds = secondsFor(() =>
      spawnSync('csound', ['-U', 'atsa', 'strike.wav', 'strike.ats'], { cwd: folder }),
    );
    return existsSync(join(folder, 'strike.ats')) ? seconds : undefined;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function printRow(name: string, seconds: number, remark: string = ''): void {
  console.log(`${name.padEnd(30)}${seconds.toFixed(3).padStart(8)} s   ${remark}`);
}

function compare(recording: Audio): void {
  const [strike, tenfold] = [repeated(recording, 1), repeated(recording, 10)];
  const first = secondsFor(() => analyze(strike));
  const long = median([0, 1, 2].map(() => secondsFor(() => analyze(tenfold))));
  const later = median(Array.from({ length: RUNS }, () => secondsFor(() => analyze(strike))));
  const atsa = atsaSeconds(strike);
  const beside = (seconds: number): string =>
    atsa ? `${(atsa / seconds).toFixed(1)} × as fast as atsa` : '';
  console.log(`Analysis of a ${STRIKE_SECONDS} s mono strike`);
  if (atsa) printRow('csound -U atsa', atsa);
  else console.log('csound is missing, so there is no atsa to compare with.');
  printRow('Ombak, first in its process', first, beside(first));
  printRow('Ombak, later', later, beside(later));
  printRow('Ombak, ten times the length', long, `${(long / later).toFixed(1)} × the time`);
}

/** The first seconds of every recording, with both its channels. */
async function measureRecordings(files: RecordingFile[]): Promise<void> {
  const times = await mapRecordings(files, ({ sampleRate, channels }, { name }) => {
    const strike = {
      sampleRate,
      channels: channels.map((all) => all.subarray(0, STRIKE_SECONDS * sampleRate)),
    };
    return { name, seconds: median([0, 1, 2].map(() => secondsFor(() => analyze(strike)))) };
  });
  const [slowest] = times.toSorted((a, b) => b.seconds - a.seconds);
  console.log(`Up to ${STRIKE_SECONDS} s of each of ${times.length} recordings, with all their channels`);
  printRow('Ombak, the median', median(times.map(({ seconds }) => seconds)));
  printRow('Ombak, the slowest', slowest.seconds, printable(slowest.name));
}

function measureTenMinutes(recording: Audio): void {
  const audio = repeated(recording, 600 / STRIKE_SECONDS);
  const seconds = secondsFor(() => analyze(audio));
  const peakMb = ((1024 * process.resourceUsage().maxRSS) / 1e6).toFixed(0);
  const recordingMb = (audio.channels[0].byteLength / 1e6).toFixed(0);
  printRow(
    'Ombak, ten minutes',
    seconds,
    `the process peaks at ${peakMb} MB, ${recordingMb} MB being the recording`,
  );
}

await runCommand(async () => {
  const paths = process.argv.slice(2).filter((word) => word !== '--long');
  if (paths.length === 0 && !existsSync(RECORDINGS))
    return console.log('Skipped: name a recording of a strike, or a folder of them.');
  const files = await findRecordings(
    paths.length > 0 ? paths : [join(RECORDINGS, 'SARON', 'SDPL1.wav'), RECORDINGS],
  );
  await mapRecordings(files.slice(0, 1), (recording) => {
    compare(recording);
    if (process.argv.includes('--long')) measureTenMinutes(recording);
  });
  if (files.length > 1) await measureRecordings(files);
});
