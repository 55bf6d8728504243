// How loud, how alike and how unbroken the strokes on one key are, against a single strike.
// Usage: npm run bench -- restrike [FOLDER] [N], which takes every Nth strike of the folder.
// They are ../shared/library and 4 unless given.
import { existsSync } from 'node:fs';
import { openSound } from '../server/bank/open-sound.js';
import { printable } from '../server/terminal.js';
import { peakOfAll } from '../src/dsp/peak.js';
import { Engine } from '../src/engine/engine.js';
import { Renderer } from '../src/engine/renderer.js';
import type { Sound } from '../src/sound/sound.js';
import { sharedPath } from '../test/support/needs.js';
import { percentile, printTable } from './live/rig.js';
import { runCommand } from './support/command.js';
import { findRecordings, mapRecordings } from './support/recordings.js';

const LIBRARY: string = sharedPath('library');
const DEFAULT_STRIDE = 4;
const RATE = 48_000;
const ROLL_SECONDS = 3;
const GAPS_SECONDS = [0.002, 0.005, 0.01, 0.03, 0.06, 0.075, 0.12, 0.25, 0.5, 1];
const WINDOW_FRAMES = 2400;
const HOP_FRAMES = 240;
/** The tempo at which strokes are compared, and when a lone second stroke comes. */
const STROKE_SECONDS = 0.12;
const SECOND_STROKE_SECONDS = 0.4;

type Stroke = [seconds: number, velocity: number];

const decibels = (ratio: number): number => 20 * Math.log10(ratio);
const roll = (gapSeconds: number): Stroke[] =>
  Array.from({ length: Math.ceil(ROLL_SECONDS / gapSeconds) }, (_, turn) => [turn * gapSeconds, 1]);

function perform(sound: Sound, strokes: Stroke[]): Float32Array[] {
  const engine = new Engine({ sampleRate: RATE, limiter: false, voices: 32, maxSoundBytes: 2 ** 25 });
  const handle = engine.addSound(sound);
  for (const [seconds, velocity] of strokes)
    engine.play({ sound: handle, part: 1, key: 1, velocity, frame: Math.round(seconds * RATE) });
  const channels = [0, 1].map(() => new Float32Array(ROLL_SECONDS * RATE));
  new Renderer(engine.share).render(channels, ROLL_SECONDS * RATE);
  return channels;
}

function product(channels: Float32Array[], from: number, other: number, frames: number): number {
  let sum = 0;
  for (const samples of channels)
    for (let at = 0; at < frames; at++) sum += samples[from + at] * samples[other + at];
  return sum;
}

function levels(channels: Float32Array[]): number[] {
  return Array.from({ length: (ROLL_SECONDS * RATE - WINDOW_FRAMES) / HOP_FRAMES }, (_, hop) =>
    Math.sqrt(product(channels, hop * HOP_FRAMES, hop * HOP_FRAMES, WINDOW_FRAMES)),
  );
}

function meanCorrelation(channels: Float32Array[]): number {
  const frames = Math.round(STROKE_SECONDS * RATE);
  const correlations = roll(STROKE_SECONDS)
    .slice(2)
    .map((_, turn) => {
      const [a, b] = [turn * frames, (turn + 1) * frames];
      return (
        product(channels, a, b, frames) /
        Math.sqrt(product(channels, a, a, frames) * product(channels, b, b, frames))
      );
    });
  return correlations.reduce((sum, one) => sum + Math.abs(one), 0) / correlations.length;
}

/** The lowest level in the 100 ms after a second stroke, against the first one ringing on alone. */
function dipDb(sound: Sound, alone: number[], velocity: number): number {
  const first = Math.round((SECOND_STROKE_SECONDS * RATE) / HOP_FRAMES);
  const both = levels(
    perform(sound, [
      [0, 1],
      [SECOND_STROKE_SECONDS, velocity],
    ]),
  );
  return Math.min(
    0,
    ...both.slice(first, first + 20).map((level, hop) => decibels(level / alone[first + hop])),
  );
}

function measure(sound: Sound): Record<string, number> {
  const one = perform(sound, [[0, 1]]);
  const alone = levels(one);
  const rolls = GAPS_SECONDS.map((gap) => perform(sound, roll(gap)));
  const rmsDb = rolls.map((channels) => decibels(Math.max(...levels(channels)) / Math.max(...alone)));
  return {
    'Peak at the worst tempo, dB': decibels(Math.max(...rolls.map(peakOfAll)) / peakOfAll(one)),
    'Loudest 50 ms at the loudest tempo, dB': Math.max(...rmsDb),
    'Loudest 50 ms at the softest tempo, dB': Math.min(...rmsDb),
    'Dip after an equal stroke, dB': dipDb(sound, alone, 1),
    'Dip after a stroke of velocity 0.3, dB': dipDb(sound, alone, 0.3),
    'Correlation of successive strokes': meanCorrelation(rolls[GAPS_SECONDS.indexOf(STROKE_SECONDS)]),
  };
}

async function report(paths: string[], stride: number): Promise<void> {
  const files = (await findRecordings(paths)).filter((_, index) => index % stride === 0);
  const results = await mapRecordings(files, async (_, { name, path }) => ({
    name,
    figures: measure(await openSound(path, {})),
  }));
  const rows = Object.keys(results[0].figures).map((figure) => {
    const values = results.map(({ figures }) => figures[figure]);
    const named = (value: number): string =>
      `${value.toFixed(2)} ${printable(results[values.indexOf(value)]?.name ?? '')}`;
    return [
      figure,
      named(Math.min(...values)),
      percentile(values, 0.5).toFixed(2),
      named(Math.max(...values)),
    ];
  });
  printTable([[`${results.length} strikes`, 'Lowest', 'Median', 'Highest'], ...rows]);
}

await runCommand(async () => {
  const paths = process.argv.slice(2);
  const stride = /^[1-9]\d*$/.test(paths.at(-1) ?? '') ? Number(paths.pop()) : DEFAULT_STRIDE;
  if (paths.length === 0 && !existsSync(LIBRARY)) return console.log('Skipped: name a folder of strikes.');
  await report(paths.length > 0 ? paths : [LIBRARY], stride);
});
