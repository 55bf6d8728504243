import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { countCollections } from '../../bench/live/gc-trace.js';
import { startAudio } from '../../server/audio/live-audio.js';
import { readAudio } from '../../src/audio-file/read.js';
import { ombak, run, scratchFolder } from '../support/cli.js';
import { JACK_PROGRAMS, jackServer } from '../support/jack.js';
import { amplitudeAt, cents, peak, strongestHz } from '../support/measure.js';
import { lacks, sharedPath } from '../support/needs.js';
import { startServer, until } from '../support/server.js';
import {
  DRONE_HZ,
  RATE,
  droneIn,
  gapsBetween,
  onsets,
  playTimedTicks,
  tone,
  toneFolder,
  worstBreak,
} from './tones.js';

// All in one file, so one after another: JACK names a client's socket after the client alone, whatever the server.
const jack = jackServer('test');
const [LEFT, RIGHT] = ['cpal_client_out:out_0', 'cpal_client_out:out_1'];
const serveOnJack = (args = [], options = {}) =>
  startServer([toneFolder(), '--backend', 'device', ...args], { env: jack.env, ...options });

async function playDrone(server, ...args) {
  server.send('/subscribe');
  server.send('/play', 'drone', ...args);
  await server.next('/meter', (peaks) => Math.max(...peaks) > 0.1);
}

describe.skipIf(lacks(...JACK_PROGRAMS, 'oscsend', 'shared'))('the main job', () => {
  beforeAll(() => jack.start());
  afterAll(() => jack.stop());

  it('plays a saron a fifth up into JACK, at 430.8 Hz within 3 cents', async () => {
    const server = await startServer([sharedPath('recordings'), '--backend', 'auto'], { env: jack.env });
    const captured = jack.record([LEFT, RIGHT], 3);
    await until(async () => (await jack.connections(RIGHT)).length === 2);
    await run('oscsend', ['localhost', server.port, '/play', 'ssf', 'SDPL1', 'pitch', 7]);
    const { sampleRate, channels } = await captured;
    for (const channel of channels) {
      expect(peak(channel)).toBeGreaterThan(0.01);
      expect(Math.abs(cents(strongestHz(channel, sampleRate), 430.8))).toBeLessThan(3);
    }
  });

  it('lands strikes timetagged 100 ms apart 4,800 samples apart', async () => {
    const server = await serveOnJack([], { record: true });
    await playTimedTicks(server);
    const gaps = gapsBetween(onsets((await server.recording()).channels[0]));
    expect(gaps).toHaveLength(5);
    for (const gap of gaps) expect(Math.abs(gap - 4800)).toBeLessThanOrEqual(1);
  });
});

