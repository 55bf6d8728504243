import { once } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import { messageOf } from '../../../src/errors.js';
import { findDevice } from '../devices.js';
import { enumerateDevices, loadWebAudio } from '../web-audio.js';
import type { InputReport } from './audio-input.js';

const BLOCK_FRAMES = 1024;
const CHANNEL_COUNT = 2;
/** A context whose device has gone never closes. */
const EXIT_TIMEOUT_MS = 3000;

const report = (message: InputReport): unknown =>
  process.connected && process.send?.(message, () => undefined);

/** Opens the input, and sends each block of it to the server. */
async function listen(device: string | undefined): Promise<AudioContext> {
  const { inputs } = await enumerateDevices();
  if (inputs.length === 0) throw new Error('no audio input was found');
  const deviceId = device === undefined ? '' : findDevice(inputs, device, 'input').id;
  const { AudioContext, mediaDevices } = await loadWebAudio();
  // The input is read through a silent output on the device's own clock, so that no samples are dropped or
  // repeated.
  const context = ((): AudioContext => {
    try {
      return new AudioContext({ latencyHint: 'interactive' });
    } catch {
      return new AudioContext({ sinkId: { type: 'none' } } as AudioContextOptions);
    }
  })();
  const { sampleRate } = context;
  const stream = await mediaDevices.getUserMedia({ audio: { sampleRate, ...(deviceId && { deviceId }) } });
  const tap = context.createScriptProcessor(BLOCK_FRAMES, CHANNEL_COUNT, 1);
  tap.onaudioprocess = ({ inputBuffer }) => {
    const channels = Array.from({ length: CHANNEL_COUNT }, (_, index) =>
      inputBuffer.getChannelData(index).slice(),
    );
    report({ block: { sampleRate, channels } });
  };
  context.createMediaStreamSource(stream).connect(tap).connect(context.destination);
  return context;
}

/**
 * A JACK client that just disappears can hold up all the others. The library's streams have no stop(), and leave
 * JACK only once they have been collected and their context is closed.
 */
async function exitCleanly(context: AudioContext | undefined): Promise<never> {
  setTimeout(() => process.kill(process.pid, 'SIGKILL'), EXIT_TIMEOUT_MS);
  globalThis.gc?.();
  await setImmediate();
  await context?.close();
  process.exit();
}

// Ctrl-C reaches this process too. It is ignored, because the server is about to disconnect, which ends it cleanly.
process.on('SIGINT', () => undefined);
const context: AudioContext | undefined = await listen(process.argv[2]).catch(
  (error: unknown) => void report({ failure: messageOf(error) }),
);
if (process.connected) await once(process, 'disconnect');
await exitCleanly(context);
