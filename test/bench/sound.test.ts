import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ombakSystem } from '../../bench/sound/ombak.js';
import { readAudio } from '../../src/audio-file/read.js';
import { encodeWav } from '../../src/audio-file/wav-writer.js';
import { packagePath } from '../../src/io/package-path.js';
import { BAR, mix, mono, strike, whiteNoise } from '../analysis/strikes.js';
import { ombak, run, scratchFolder } from '../support/cli.js';
import { lacks } from '../support/needs.js';

const sampleRate = 12_000;
const mallet: Float32Array = whiteNoise(3000, 0.2).map((sample, frame) => sample * Math.exp(-frame / 600));
const bar: Float32Array = mix(strike(BAR, { sampleRate, seconds: 0.6 }), mallet);

const bench = (args: string[], env: NodeJS.ProcessEnv = {}): ReturnType<typeof run> =>
  run(process.execPath, ['--import', 'tsx', 'bench/sound.ts', ...args], {
    cwd: packagePath(),
    env: { ...process.env, ...env },
  });

function folderOf(files: Record<string, Float32Array | string>): string {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files))
    writeFileSync(
      join(folder, name),
      typeof content === 'string' ? content : encodeWav(mono(content, sampleRate)),
    );
  return folder;
}

/** The cells after the first, in the first row that starts with `label`. */
const rowOf = (output: string, label: string): string[] =>
  output
    .split('\n')
    .find((line) => line.startsWith(`| ${label} |`))!
    .slice(2, -2)
    .split(' | ')
    .slice(1);

describe.skipIf(lacks('rubberband'))('the sound benchmark with Rubber Band', () => {
  it('measures both on strikes and passages, and names what it skips', async () => {
    const folder = folderOf({
      'bar.wav': bar,
      'phrase.wav': Float32Array.from([...bar, ...bar]),
      'broken.wav': 'not audio',
      'silent.wav': new Float32Array(1000),
    });
    const { code, stdout, stderr } = await bench([folder, '--each']);
    expect(code, stderr).toBe(0);
    expect(stderr).toMatch(/skipped .*broken\.wav: it is not a WAV/);
    expect(stderr).toMatch(/skipped .*silent\.wav: the recording is silent/);
    expect(stdout).not.toMatch(/NaN|Infinity|undefined/);

    expect(rowOf(stdout, '1 strike')[2]).toMatch(/^Rubber Band [\d.]+ R3/);
    expect(Number(rowOf(stdout, '`snr`, dB')[0])).toBeGreaterThan(20);
    // Either would be tens of dB out if it were asked for the wrong pitch or length.
    for (const label of ['`bands`, a fifth up, dB', '`bands`, 4 × as long, dB']) {
      const [ours, , theirs] = rowOf(stdout, label).map(Number);
      expect(Math.max(ours, theirs), label).toBeLessThan(3);
    }
    expect(rowOf(stdout, '`comb`, freeze, dB').slice(1, 3)).toEqual([expect.stringContaining('`bar`'), '–']);
    expect(rowOf(stdout, '`repeat`')[1]).toContain('`bar`');
    expect(rowOf(stdout, '5 passages')).toHaveLength(5);
    expect(rowOf(stdout, '`phrase`')[0]).toBe('Ombak');
    expect(Number(rowOf(stdout, '`attack`, unchanged')[2])).toBeGreaterThan(0.95);
  });
});

describe('the sound benchmark', () => {
  it('measures the chosen group for Ombak alone without Rubber Band, and prints names as text', async () => {
    const folder = folderOf({ 'a\x1b[2J|b.wav': bar });
    const { code, stdout, stderr } = await bench([folder, '--only', 'comb'], { PATH: scratchFolder() });
    expect(code, stderr).toBe(0);
    expect(stderr).toContain('Ombak is measured alone');
    expect(stdout.match(/^## .*/gm)).toEqual(['## comb']);
    expect(rowOf(stdout, '1 strike')).toEqual(['Ombak, median', 'Worst']);
    expect(stdout).toContain('`a\\u001b[2J\\|b`');
  });

  it.each([
    ['is missing', () => join(scratchFolder(), 'gone'), 'no such file or folder'],
    ['is empty', scratchFolder, 'there are no recordings'],
    ['has nothing readable', () => folderOf({ 'broken.wav': 'not audio' }), 'none of the files'],
  ])('fails on a folder that %s', async (_, folder, message) => {
    const { code, stdout, stderr } = await bench([folder()]);
    expect([code, stdout]).toEqual([1, '']);
    expect(stderr).toContain(message);
  });

  it('hears the samples that the command line renders', async () => {
    const folder = folderOf({ 'bar.wav': bar });
    const output = join(folder, 'out.wav');
    await ombak(['render', join(folder, 'bar.wav'), '-o', output, '--pitch=7', '--stretch=2', '--seconds=1']);
    const heard = await ombakSystem().open({ sampleRate, samples: bar }).render({ pitch: 7, stretch: 2 }, 1);
    expect(heard.samples).toEqual((await readAudio(output)).channels[0]);
  });
});
