import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { renderScore } from '../../server/control/score/render-score.js';
import { LIMITS } from '../../server/osc/limits.js';
import { readAudio } from '../../src/audio-file/read.js';
import { VOICE_PARAMETERS } from '../../src/engine/parameters.js';
import { Renderer } from '../../src/engine/renderer.js';
import { packagePath } from '../../src/io/package-path.js';
import { ombak } from '../support/cli.js';
import { amplitudeAt, cents, peak, strongestHz } from '../support/measure.js';
import { BARS, LEVEL, RATE, onsets, soundFolder } from './rig.js';

const centsOff = (samples, hz) => Math.abs(cents(strongestHz(samples, RATE), hz));

describe('render', () => {
  async function render(...args) {
    const cwd = soundFolder();
    const result = await ombak(['render', '-o', 'out.wav', ...args], { cwd });
    return { ...result, ...(result.code === 0 && (await readAudio(join(cwd, 'out.wav')))) };
  }

  it('transposes, stretches and mixes the tracks of one sound', async () => {
    const { channels } = await render(
      'tone.ombak',
      '--pitch',
      '-12',
      '--stretch=0.25',
      '--track-gain',
      '1:0.5',
      '--track-detune=2:1200',
    );
    expect(channels.map(({ length }) => length)).toEqual([RATE]);
    expect(amplitudeAt(channels[0], RATE, 220)).toBeCloseTo(LEVEL / 2, 2);
    expect(amplitudeAt(channels[0], RATE, 1230)).toBeCloseTo(LEVEL / 2, 2);
  });

  it('holds a morph toward a target for as long as asked', async () => {
    const { channels } = await render(
      '--freeze',
      'bars/ji.ombak',
      '--target=bars/nem.ombak',
      '--morph=0.5',
      '--seconds=0.5',
    );
    expect(channels[0]).toHaveLength(RATE / 2);
    expect(centsOff(channels[0], Math.sqrt(BARS.ji * BARS.nem))).toBeLessThan(1);
  });

  it('has a flag for every parameter that one sound can show', async () => {
    const { stdout } = await ombak(['render', '--help']);
    for (const { name } of VOICE_PARAMETERS) if (name !== 'output') expect(stdout).toContain(`--${name} `);
  });

  it.each([
    [['tone.ombak', '--pitch=50'], 'from -48 to 48'],
    [['tone.ombak', '--track-solo=3'], 'there is no track 3'],
    [['tone.ombak', '-o', 'tone.ombak'], 'one of the sources'],
  ])('refuses %j', async (args, cause) => {
    expect(await render(...args)).toMatchObject({ code: 1, stderr: expect.stringContaining(cause) });
  });

  it('plays a score of version 1 to the sample, until the last voice ends', async () => {
    const { channels, sampleRate } = await render(
      '--score',
      packagePath('test/fixtures/version-1.score'),
      '.',
    );
    expect([sampleRate, channels.length]).toEqual([RATE, 2]);
    expect(onsets(channels[0])).toEqual([0.1, 0.2, 0.35, 0.5].map((seconds) => Math.round(seconds * RATE)));
    expect(centsOff(channels[0].subarray(0.6 * RATE, RATE), 2 * BARS.ro)).toBeLessThan(1);
    expect(channels[0].length / RATE).toBeLessThan(1.6);
    expect(peak(channels[0].subarray(-10))).toBeLessThan(1e-4);
  });
});

