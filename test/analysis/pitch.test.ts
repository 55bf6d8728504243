import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { findPitchHz } from '../../src/analysis/common/pitch.js';
import { prepare } from '../../src/analysis/common/prepare.js';
import { readAudio } from '../../src/audio-file/read.js';
import { finishSound } from '../../src/sound/finish.js';
import { cents } from '../support/measure.js';
import { lacks, sharedPath } from '../support/needs.js';
import { mix, mono, strike, whiteNoise } from './strikes.js';

const pitchOf = (audio) => findPitchHz(prepare(audio));
const struck = (partials, seconds) =>
  mono(mix(strike(partials, { seconds }), whiteNoise(Math.round(seconds * 44100), 1e-4)));

/** The pitch, then each mode's Hz, amplitude, and seconds to fall by a factor of e. */
// prettier-ignore
const KINDS = [
  ['a short high note over a louder thump', 1400, [[1400, 0.1, 0.04], [100, 0.4, 0.06]]],
  ['a short note over a frame of several modes', 1100, [[1100, 0.1, 0.04], [85, 0.2, 0.06], [118, 0.2, 0.08], [240, 0.1, 0.03]]],
  ['a low bar under a stronger overtone', 149, [[149, 0.14, 3], [794, 0.2, 1]]],
  ['a bar 12 dB under its overtones', 226, [[226, 0.05, 2], [1180, 0.2, 0.5], [1900, 0.15, 0.4]]],
  ['a low wooden bar under a stronger overtone', 130, [[130, 0.2, 0.25], [700, 0.3, 0.08]]],
  ['a kempul over a louder mode an octave down', 196, [[196, 0.1, 3], [98, 0.3, 0.6]]],
  ['a gong under a louder partial an octave up', 140, [[140, 0.1, 3], [282, 0.17, 2]]],
  ['a pair whose upper member is louder', 600, [[600, 0.1, 2], [608, 0.18, 2]]],
  ['a low pair 4 Hz apart', 140, [[140, 0.1, 2], [144, 0.15, 2]]],
  ['a pair whose lower member is louder', 600, [[600, 0.18, 2], [608, 0.1, 2]]],
  ['a bar whose neighbours ring on in sympathy', 450, [[450, 0.3, 0.5], [420, 0.03, 3], [225, 0.03, 3]]],
];

describe.each(KINDS)('%s', (_, hz, partials) => {
  it.each([3, 1])('has its pitch in a file of %d s', (seconds) => {
    expect(Math.abs(cents(pitchOf(struck(partials, seconds)), hz))).toBeLessThan(5);
  });

  it('has its pitch as imported tracks', () => {
    const timesSeconds = Float64Array.from({ length: 601 }, (_, knot) => knot / 200);
    const tracks = partials.map(([carrierHz, amplitude, decay]) => ({
      timesSeconds,
      carrierHz: Float32Array.of(carrierHz),
      envelopes: [
        Float32Array.from({ length: 1202 }, (_, at) =>
          at % 2 ? 0 : amplitude * Math.exp(-timesSeconds[at / 2] / decay),
        ),
      ],
    }));
    const source = {
      method: 'sdif',
      sampleRate: 44100,
      channelCount: 1,
      frameCount: 132300,
      onsetSeconds: 0,
    } as const;
    expect(finishSound(source, tracks).pitchHz).toBeCloseTo(hz, 1);
  });
});

it.each([50, 60, 100, 120])('a hum at %d Hz is not the fundamental of a short note', (humHz) => {
  // prettier-ignore
  const partials = [[700, 0.3, 0.05], [humHz, 0.06, Infinity]];
  expect(Math.abs(cents(pitchOf(struck(partials, 2)), 700))).toBeLessThan(5);
});

it('a low bar that is damped after 0.1 s keeps its pitch under a stronger overtone', () => {
  // prettier-ignore
  const partials = [[149, 0.14, 3], [794, 0.2, 1]];
  expect(Math.abs(cents(pitchOf(struck(partials, 0.1)), 149))).toBeLessThan(10);
});

describe.skipIf(lacks('shared'))('the library', () => {
  const pitchOfFile = async (file) => pitchOf(await readAudio(sharedPath('library', file)));

  it.each(['GAMBANG', 'GENDER', 'GONG', 'SARON'])('%s is within 50 cents of its labels', async (folder) => {
    const rows = readFileSync(sharedPath('library', 'pitches.tsv'), 'utf8')
      .split('\n')
      .filter((line) => line.startsWith(folder))
      .map((line) => line.split('\t'));
    expect(rows.length).toBeGreaterThan(20);
    const missed = [];
    for (const [file, hz] of rows)
      if (Math.abs(cents(await pitchOfFile(file), Number(hz))) > 50) missed.push(file);
    expect(missed).toEqual([]);
  });

  it.each(['GA', 'GKSL1l', 'GKSL2l'])('has one pitch for the loud and the soft take of %s', async (gong) => {
    const [loud, soft] = [await pitchOfFile(`GONG/${gong}f.flac`), await pitchOfFile(`GONG/${gong}p.flac`)];
    expect(Math.abs(cents(loud, soft))).toBeLessThan(20);
  });
});
