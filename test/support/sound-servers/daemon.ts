import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { encodeWav } from '../../../src/audio-file/wav-writer.js';
import { run } from '../cli.js';

/** With these, no sound server of the computer's own is found. */
export const NO_SOUND_SERVER = {
  JACK_DEFAULT_SERVER: 'ombak-absent',
  JACK_NO_START_SERVER: '1',
  PULSE_SERVER: 'unix:/nonexistent',
  PIPEWIRE_REMOTE: 'ombak-absent',
};

export const FED_HZ = 440;

/** The processes of a private sound server, and the folder that is their home and holds their sockets. */
export function daemons(variables: (folder: string) => object) {
  // A socket's path must be short, so this is not in the scratch folder.
  const folder = mkdtempSync(join(tmpdir(), 'ombak-daemon-'));
  const home = { HOME: folder, XDG_RUNTIME_DIR: folder, XDG_CONFIG_HOME: folder, XDG_STATE_HOME: folder };
  const noBus = { DBUS_SESSION_BUS_ADDRESS: 'unix:path=/nonexistent' };
  const env = { ...process.env, ...NO_SOUND_SERVER, ...home, ...noBus, ...variables(folder) };
  let stops = [];

  const self = {
    folder,
    env,
    /** Starts a program that runs until `stop`, or until the function that this gives is called. */
    launch(program, args = []) {
      const child = spawn(program, args.map(String), { env, stdio: 'ignore' });
      const exited = once(child, 'exit');
      const stop = (signal: NodeJS.Signals = 'SIGTERM') => (child.kill(signal), exited);
      stops.push(stop);
      return stop;
    },
    /** Runs a program again and again, until it succeeds and prints `wanted`. */
    async awaitOutput(program, args, wanted = '') {
      for (let attempt = 0; attempt < 600; attempt++, await sleep(50)) {
        const { code, stdout } = await run(program, args, { env });
        if (code === 0 && stdout.includes(wanted)) return;
      }
      throw new Error(`${program} never gave "${wanted}"`);
    },
    /** A stereo file of a steady tone. */
    toneFile(sampleRate, seconds = 30) {
      const samples = Float32Array.from(
        { length: seconds * sampleRate },
        (_, n) => 0.25 * Math.sin((2 * Math.PI * FED_HZ * n) / sampleRate),
      );
      const path = join(folder, 'tone.wav');
      writeFileSync(path, encodeWav({ sampleRate, channels: [samples, samples] }));
      return path;
    },
    async stop(signal: NodeJS.Signals = 'SIGTERM') {
      await Promise.all(stops.map((stop) => stop(signal)));
      stops = [];
    },
    async remove() {
      await self.stop();
      rmSync(folder, { recursive: true, force: true });
    },
  };
  return self;
}

/** What a recorder prints as interleaved floats, from its first half second on. */
export async function recordFloats(program, args, env, { sampleRate, channelCount, seconds }) {
  const child = spawn(program, args.map(String), {
    env,
    stdio: ['ignore', 'pipe', 'ignore'],
    timeout: 60_000,
  });
  const [skipped, frames] = [sampleRate / 2, seconds * sampleRate];
  const chunks = [];
  let missing = 4 * channelCount * (skipped + frames);
  for await (const chunk of child.stdout) {
    chunks.push(chunk);
    if ((missing -= chunk.length) <= 0) break;
  }
  child.kill();
  if (missing > 0) throw new Error(`${program} ended early`);
  const bytes = Buffer.concat(chunks);
  return Array.from({ length: channelCount }, (_, channel) =>
    Float32Array.from({ length: frames }, (_, n) =>
      bytes.readFloatLE(4 * ((skipped + n) * channelCount + channel)),
    ),
  );
}
