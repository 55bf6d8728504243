import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import type { Group } from '../../bench/sound/groups.js';
import { ombakSystem } from '../../bench/sound/ombak.js';
import { survey } from '../../bench/sound/survey.js';
import { findRecordings } from '../../bench/support/recordings.js';
import { readAudio } from '../../src/audio-file/read.js';
import { encodeWav } from '../../src/audio-file/wav-writer.js';
import { packagePath } from '../../src/io/package-path.js';
import { BAR, mix, mono, strike, whiteNoise } from '../analysis/strikes.js';
import { ombak, run, scratchFolder } from '../support/cli.js';
import { lacks } from '../support/needs.js';

const sampleRate = 12_000;
const mallet: Float32Array = whiteNoise(3000, 0.2).map((sample, frame) => sample * Math.exp(-frame / 600));
const bar: Float32Array = mix(strike(BAR, { sampleRate, seconds: 0.6 }), mallet);
const phrase: Float32Array = Float32Array.from([...bar, ...bar]);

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
  it('measures both on a strike, and names what it skips', async () => {
    const folder = folderOf({
      'bar.wav': bar,
      'broken.wav': 'not audio',
      'silent.wav': new Float32Array(1000),
    });
    const { code, stdout, stderr } = await bench([folder, '--only', 'strikes,comb,freeze']);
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
  });

  it('measures both on a passage, and lists it', async () => {
    const { stdout } = await bench([folderOf({ 'phrase.wav': phrase }), '--each']);
    expect(stdout).toMatch(/## strikes\s+Not measured/);
    expect(rowOf(stdout, '1 passage')).toHaveLength(5);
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

  it('fails on a missing folder', async () => {
    const { code, stdout, stderr } = await bench([join(scratchFolder(), 'gone')]);
    expect([code, stdout]).toEqual([1, '']);
    expect(stderr).toMatch(/^ombak: .*gone: cannot read it: no such file or folder\n$/);
  });

  it('refuses a folder that is empty or has nothing readable', async () => {
    await expect(findRecordings([scratchFolder()])).rejects.toThrow('there are no recordings');
    const files = await findRecordings([folderOf({ 'broken.wav': 'not audio' })]);
    await expect(survey(files, [], [])).rejects.toThrow('none of the files');
  });

  it('adds mixes of the strikes to the recorded passages', async () => {
    const files = await findRecordings([folderOf({ 'bar.wav': bar, 'phrase.wav': phrase })]);
    const group: Group = { name: 'listing', material: 'passage', measure: async () => [] };
    const results = await survey(files, [group], [ombakSystem()]);
    const mixes = [2, 4, 8, 16].map((rate) => `mix of ${rate} a second`);
    expect(results.map(({ recording }) => recording)).toEqual(['phrase', ...mixes]);
  });

  it('hears the samples that the command line renders', async () => {
    const folder = folderOf({ 'bar.wav': bar });
    const output = join(folder, 'out.wav');
    await ombak(['render', join(folder, 'bar.wav'), '-o', output, '--pitch=7', '--stretch=2', '--seconds=1']);
    const heard = await ombakSystem().open({ sampleRate, samples: bar }).render({ pitch: 7, stretch: 2 }, 1);
    expect(heard.samples).toEqual((await readAudio(output)).channels[0]);
  });
});
