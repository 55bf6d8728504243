import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { SoundBank } from '../../server/bank/bank.js';
import { Dispatcher } from '../../server/control/dispatch/dispatcher.js';
import { Folders } from '../../server/control/folders.js';
import { Engine } from '../../src/engine/engine.js';
import { Renderer } from '../../src/engine/renderer.js';
import { encodeSound } from '../../src/sound/file/file.js';
import { finishSound } from '../../src/sound/finish.js';
import { scratchFolder } from '../support/cli.js';
import { strongestHz } from '../support/measure.js';

export const RATE = 48_000;
export const LEVEL = 0.25;
/** The kit `bars`, whose names are not in order of pitch. */
export const BARS = { nem: 470, ji: 272, ro: 310, lu: 357, ma: 409 };

/** Writes a sound of steady cosines, the first at LEVEL and each further one at half the last. */
export function writeTone(path, frequencies, seconds = 4) {
  const curves = frequencies.map((hz, index) => ({
    timesSeconds: Float64Array.of(0, seconds),
    carrierHz: Float32Array.of(hz),
    envelopes: [Float32Array.of(LEVEL / 2 ** index, 0, LEVEL / 2 ** index, 0)],
  }));
  const source = { method: 'perceptual', sampleRate: RATE, channelCount: 1, onsetSeconds: 0 } as const;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(
    path,
    encodeSound(finishSound({ ...source, frameCount: seconds * RATE, pitchHz: frequencies[0] }, curves)),
  );
  return path;
}

/** A folder with the kit `bars`, `tone` (440 and 1230 Hz, 4 s) and `tick` (1000 Hz, 20 ms). */
export function soundFolder(home = scratchFolder()) {
  const folder = join(home, 'sounds');
  for (const [name, hz] of Object.entries(BARS)) writeTone(join(folder, 'bars', `${name}.ombak`), [hz]);
  writeTone(join(folder, 'tone.ombak'), [440, 1230]);
  writeTone(join(folder, 'tick.ombak'), [1000], 0.02);
  return folder;
}

/** A dispatcher and engine without sockets or clock: time passes only in `listen`. Part 1 holds `tone`. */
export async function makeRig({ home = scratchFolder(), load = true, limiter = false, voices = 32 } = {}) {
  const sounds = soundFolder(home);
  const engine = new Engine({ sampleRate: RATE, voices, limiter });
  const renderer = new Renderer(engine.share);
  const bank = new SoundBank();
  onTestFinished(() => bank.close());
  const folders = new Folders({
    readable: [sounds],
    presets: join(home, 'presets'),
    recordings: join(home, 'takes'),
  });
  const dispatcher = new Dispatcher({ engine, bank, folders });

  function connect(udp = undefined) {
    const heard = [];
    const label = udp ? `udp ${udp.host}:${udp.port}` : 'test';
    const connection = dispatcher.connect({
      label,
      udp,
      send: ({ address, args }) => heard.push([address, ...args]),
    });
    /** Gives what was answered at once. */
    const send = (address, ...args) => {
      const before = heard.length;
      connection.dispatch({ address, args });
      return heard.slice(before);
    };
    /** Gives what was answered by the time the work is over. */
    const finish = async (address, ...args) => {
      const before = heard.length;
      send(address, ...args);
      await connection.settled();
      return heard.slice(before);
    };
    return { connection, heard, send, finish };
  }

  /** The next stretch of the left and right channels. */
  function listenToBoth(seconds) {
    const channels = [0, 1].map(() => new Float32Array(Math.round(seconds * RATE)));
    renderer.render(channels, channels[0].length);
    return channels;
  }
  const listen = (seconds) => listenToBoth(seconds)[0];
  /** The strongest frequency, once a change has settled. */
  const pitchHz = () => strongestHz(listen(0.3).subarray(0.1 * RATE), RATE);

  const player = connect();
  if (load) {
    await bank.load(sounds);
    player.send('/part/1/sound', 'tone');
  }
  return { ...player, home, sounds, engine, bank, dispatcher, connect, listen, listenToBoth, pitchHz };
}

/** The frames at which sound begins after at least 10 ms of silence. */
export function onsets(samples) {
  const found = [];
  let last = -Infinity;
  samples.forEach((sample, frame) => {
    if (Math.abs(sample) < 0.01) return;
    if (frame - last > RATE / 100) found.push(frame);
    last = frame;
  });
  return found;
}
