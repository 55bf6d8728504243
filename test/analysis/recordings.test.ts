import { beforeAll, describe, expect, it } from 'vitest';
import { analyze } from '../../src/analysis/analyze.js';
import { readAudio } from '../../src/audio-file/read.js';
import { renderSound } from '../../src/engine/render-sound.js';
import { packagePath } from '../../src/io/package-path.js';
import { run } from '../support/cli.js';
import { cents, snrDb, strongestHz } from '../support/measure.js';
import { lacks, sharedPath } from '../support/needs.js';

const recording = (name) => sharedPath('recordings', `${name}.wav`);

describe.skipIf(lacks('shared'))('real strikes', () => {
  it.each([
    ['SARON/SDPL5', 427.8, 3],
    ['BONANG/BBPL1', 284.1, 3],
    ['GONG/GAf', 99.4, 3],
    // It dies within a tenth of a second, so its peak is several hertz wide; a hum at 90 Hz outlasts it.
    ['GAMBANG/GSL5h', 811, 12],
  ])('%s has its pitch of %d Hz, and both its channels', async (name, hz, withinCents) => {
    const audio = await readAudio(recording(name));
    const sound = analyze(audio);
    expect(Math.abs(cents(sound.pitchHz, hz))).toBeLessThan(withinCents);
    const { channels } = renderSound(sound, { tracksOnly: true });
    for (const side of [0, 1]) expect(snrDb(audio.channels[side], channels[side])).toBeGreaterThan(28);
  });

  it('saron 1 seven semitones up sounds at 430.8 Hz', async () => {
    const sound = analyze(await readAudio(recording('SARON/SDPL1')));
    const [left] = renderSound(sound, { values: { pitch: 7 }, seconds: 3 }).channels;
    expect(Math.abs(cents(strongestHz(left, 44100), 430.8))).toBeLessThan(3);
  });
});

describe.skipIf(lacks('shared', 'python3'))("the medians of the judge's nine strikes", () => {
  let median;
  beforeAll(async () => {
    const { stdout, stderr } = await run(sharedPath('tools', 'judge.py'), [], {
      cwd: packagePath(),
      timeout: 280_000,
    });
    expect(stderr).toBe('');
    const rows = stdout
      .trim()
      .split('\n')
      .map((line) => line.trim().split(/\s+/));
    median = Object.fromEntries(rows[0].map((name, column) => [name, Number(rows.at(-1)[column + 1])]));
  });

  // Rubber Band 3.1 with its R3 engine, on the same nine.
  it.each([
    ['up7.bands', 0.38],
    ['down12.bands', 0.59],
    ['x4.bands', 0.46],
    ['up7.fine', 1.92],
    ['down12.fine', 2.08],
    ['x4.fine', 2.79],
  ])("have an error %s no larger than Rubber Band's %d dB", (name, limit) => {
    expect(median[name]).toBeLessThanOrEqual(limit);
  });

  it('have no pre-echo above −60 dB, transformed or not', () => {
    for (const name of ['same', 'up7', 'down12', 'x4'])
      expect(median[`${name}.pre`], name).toBeLessThanOrEqual(-60);
  });

  it('are within 0.15 dB in bands and 30 dB in waveform when unchanged, from half the size of the PCM', () => {
    expect(median['same.bands']).toBeLessThanOrEqual(0.15);
    expect(median['snr.tracks']).toBeGreaterThanOrEqual(30);
    expect(median.size).toBeLessThanOrEqual(0.5);
  });
});
