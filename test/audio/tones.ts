import { Bundle, encode } from 'node-osc';
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readAudio } from '../../src/audio-file/read.js';
import { encodeSound } from '../../src/sound/file/file.js';
import { finishSound } from '../../src/sound/finish.js';
import { scratchFolder } from '../support/cli.js';
import { peak } from '../support/measure.js';

export const RATE = 48_000;
export const DRONE_HZ = 440;

/** A steady cosine, which is at its full level from its first sample. */
export function tone(frequencyHz, seconds) {
  const source = { method: 'test', sampleRate: RATE, frameCount: seconds * RATE, onsetSeconds: 0 };
  return finishSound({ ...source, channelCount: 1 }, [
    {
      timesSeconds: Float64Array.of(0, seconds),
      carrierHz: Float32Array.of(frequencyHz),
      envelopes: [Float32Array.of(0.25, 0, 0.25, 0)],
    },
  ]);
}

/** A folder with `drone`, which outlasts any test, and `tick`, which lasts 10 ms. */
export function toneFolder(folder = scratchFolder()) {
  writeFileSync(join(folder, 'drone.ombak'), encodeSound(tone(DRONE_HZ, 300)));
  writeFileSync(join(folder, 'tick.ombak'), encodeSound(tone(1000, 0.01)));
  return folder;
}

/** The frames at which sound follows silence. */
export function onsets(samples) {
  const found = [];
  let lastLoud = -Infinity;
  samples.forEach((sample, frame) => {
    if (Math.abs(sample) < 0.01) return;
    if (frame - lastLoud > 200) found.push(frame);
    lastLoud = frame;
  });
  return found;
}

/** A sinusoid obeys x[n+1] + x[n−1] = 2 cos(ω) x[n]. A gap, a repeat or a click breaks that by this much. */
function departures(samples, frequencyHz, sampleRate) {
  const twoCos = 2 * Math.cos((2 * Math.PI * frequencyHz) / sampleRate);
  return Float64Array.from(samples.subarray(2), (next, n) =>
    Math.abs(next + samples[n] - twoCos * samples[n + 1]),
  );
}

export const worstBreak = (samples, frequencyHz = DRONE_HZ, sampleRate = RATE) =>
  peak(departures(samples, frequencyHz, sampleRate));

/** The number of places at which it is broken. */
export const breaksIn = (samples, frequencyHz, sampleRate) =>
  onsets(departures(samples, frequencyHz, sampleRate)).length;

/** The drone in a server's recording, after its attack. */
export const droneIn = (samples) => samples.subarray(onsets(samples)[0] + 2000);

/** Sends six ticks timetagged 100 ms apart, each in a bundle of its own at an uneven time, and waits them out. */
export async function playTimedTicks(server) {
  const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  const firstMs = Date.now() + 700;
  for (const [index, pauseMs] of [7, 190, 0, 130, 61, 0].entries()) {
    const timetag = (firstMs + 100 * index) / 1000;
    server.sendPacket(encode(new Bundle(timetag, ['/play', 'tick'])));
    await sleep(pauseMs);
  }
  await sleep(firstMs + 500 - Date.now());
}

export const gapsBetween = (frames) => frames.slice(1).map((frame, index) => frame - frames[index]);

export async function playDrone(server, ...args) {
  server.send('/subscribe');
  server.send('/play', 'drone', ...args);
  await server.next('/meter', (peaks) => Math.max(...peaks) > 0.1);
}

/** The audio of the one capture that a server has kept. */
export function keptCapture(server) {
  const folder = join(server.cwd, 'presets', 'sounds');
  const file = readdirSync(folder, { recursive: true, encoding: 'utf8' }).find((name) =>
    name.endsWith('.wav'),
  );
  return readAudio(join(folder, file));
}

export const noticesOf = (server) =>
  server.heard.filter(({ address }) => address === '/notice').map(({ args }) => args[0]);