describe('a score', () => {
  async function play(text, options = {}) {
    const folder = soundFolder();
    const [score, wav, notices] = [join(folder, 'piece.txt'), join(dirname(folder), 'out.wav'), []];
    writeFileSync(score, text);
    await renderScore(score, wav, { onNotice: (notice) => notices.push(notice), ...options });
    return { notices, ...(await readAudio(wav)) };
  }

  it('loads, tunes, saves and recalls, also in UTF-16 with CRLF', async () => {
    const lines = [
      '0 /load bars',
      '0\t/tuning 12tet',
      '0 /preset/save a',
      '0 /tuning pelog',
      '0 /preset/recall a',
      '0 /part/1/note 69;',
    ];
    const { channels } = await play(Buffer.from(`\ufeff${lines.join('\r\n')}`, 'utf16le'), { seconds: 0.5 });
    expect(channels[0]).toHaveLength(RATE / 2);
    expect(centsOff(channels[0], 440)).toBeLessThan(1);
  });

  it('goes on after a /panic, and sends a part to its own channels', async () => {
    const { channels } = await play(
      '0 /load .\n0 /play ji\n0.1 /panic\n0.1 /part/2/output 3\n0.3 /play tick part 2',
      { channelCount: 4 },
    );
    expect(channels.map(onsets)).toEqual([[0], [0], [0.3 * RATE], [0.3 * RATE]]);
  });

  it.each(['0 /play ji freeze 1', '0 /play ji\n0 /part/1/loop 1'])(
    'that would never end is faded, with a message: %j',
    async (lines) => {
      const { channels, notices } = await play(`0 /load bars\n${lines}`);
      expect(channels[0].length / RATE).toBeCloseTo(10, 0);
      expect(Math.abs(channels[0].at(-1))).toBeLessThan(1e-4);
      expect(notices).toEqual([expect.stringContaining('faded out at 10.0 s')]);
    },
  );

  it('says how much the limiter took off, and when', async () => {
    // A level of 0.25 × 4 × 2 is 6.2 dB above the ceiling of 0.98.
    const { notices } = await play(
      '0 /load bars\n0 /master/gain 2\n1.5 /play ji gain 4 decay 0.05 stretch 0.05',
    );
    expect(notices).toEqual([expect.stringContaining('took off up to 6.2 dB, at 1.5 s')]);
  });

  it('lets a long stretch ring to its end', async () => {
    const { channels, notices } = await play('0 /load bars\n0 /play ji stretch 3');
    expect(channels[0].length / RATE).toBeCloseTo(12, 0);
    expect(notices).toEqual([]);
  });

  it.each([
    ['9 /part/1/pich 1', 'line 4: /part/1/pich'],
    ['9 /part/1/pitch 99', 'from -48 to 48'],
    ['9 /play ji pich 1', 'pich'],
    ['9 /voice/b/damp', 'no voice has the id "b"'],
    ['9 /tuning none.scl', 'no file or folder "none.scl"'],
    ['9 /load none.wav', 'no file or folder "none.wav"'],
    ['9 /preset/recall two', 'no preset "two"'],
    ['8 /free ji\n9 /play ji', 'line 5: /play: no sound or kit "ji"'],
    ['8 /preset/recall one\n8 /voice/a/damp\n9 /play tick\n10 /load tick.ombak', 'line 6: /play: no sound'],
  ])('with a fault near its end is refused before anything is rendered or saved: %j', async (end, cause) => {
    const render = vi.spyOn(Renderer.prototype, 'render');
    onTestFinished(() => render.mockRestore());
    const folder = soundFolder();
    const score = join(folder, 'piece.txt');
    writeFileSync(score, `0 /load bars\n0 /play ji id a\n1 /preset/save one\n${end}`);
    const before = readdirSync(folder);
    await expect(renderScore(score, join(folder, 'out.wav'))).rejects.toThrow(cause);
    expect([render.mock.calls.length, readdirSync(folder)]).toEqual([0, before]);
  });

  it('can still damp a drone after more strikes than the server remembers', async () => {
    const ticks = Array.from({ length: LIMITS.voiceIds + 1 }, (_, tick) => `${tick / 10_000} /play tick`);
    const { notices } = await play(
      ['0 /load .', '0 /play ji id a freeze 1', ...ticks, '1 /voice/a/damp'].join('\n'),
      { limiter: false },
    );
    expect(notices).toEqual([]);
  });

  it.each([
    ['0 /load bars\n\n1 /play gong', 'line 3: /play: no sound or kit "gong"'],
    ['# intro\n/play ji', 'line 2: the time in seconds'],
    ['1e9 /panic', 'line 1: the time in seconds'],
    ['0 /load "bars', 'line 1: a quote is not closed'],
    ['0 /record/start', 'line 1: /record/start: it needs a running server'],
    ['', 'it holds no line'],
  ])('with a bad line names it and leaves the old file: %j', async (text, cause) => {
    const folder = soundFolder();
    const [score, wav] = [join(folder, 'piece.txt'), join(folder, 'out.wav')];
    writeFileSync(score, text);
    writeFileSync(wav, 'old');
    const before = readdirSync(folder);
    await expect(renderScore(score, wav)).rejects.toThrow(`piece.txt: ${cause}`);
    expect([readFileSync(wav, 'utf8'), readdirSync(folder)]).toEqual(['old', before]);
  });
});
