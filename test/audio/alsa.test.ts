import { closeSync, constants, openSync, readSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { ombak, run, scratchFolder } from '../support/cli.js';
import { cents, peak, strongestHz } from '../support/measure.js';
import { lacks } from '../support/needs.js';
import { startServer, until } from '../support/server.js';
import { NO_SOUND_SERVER } from '../support/sound-servers/daemon.js';
import { DRONE_HZ, RATE, toneFolder } from './tones.js';

/** A computer with no sound server, whose ALSA devices are those of `config`. */
function computerWith(config) {
  const path = join(scratchFolder(), 'alsa.conf');
  writeFileSync(path, config);
  return { ...NO_SOUND_SERVER, ALSA_CONFIG_PATH: path };
}

/** An ALSA device that plays into a pipe, which is emptied at the pace of a sound card. */
async function pipedCard(frameBytes, config = (card) => `pcm.default ${card}`) {
  const pipe = join(scratchFolder(), 'card');
  await run('mkfifo', [pipe]);
  const file = openSync(pipe, constants.O_RDWR | constants.O_NONBLOCK);
  const played = [];
  const timer = setInterval(() => {
    const bytes = Buffer.alloc(0.02 * RATE * frameBytes);
    try {
      played.push(bytes.subarray(0, readSync(file, bytes)));
    } catch (error) {
      if (error.code !== 'EAGAIN') throw error;
    }
  }, 20);
  onTestFinished(() => (clearInterval(timer), closeSync(file)));
  const env = computerWith(config(`{ type file; file "${pipe}"; format raw; slave.pcm { type null } }`));
  return { env, played: () => Uint8Array.from(Buffer.concat(played)).buffer };
}

function hasSpeaker() {
  try {
    return !!createRequire(import.meta.url).resolve('speaker/build/Release/binding.node');
  } catch {
    return false;
  }
}

// jackd stands for Linux with ALSA's library, which these tests configure.
describe.skipIf(lacks('jackd', 'mkfifo'))('without JACK', () => {
  it('says in one line that there is no device, and runs on the silent clock', async () => {
    const server = await startServer(['--backend', 'auto'], { env: computerWith('') });
    expect(await server.status()).toMatchObject({ backend: 'null', running: 1 });
    expect(server.output.stdout + server.output.stderr).toMatch(/no audio device was found.*silent clock/);
    expect(server.output.stderr).not.toMatch(/ALSA|ClientError/);
    server.send('/capture', 'strike');
    expect((await server.next('/error')).join(' ')).toMatch('no audio input was found');
  });

  it('lists no devices, and refuses the back ends that need one', async () => {
    const env = { ...process.env, ...computerWith('') };
    const [devices, device, speaker] = await Promise.all([
      ombak(['devices', '--json'], { env }),
      ombak(['serve', '--port', 0, '--backend', 'device'], { env }),
      ombak(['serve', '--port', 0, '--backend', 'speaker'], { env }),
    ]);
    expect(devices).toEqual({ code: 0, stdout: '{"outputs":[],"inputs":[]}\n', stderr: '' });
    expect(device).toMatchObject({ code: 1, stderr: 'ombak: no audio device was found\n' });
    expect(speaker).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^ombak: the .*speaker package.*\n$/),
    });
  });

  it('plays through speaker where that was built, and otherwise says that it is missing', async () => {
    const card = await pipedCard(4);
    const starting = startServer([toneFolder(), '--backend', 'speaker'], { env: card.env });
    if (!hasSpeaker()) return expect(starting).rejects.toThrow('speaker package is missing');
    const server = await starting;
    server.send('/play', 'drone');
    const left = await until(() => {
      const samples = new Int16Array(card.played()).filter((_, index) => index % 2 === 0).slice(-8192);
      return samples.subarray(0, 100).some((sample) => sample > 3000) && samples;
    });
    expect(Math.abs(cents(strongestHz(left, RATE), DRONE_HZ))).toBeLessThan(3);
    expect(await server.stop()).toBe(0);
  });

  it('plays on an ALSA device', async () => {
    const card = await pipedCard(8);
    const server = await startServer([toneFolder(), '--backend', 'device', '--rate', RATE], {
      env: card.env,
    });
    server.send('/play', 'drone');
    const left = await until(() => {
      const samples = new Float32Array(card.played()).filter((_, index) => index % 2 === 0).slice(-8192);
      return samples.subarray(0, 100).some((sample) => sample > 0.1) && samples;
    });
    expect(Math.abs(cents(strongestHz(left, RATE), DRONE_HZ))).toBeLessThan(3);
    expect(await server.stop()).toBe(0);
  });

  it('plays on four channels of a card that takes only integers, by a name that is not listed', async () => {
    // `plug` is as ALSA's own configuration defines it.
    const config = (file) => `
      pcm.plug { @args [ SLAVE ]; @args.SLAVE.type string; type plug; slave.pcm $SLAVE }
      pcm.card { @args [ NUMBER ]; @args.NUMBER.type integer; type linear; slave { pcm ${file}; format S16_LE } }`;
    const card = await pipedCard(8, config);
    const args = ['--backend', 'alsa', '--device', 'card:1', '--channels', 4];
    const server = await startServer([toneFolder(), ...args], { env: card.env });
    server.send('/play', 'drone', 'output', 3, 'pan', -1);
    const channels = await until(() => {
      const samples = new Int16Array(card.played());
      const last = [0, 1, 2, 3].map((channel) =>
        samples.filter((_, index) => index % 4 === channel).slice(-8192),
      );
      return peak(last[2].subarray(0, 200)) > 3000 && last;
    });
    expect(channels.map((channel) => peak(channel) > 30)).toEqual([false, false, true, false]);
    expect(Math.abs(cents(strongestHz(channels[2], RATE), DRONE_HZ))).toBeLessThan(3);
  });
});
