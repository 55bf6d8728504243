import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { readAudio } from '../../src/audio-file/read.js';
import { encodeWav } from '../../src/audio-file/wav-writer.js';
import { encodeSound } from '../../src/sound/file/file.js';
import { decodeSdif, encodeSdif } from '../../src/sound/sdif/sdif.js';
import { mono, playTracks, sampled, sine, span } from '../auditory/signals.js';
import { ombak, run, scratchFolder } from '../support/cli.js';
import { snrDb } from '../support/measure.js';
import { lacks } from '../support/needs.js';
import { ONSET, PARTIALS, RATE, gong, waveform } from './gong.js';

const folder = scratchFolder();
const at = (name) => join(folder, name);
writeFileSync(at('gong.ombak'), encodeSound(gong()));
const exported = (...args) => ombak(['export', at('gong.ombak'), '-o', ...args]);

describe('ombak export', () => {
  it('writes SDIF that plays the same waveform when it is loaded again', async () => {
    await exported(at('gong.SDIF'));
    const output = playTracks(decodeSdif(readFileSync(at('gong.SDIF'))));
    const [wanted, got] = [sampled(1, 48000, waveform), output].map((x) => span(x, 48000, ONSET, 0.99));
    expect(snrDb(wanted, got)).toBeGreaterThan(50);
  });

  it("writes each partial's frequency, amplitude and phase as CSV", async () => {
    await exported(at('gong.csv'), '--step', 0.01);
    const [header, ...lines] = readFileSync(at('gong.csv'), 'utf8').trim().split('\n');
    expect(header).toBe('time_s,track,frequency_hz,amplitude,phase_rad');
    const rows = lines.map((line) => line.split(',').map(Number)).filter(([t]) => t > 0.145 && t < 0.995);
    expect(rows.length).toBe(2 * 85);
    for (const [seconds, track, hz, amplitude, phase] of rows) {
      const partial = PARTIALS[track - 1];
      expect(hz).toBeCloseTo(partial.hz, 0);
      expect(amplitude).toBeCloseTo(partial.amplitude(seconds - ONSET), 3);
      expect(amplitude * Math.cos(phase)).toBeCloseTo(waveform(seconds, [partial]), 3);
    }
  });

  it('writes one WAV for each mode, aligned with the source and in stereo', async () => {
    await exported(at('modes'));
    const files = readdirSync(at('modes')).sort();
    expect(files).toEqual(['gong-001-200Hz.wav', 'gong-002-900Hz.wav']);
    for (const [index, file] of files.entries()) {
      const { channels } = await readAudio(join(at('modes'), file));
      const wanted = sampled(1, RATE, (t) => waveform(t, [PARTIALS[index]]));
      expect(snrDb(wanted, channels[0])).toBeGreaterThan(50);
      expect(snrDb(index === 0 ? wanted : wanted.map((x) => -x), channels[1])).toBeGreaterThan(50);
    }
  });

  it('keeps to the strongest tracks when asked', async () => {
    expect((await exported(at('one'), '--format', 'sdif', '--tracks', 1)).stdout).toContain('1 of 2 tracks');
    expect(decodeSdif(readFileSync(at('one'))).tracks.map((track) => Math.round(track.frequencyHz))).toEqual([
      200,
    ]);
  });

  it('asks what is meant by an ending it does not know', async () => {
    expect(await exported(at('gong.wav'))).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/name a folder/),
    });
  });
});

describe.skipIf(lacks('sdif2ad', 'hetro'))("Csound's SDIF tools", () => {
  it('read our file', async () => {
    writeFileSync(at('ours.sdif'), encodeSdif(gong()));
    const { stdout } = await run('sdif2ad', [at('ours.sdif'), at('ours.ads')]);
    const figure = (name) => Number(stdout.match(new RegExp(`${name} *= ([\\d.]+)`))[1]);
    expect(figure('total partials read')).toBe(2);
    expect(figure('min frequency found')).toBeCloseTo(200, 1);
    expect(figure('max frequency found')).toBeCloseTo(903, 0);
    expect(figure('max partial amp found')).toBeCloseTo(0.5, 3);
    expect(figure('last frame time')).toBeCloseTo(1, 1);
  });

  it('write a file that we load', async () => {
    writeFileSync(
      at('tone.wav'),
      encodeWav(mono(0.5, 44100, (t) => 0.4 * sine(220, t) + 0.1 * sine(440, t))),
    );
    await run('hetro', ['-f220', '-h2', '-n50', at('tone.wav'), at('tone.sdif')]);
    const { tracks } = JSON.parse((await ombak(['info', at('tone.sdif'), '--json'])).stdout);
    expect(tracks.map(({ frequency }) => Math.round(frequency))).toEqual([220, 440]);
    expect(tracks[0].level - tracks[1].level).toBeCloseTo(12, 0);
  });
});
