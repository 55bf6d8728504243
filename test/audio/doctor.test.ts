import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { advise } from '../../server/doctor/advice.js';
import { CLI, ombak, run } from '../support/cli.js';
import { amplitudeAt } from '../support/measure.js';
import { lacks } from '../support/needs.js';
import { deviceProcessesOf } from '../support/processes.js';
import { until } from '../support/server.js';
import { NO_SOUND_SERVER } from '../support/sound-servers/daemon.js';
import { PULSEAUDIO_PROGRAMS, pulseAudioServer } from '../support/sound-servers/pulseaudio.js';

describe.skipIf(lacks(...PULSEAUDIO_PROGRAMS))('ombak doctor', () => {
  let daemon;
  beforeAll(() => (daemon = pulseAudioServer({ quadRate: 48_000 })).start());
  afterAll(() => daemon.remove());

  function startDoctor(...args) {
    const child = spawn(process.execPath, [CLI, 'doctor', ...args.map(String)], { env: daemon.env });
    onTestFinished(() => void child.kill());
    const doctor = { pid: child.pid, text: '', closed: once(child, 'close') };
    child.stdout.on('data', (text) => (doctor.text += text));
    return doctor;
  }

  it('plays its tone on each output in turn, hears it, and counts no dropouts', { retry: 2 }, async () => {
    const recording = daemon.record('quad', 7);
    const doctor = startDoctor(
      '--device',
      'quad',
      '--channels',
      4,
      '--input',
      'quad.monitor',
      '--buffer',
      2048,
      '--seconds',
      1,
    );
    await doctor.closed;
    const channels = await recording;
    const starts = channels.map((channel) => channel.findIndex((sample) => sample > 0.05));
    expect(starts.toSorted((a, b) => a - b)).toEqual(starts);
    for (const [index, start] of starts.entries()) {
      const levels = channels.map((channel) =>
        amplitudeAt(channel.subarray(start + 4800, start + 14_400), 48_000, 440),
      );
      expect(levels.map((level) => level > 0.05)).toEqual(channels.map((_, channel) => channel === index));
    }
    expect(doctor.text).toMatch(/^output: +QUAD \(quad\).*48000 Hz and 2048 frames/);
    expect(doctor.text).toMatch(/^input: .*quad\.monitor.* 0 gaps, heard the tone$/m);
    expect(doctor.text).toMatch(/^dropouts: 0 in 1 s at 2048 frames, with 6400 oscillators/m);
    expect(doctor.text).not.toMatch(/--buffer|--input/);
  });

  it('finds a buffer that holds, when the first drops out', { retry: 2 }, async () => {
    const doctor = startDoctor('--buffer', 512, '--seconds', 1.5);
    await until(() => doctor.text.includes('input:'));
    await sleep(500);
    const devices = deviceProcessesOf(doctor.pid);
    for (const signal of ['SIGSTOP', 'SIGCONT']) {
      for (const device of devices) process.kill(device, signal);
      await sleep(200);
    }
    expect(await doctor.closed).toEqual([1, null]);
    expect(doctor.text).toMatch(
      /^dropouts: [1-9]\d* in 1.5 s at 512 frames.*\ndropouts: 0 in 1.5 s at 1024 frames/m,
    );
    expect(doctor.text).toContain('- Use --buffer 1024');
  });

  it('finds a muted output and a dead input', async () => {
    await run('pactl', ['set-sink-mute', 'main', 1], { env: daemon.env });
    const { code, stdout } = await ombak(['doctor', '--seconds', 0.5, '--buffer', 2048], { env: daemon.env });
    expect(code).toBe(1);
    expect(stdout).toContain('- Unmute MAIN (main)');
    expect(stdout).toContain('- The audio input gives only digital silence');
  });

  it('says what to do on a computer with no devices', async () => {
    const env = { ...process.env, ...NO_SOUND_SERVER, ALSA_CONFIG_PATH: '/dev/null' };
    const { code, stdout, stderr } = await ombak(['doctor'], { env });
    expect([code, stderr]).toEqual([1, '']);
    expect(stdout).toMatch(
      /^output: +no audio device was found\n.*no audio input was found\n\nWhat to change:\n- Connect an output/,
    );
  });
});

describe("the doctor's advice", () => {
  const adviceFor = ({
    platform = 'linux',
    system = 'PipeWire',
    output = {},
    input = {},
    dropouts = [0],
  }) => {
    const device = { id: 'card', name: 'Card', system, sampleRate: 48_000 };
    return advise({
      platform,
      output: { device, sampleRate: 48_000, periodFrames: 256, hasPriority: true, ...output },
      input: { device, peaksDb: [-20], gaps: 0, ...input },
      trials: dropouts.map((count, index) => ({ periodFrames: 256 << index, load: 0.2, dropouts: count })),
    }).join('\n');
  };

  it('is nothing when all is well', () => expect(adviceFor({})).toBe(''));

  it.each([
    [{ system: 'JACK', dropouts: [3] }, /jack_bufsize 512/],
    [{ platform: 'win32', system: 'ASIO', dropouts: [3] }, /512 in the ASIO driver's own control panel/],
    [{ platform: 'win32', system: 'WASAPI', dropouts: [3, 2, 2] }, /--backend asio/],
    [{ output: { hasPriority: false } }, /rtprio/],
    [{ output: { sampleRate: 44_100 } }, /Leave out --rate.*48000 Hz/],
    [{ input: { peaksDb: [-30, 0] } }, /it clips/],
    [{ input: { gaps: 2 } }, /loses samples/],
    [{ platform: 'darwin', input: { peaksDb: [] } }, /System Settings > Privacy & Security > Microphone/],
  ])('for %j is %s', (findings, advice) => expect(adviceFor(findings)).toMatch(advice));
});
