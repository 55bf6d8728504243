import { createRequire } from 'node:module';
import type { Writable } from 'node:stream';
import { OmbakError } from '../../../src/errors.js';
import { DEFAULT_SAMPLE_RATE } from '../audio-options.js';
import { NO_DEVICES, SPEAKER_FAILURE } from '../devices.js';
import type { StreamFormat } from '../stream.js';
import type { Driver, OpenRequest, Stream } from './driver.js';
import { PeriodPort } from './period-port.js';

type Speaker = Writable & { close(flush: boolean): void };

/** The most that the package writes at a time. */
const PERIOD_FRAMES = 1024;
/** It takes audio in bursts, into a buffer of half a second. */
const SLACK_SECONDS = 0.4;

function createSpeaker({ sampleRate, outputChannels: channels, device }: StreamFormat): Speaker {
  let Speaker: new (options: object) => Speaker;
  try {
    Speaker = createRequire(import.meta.url)('speaker');
  } catch {
    throw new OmbakError(
      'the optional speaker package is missing or was not built (it needs a C compiler, and on Linux libasound2-dev)',
    );
  }
  return new Speaker({ sampleRate, channels, device: device.id || undefined, bitDepth: 16, signed: true });
}

async function open({ device, outputChannels, onLost, ...request }: OpenRequest): Promise<Stream> {
  const sampleRate = request.sampleRate ?? DEFAULT_SAMPLE_RATE;
  const slackFrames = SLACK_SECONDS * sampleRate;
  const format = {
    device,
    sampleRate,
    periodFrames: PERIOD_FRAMES,
    slackFrames,
    outputChannels,
    inputChannels: 0,
  };
  const periods = new PeriodPort(format);
  const speaker = createSpeaker(format).on('error', () => undefined);
  const write = (frames: number): Promise<boolean> => {
    const samples = Int16Array.from(periods.output.subarray(0, frames * outputChannels), (sample) =>
      Math.round(32_767 * sample),
    );
    return new Promise((resolve) => speaker.write(Buffer.from(samples.buffer), (error) => resolve(!error)));
  };
  // The device paces this loop, since a write ends only when its buffer has room.
  async function play(): Promise<void> {
    do periods.exchange(PERIOD_FRAMES, 0);
    while (await write(PERIOD_FRAMES));
    onLost();
  }
  if (!(await write(1))) throw new OmbakError(SPEAKER_FAILURE);
  return { format, start: async () => (void play(), []), close: async () => undefined };
}

/** The optional `speaker` package. It lists no devices, and takes its driver's own names for them. */
export const SPEAKER: Driver = {
  duplex: false,
  list: async () => NO_DEVICES,
  unlisted: (id = '') => ({
    driver: 'speaker',
    id,
    name: id ? `speaker on ${id}` : 'speaker',
    system: 'speaker',
    isDefault: id === '',
  }),
  open,
};
