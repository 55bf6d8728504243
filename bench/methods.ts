// The methods of analysis side by side.
//   npx tsx bench/methods.ts                    the time each takes for a 5 s strike
//   npx tsx bench/methods.ts --judge --write    also the judge's figures (minutes), put into docs/methods.md
// Names after the options, such as `ftt no-sifting`, choose rows. --no-time leaves the times out.
import { existsSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { readAudio } from '../src/audio-file/read.js';
import type { Audio } from '../src/dsp/audio.js';
import { packagePath } from '../src/io/package-path.js';
import { writeRow } from './methods/docs-table.js';
import { JUDGE, judgeMedians, recordingPath } from './methods/judge.js';
import { VARIANTS, flagsOf, type Variant } from './methods/variants.js';

const STRIKE_SECONDS = 5;
const STRIKE = 'GONG/GKPL6f';

const built = pathToFileURL(packagePath('dist/src/analysis/analyze.js')).href;
const { analyze } = (await import(built)) as typeof import('../src/analysis/analyze.js');

async function strike(): Promise<Audio> {
  const { sampleRate, channels } = await readAudio(recordingPath(STRIKE));
  return { sampleRate, channels: channels.map((samples) => samples.slice(0, STRIKE_SECONDS * sampleRate)) };
}

/** Inharmonic partials over room noise, for a checkout without the recordings. */
function syntheticStrike(): Audio {
  const sampleRate = 44_100;
  const channel = (): Float32Array =>
    new Float32Array(STRIKE_SECONDS * sampleRate).map((_, frame) => {
      const seconds = frame / sampleRate;
      let sample = 3e-4 * (Math.random() - 0.5);
      for (let partial = 1; partial <= 20; partial++)
        sample +=
          (0.2 / partial) * Math.exp(-0.3 * partial * seconds) * Math.sin(700 * partial ** 1.3 * seconds);
      return sample;
    });
  return { sampleRate, channels: [channel(), channel()] };
}

/** On one thread, after a shorter run, so that no row pays for compiling the code that they share. */
function timeFigures(audio: Audio, { options }: Variant): Record<string, string> {
  const opening = audio.channels.map((samples) => samples.subarray(0, audio.sampleRate));
  analyze({ ...audio, channels: opening }, options);
  const start = performance.now();
  const { tracks } = analyze(audio, options);
  const seconds = (performance.now() - start) / 1000;
  return {
    tracks: String(tracks.length),
    seconds: seconds.toFixed(2),
    '× real time': (STRIKE_SECONDS / seconds).toFixed(1),
  };
}

function judgeFigures(variant: Variant): Record<string, string> {
  const medians = judgeMedians(flagsOf(variant));
  const valuesOf = (figure: string, cases: string[]): number[] =>
    cases.map((name) => medians.get(`${name}.${figure}`)!);
  const list = (values: number[]): string => values.map((value) => value.toFixed(2)).join(' / ');
  const changed = ['up7', 'down12', 'x4'];
  return {
    'snr.tracks': medians.get('snr.tracks')!.toFixed(1),
    size: medians.get('size')!.toFixed(2),
    bands: list(valuesOf('bands', ['same', ...changed])),
    fine: list(valuesOf('fine', changed)),
    pre: Math.max(...valuesOf('pre', changed)).toFixed(0),
  };
}

const { values: flags, positionals: names } = parseArgs({
  allowPositionals: true,
  options: { judge: { type: 'boolean' }, write: { type: 'boolean' }, 'no-time': { type: 'boolean' } },
});
const shared = existsSync(JUDGE);
if (!shared && (flags.judge || flags.write))
  throw new Error('--judge and --write need ../shared, which is missing');
console.log(
  `Analysis of ${STRIKE_SECONDS} s of ${shared ? STRIKE : 'a synthetic strike (../shared is missing)'}, stereo`,
);

const audio = shared ? await strike() : syntheticStrike();
const table: Record<string, Record<string, string>> = {};
for (const variant of VARIANTS) {
  if (names.length > 0 && !names.includes(variant.name.replace('--', ''))) continue;
  table[variant.name] = {
    ...(flags['no-time'] ? {} : timeFigures(audio, variant)),
    ...(flags.judge ? judgeFigures(variant) : {}),
  };
  if (flags.write) await writeRow(variant.name, table[variant.name]);
}
console.table(table);