describe.skipIf(lacks(...JACK_PROGRAMS))('on JACK', () => {
  const settings = { driver: ['--period', 256, '--playback', 4], synchronous: true };
  beforeAll(() => jack.start(settings));
  afterAll(() => jack.stop());

  it('lists the device, and names it when another is asked for', async () => {
    const { stdout } = await ombak(['devices'], { env: jack.env });
    expect(stdout).toMatch(/^outputs.*\n +1 +JACK\ninputs.*\n +1 +JACK\n$/);
    const { stderr } = await ombak(['serve', '--port', 0, '--device', 'Scarlett'], { env: jack.env });
    expect(stderr).toBe('ombak: there is no audio output "Scarlett" (found: 1 JACK)\n');
  });

  it('sends parts to separate outputs, in step to the sample', async () => {
    const server = await serveOnJack(['--channels', 4, '--device', 'jack', '--rate', 44_100]);
    expect(server.output.stdout + server.output.stderr).toMatch('JACK runs at 48000 Hz, not 44100 Hz');
    server.send('/part/2/output', 3);
    server.send('/play', 'drone', 'part', 1, 'pan', -1, 'pitch', -12);
    server.send('/play', 'drone', 'part', 2, 'pan', 1, 'pitch', 12);
    // Across the two JACK clients.
    await playDrone(server, 'part', 3, 'output', 2);
    const ports = [];
    for (const number of [1, 2, 3, 4]) ports.push(...(await jack.connections(`system:playback_${number}`)));
    expect(ports).toHaveLength(4);
    const { channels } = await jack.record(ports, 1);
    const heard = channels.map((channel) =>
      [220, 440, 880].filter((hz) => amplitudeAt(channel, RATE, hz) > 0.001),
    );
    expect(heard).toEqual([[220], [440], [440], [880]]);
    const inStep = channels[1].filter((sample, frame) => sample === channels[2][frame]);
    expect(inStep.length / channels[1].length).toBeGreaterThan(0.8);
  });

  it('plays on without a break while the main thread is stuck', async () => {
    vi.stubEnv('JACK_DEFAULT_SERVER', jack.env.JACK_DEFAULT_SERVER);
    const audio = await startAudio({ backend: 'device', onNotice: () => undefined });
    onTestFinished(() => audio.close());
    const { engine } = audio;
    engine.play({ sound: engine.addSound(tone(DRONE_HZ, 300)), part: 1 });
    const startFrame = engine.frame;
    await until(() => engine.frame > startFrame + 4800);
    const path = join(scratchFolder(), 'stuck.wav');
    execFileSync('jack_rec', ['-f', path, '-d', '1', '-b', '32', '-B', '1000000', LEFT], { stdio: 'ignore' });
    const [left] = (await readAudio(path)).channels;
    expect(peak(left)).toBeGreaterThan(0.1);
    expect(worstBreak(left)).toBeLessThan(1e-4);
    expect(audio.description).toBe('JACK, 48000 Hz, 256 frames, 2 channels');
  });

  it('collects no garbage on a thread while that renders, and hands over unheard', async () => {
    const server = await serveOnJack([], { nodeArgs: ['--trace-gc'] });
    await playDrone(server);
    const [left] = (await jack.record([LEFT], 2)).channels;
    const { load } = await server.status();
    await server.stop();
    const { afterHandOver, whileRendering } = countCollections(server.output.stdout);
    expect(afterHandOver).toBeGreaterThan(2);
    expect(whileRendering).toBe(0);
    expect(peak(left)).toBeGreaterThan(0.1);
    expect(worstBreak(left)).toBeLessThan(1e-4);
    expect(load).toBeGreaterThan(0);
  });

  it('captures a strike on a threshold and makes it playable, while the music goes on', async () => {
    const server = await serveOnJack([], { record: true });
    const inputIsOpen = async () => (await jack.tool('jack_lsp')).includes('cpal_client_in');
    await playDrone(server, 'pan', 1);
    expect(await inputIsOpen()).toBe(false);
    server.send('/capture', 'taken', 'seconds', 0.5, 'threshold', -30);
    await server.next('/notice');
    await jack.tool('jack_connect', LEFT, 'cpal_client_in:in_0');
    server.send('/play', 'drone', 'pan', -1, 'pitch', 7, 'id', 1);
    await server.next('/loaded', ([name]) => name === 'taken');
    const [, pitchHz, seconds] = await server.ask('/tracks', 'taken');
    expect(Math.abs(cents(pitchHz, DRONE_HZ) - 700)).toBeLessThan(3);
    expect(seconds).toBeCloseTo(0.5, 3);
    await until(async () => !(await inputIsOpen()));
    server.send('/play', 'taken', 'pan', -1, 'pitch', 5);
    await until(async () => (await server.status()).voices === 3);
    await until(async () => (await server.status()).voices === 2);
    const [left, right] = (await server.recording()).channels;
    expect(amplitudeAt(left.subarray(-RATE), RATE, 2 * DRONE_HZ)).toBeGreaterThan(0.01);
    expect(worstBreak(droneIn(right))).toBeLessThan(1e-4);
  });

  it('captures at once from an input that is kept open', async () => {
    const server = await serveOnJack(['--input']);
    await jack.tool('jack_connect', RIGHT, 'cpal_client_in:in_1');
    await playDrone(server, 'pitch', -12);
    server.send('/capture', 'taken', 'seconds', 0.4);
    await server.next('/loaded', ([name]) => name === 'taken');
    const [, pitchHz] = await server.ask('/tracks', 'taken');
    expect(Math.abs(cents(pitchHz, DRONE_HZ / 2))).toBeLessThan(3);
    expect(await jack.connections('cpal_client_in:in_1')).toContain(RIGHT);
  });

  it('ends a capture that waits for its threshold on /panic', async () => {
    const server = await serveOnJack();
    server.send('/capture', 'taken', 'threshold', -10);
    await server.next('/notice');
    server.send('/panic');
    await server.sync();
    expect(server.errors()).toEqual([expect.stringMatching(/^\/capture .*cancelled/)]);
  });

  it('stays silent, and does not play out of tune, while jackd is back at another rate', async () => {
    const server = await serveOnJack();
    await playDrone(server);
    await jack.stop();
    await jack.start({ ...settings, driver: [...settings.driver, '--rate', 44_100] });
    onTestFinished(() => jack.stop().then(() => jack.start(settings)));
    await server.next('/notice', ([text]) =>
      text.includes('now runs at 44100 Hz; waiting for it at 48000 Hz'),
    );
    await jack.record(['system:capture_1'], 1);
    expect(await server.status()).toMatchObject({ running: 0, voices: 1 });
    await server.stop();
  });

  it('keeps its state and its recording when jackd stops, and resumes, twice', async () => {
    const server = await serveOnJack([], { record: true });
    await playDrone(server);
    for (const semitones of [5, 12]) {
      await jack.stop();
      await server.next('/notice', ([text]) => text.includes('the audio device is gone'));
      expect(await server.status()).toMatchObject({ running: 0, voices: 1 });
      server.send('/part/1/pitch', semitones, 0.2);
      await jack.start(settings);
      await server.next('/notice', ([text]) => text.includes('the audio device is back'));
      const [left] = (await jack.record(await jack.connections('system:playback_1'), 1)).channels;
      expect(Math.abs(cents(strongestHz(left, RATE), DRONE_HZ) - 100 * semitones)).toBeLessThan(3);
    }
    expect((await server.status()).dropouts).toBeGreaterThanOrEqual(2);
    await jack.stop();
    expect(await server.stop()).toBe(0);
    const drone = droneIn((await server.recording()).channels[0]);
    expect(drone.length).toBeGreaterThan(3 * RATE);
    // The glide up an octave breaks the 440 Hz recurrence by less than this; a gap would by up to the amplitude.
    expect(worstBreak(drone)).toBeLessThan(0.005);
  });
});
