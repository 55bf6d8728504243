import { Bundle, encode } from 'node-osc';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { encodeSound } from '../../src/sound/file/file.js';
import { finishSound } from '../../src/sound/finish.js';
import { scratchFolder } from '../support/cli.js';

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

/** A sinusoid obeys x[n+1] + x[n−1] = 2 cos(ω) x[n]. A gap, a repeat or a click is what breaks that most. */
export function worstBreak(samples, frequencyHz = DRONE_HZ) {
  const twoCos = 2 * Math.cos((2 * Math.PI * frequencyHz) / RATE);
  let worst = 0;
  for (let n = 1; n < samples.length - 1; n++)
    worst = Math.max(worst, Math.abs(samples[n + 1] + samples[n - 1] - twoCos * samples[n]));
  return worst;
}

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
