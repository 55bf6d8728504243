import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { encodeWav } from '../../src/audio-file/wav-writer.js';
import { plotHilbertSpectrum } from '../../src/plot/hilbert.js';
import { plotModes } from '../../src/plot/modes.js';
import { plotSpectrum } from '../../src/plot/spectrum.js';
import { encodeSound } from '../../src/sound/file/file.js';
import { mono, sine } from '../auditory/signals.js';
import { ombak, scratchFolder } from '../support/cli.js';
import { RATE, gong } from './gong.js';

const words = (svg) => [...svg.matchAll(/>([^<]+)<\/text>/g)].map((match) => match[1]);
const labelAt = (svg, label, axis) =>
  Number(svg.match(new RegExp(`<text[^>]* ${axis}="([\\d.]+)"[^>]*>${label}</text>`))[1]);
const points = (d) => [...d.matchAll(/([\d.]+) ([\d.]+)/g)].map((match) => match.slice(1).map(Number));

describe('plots', () => {
  it('draw each partial at its height on the frequency axis, darker where it is louder', () => {
    const svg = plotHilbertSpectrum(gong());
    expect(words(svg)).toEqual(expect.arrayContaining(['Time (s)', 'Frequency (Hz)', 'Level (dBFS)']));
    // A label's baseline is 4 below its tick.
    const [y200, y1000] = [200, 1000].map((hz) => labelAt(svg, hz, 'y') - 4);
    const hzAt = (y) => 200 * 5 ** ((y - y200) / (y1000 - y200));
    const lines = [...svg.matchAll(/<path d="([^"]+)" stroke="rgb\((\d+)/g)].map(([, d, red]) => ({
      red: Number(red),
      hz: points(d).map(([, y]) => hzAt(y)),
    }));
    for (const hz of lines.flatMap((line) => line.hz))
      expect(Math.min(Math.abs(hz - 200), Math.abs(hz - 903))).toBeLessThan(2.5);
    const darkest = lines.reduce((a, b) => (b.red < a.red ? b : a));
    expect(Math.max(...darkest.hz)).toBeLessThan(201);
  });

  it('draw the modes from high to low, each with its scale, silent before the onset', () => {
    const svg = plotModes(gong());
    expect(words(svg).slice(-6)).toEqual(['±0.050', 'track 2', '900.0 Hz', '±0.50', 'track 1', '200.0 Hz']);
    const wave = points([...svg.matchAll(/<path d="([^"]+)"/g)].at(-1)[1]);
    const [firstMoveX] = wave.find(([, y]) => y !== wave[0][1]);
    expect(Math.abs(firstMoveX - labelAt(svg, '0.1', 'x'))).toBeLessThan(1);
  });

  it('mark a tone under the masking threshold as masked, and name a beating pair', () => {
    const pair = (t) => 0.4 * (sine(440, t) + sine(444.5, t));
    const svg = plotSpectrum(mono(1, RATE, (t) => pair(t) + 0.003 * (sine(520, t) + sine(2600, t))));
    const named = [...svg.matchAll(/font-size="11">(\d+)</g)].map((match) => Number(match[1]));
    expect(named.map((hz) => Math.round(hz / 20) * 20).sort()).toEqual([2600, 440]);
    const x520 =
      labelAt(svg, 500, 'x') + (labelAt(svg, 1000, 'x') - labelAt(svg, 500, 'x')) * Math.log2(520 / 500);
    const hollow = [...svg.matchAll(/<circle cx="([\d.]+)"[^>]*fill="white"/g)].map((match) =>
      Number(match[1]),
    );
    expect(hollow.some((x) => Math.abs(x - x520) < 0.5)).toBe(true);
    expect(words(svg)).toEqual(expect.arrayContaining(['Frequency (Hz)', 'Level (dBFS)', 'threshold']));
  });

  it('show a name as text, whatever is in it', () => {
    const svg = plotModes(gong(), { name: '</text><script>a&b"\u0007</script>' });
    expect(svg).not.toContain('<script');
    expect(words(svg)[0]).toMatch(/^&#60;\/text&#62;&#60;script&#62;a&#38;b&#34;\ufffd/);
  });

  it('have only numbers for coordinates when there is nothing to draw', () => {
    const empty = { ...gong(), tracks: [] };
    for (const svg of [plotModes(empty), plotHilbertSpectrum(empty), plotSpectrum(mono(0.1, RATE, () => 0))])
      expect(svg).not.toMatch(/NaN|Infinity|undefined/);
  });
});

describe('ombak plot', () => {
  const folder = scratchFolder();
  const [sound, recording, output] = ['gong.ombak', 'tone.wav', 'out.svg'].map((name) => join(folder, name));
  writeFileSync(sound, encodeSound(gong()));
  writeFileSync(recording, encodeWav(mono(2, RATE, (t) => (t < 0.5 ? 0 : 0.5 * sine(300, t)))));

  it.each([
    ['gong: Hilbert spectrum (test)', [sound]],
    ['gong: 1 of 2 modes (test)', [sound, '--kind', 'modes', '--modes', 1]],
    [
      'gong: spectrum and masking threshold, 0.20 to 0.50 s',
      [sound, '--kind', 'spectrum', '--from', 0.2, '--to', 0.5],
    ],
    ['tone: spectrum and masking threshold, 0.50 to 1.50 s', [recording, '--kind', 'spectrum']],
  ])('draws "%s"', async (title, args) => {
    expect((await ombak(['plot', ...args, '-o', output])).code).toBe(0);
    expect(words(readFileSync(output, 'utf8'))[0]).toBe(title);
  });

  it('says how long the sound is when asked for a time beyond it', async () => {
    expect((await ombak(['plot', sound, '-o', output, '--from', 3])).stderr).toMatch(/lasts 1\.000 s/);
  });
});
