import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { DEMO_KITS } from '../../server/demo/gamelan.js';
import { synthesizeStrike } from '../../server/demo/modal.js';
import { readAudio } from '../../src/audio-file/read.js';
import { ombak, scratchFolder } from '../support/cli.js';
import { amplitudeAt, cents, decibels, peak, strongestHz } from '../support/measure.js';
import { startServer, until } from '../support/server.js';

it('rings a mode and its twin, which fall by 60 dB in their ring time', () => {
  const { channels, sampleRate } = synthesizeStrike(
    {
      modes: [{ ratio: 2.76, levelDb: 0, ringSeconds: 4, beatHz: 6 }],
      seconds: 4,
      contactSeconds: 0.001,
      mallet: { levelDb: -20, centreHz: 1000, ringSeconds: 0.05 },
    },
    200,
  );
  const level = (second, hz) =>
    amplitudeAt(channels[0].subarray(second * sampleRate, (second + 1) * sampleRate), sampleRate, hz);
  expect(decibels(level(2, 552) / level(1, 552))).toBeCloseTo(-15, 1);
  expect(level(1, 558) / level(1, 552)).toBeCloseTo(0.45, 1);
});

it('starts with the synthetic gamelan in tune, plays its phrase, and suggests messages that work', async () => {
  const server = await startServer([], { command: 'demo', record: true });
  await until(() => server.output.stdout.includes('/panic'));
  expect(server.output.stdout).toContain('synthetic');
  for (const [index, { name, notes }] of DEMO_KITS.entries()) {
    expect(await server.ask(`/part/${index + 1}/sound`)).toEqual([name]);
    for (const note of name === 'gong' ? [] : notes) {
      const [, pitchHz] = await server.ask('/tracks', note.name);
      expect(Math.abs(cents(pitchHz, note.frequencyHz)), note.name).toBeLessThan(5);
    }
  }
  await until(async () => (await server.status()).voices >= 8);
  const suggested = [...server.output.stdout.matchAll(/ombak (send .*)/g)];
  expect(suggested).toHaveLength(5);
  for (const [, words] of suggested) {
    expect(await ombak(words.split(' '))).toMatchObject({ code: 0, stderr: '' });
  }
  const { channels, sampleRate } = await server.recording();
  const start = channels[0].findIndex((x) => x !== 0);
  const first = channels[0].subarray(start, start + 0.2 * sampleRate);
  // The bonang opens on degree 3, 481 cents below the 464 Hz of degree 6.
  expect(Math.abs(cents(strongestHz(first, sampleRate), 464) + 481)).toBeLessThan(5);
  expect(peak(channels[0])).toBeGreaterThan(0.1);
});

it('saves the strikes as labelled WAV files', async () => {
  const folder = scratchFolder();
  expect((await ombak(['demo', '--save', folder])).stdout).toContain('35 synthetic strikes');
  expect(readdirSync(folder).sort()).toEqual([...DEMO_KITS.map(({ name }) => name), 'SYNTHETIC.txt'].sort());
  const { channels, sampleRate } = await readAudio(join(folder, 'gong', 'gong-ageng.wav'));
  expect(strongestHz(channels[0], sampleRate, 20, 80)).toBeCloseTo(58, 1);
});
