import { setTimeout as sleep } from 'node:timers/promises';
import type { Audio } from '../../../src/dsp/audio.js';
import { OmbakError, messageOf } from '../../../src/errors.js';
import { INPUT_CHANNELS } from '../audio-share.js';
import type { Device } from '../devices.js';
import type { StreamRequest } from '../stream.js';
import { CaptureBuffer } from './capture-buffer.js';
import { InputReader, type InputBlock } from './input-reader.js';
import { InputStream, type OpenInput } from './input-stream.js';
import { countSilentGaps } from './silent-gaps.js';

export interface CaptureOptions {
  seconds: number;
  /** Waits for a sample of this level (dBFS). Without it the capture starts at once. */
  thresholdDb?: number;
  signal?: AbortSignal;
  /** Called when the input is open, and it is time to strike. */
  onListening?(): void;
  /** Called if it waits for its threshold, and the input has given nothing but zeros for some time. */
  onDigitalSilence?(): void;
}

export interface Capture extends Audio {
  device: Device;
  /** The places at which the input lost samples. */
  gaps: number;
}

const MAX_CAPTURE_SECONDS = 600;
const POLL_MS = 10;
const STALL_TIMEOUT_MS = 4000;
const DIGITAL_SILENCE_SECONDS = 3;

/** The audio input, open only while someone listens: the system shows that, and may ask for permission. */
export class AudioInput {
  private readonly closing = new AbortController();
  private stream?: InputStream;
  private listeners = 0;

  /** `duplex` is the input that the output's own stream carries, if it does. Otherwise one is opened for `request`. */
  constructor(
    private readonly request: () => StreamRequest,
    private readonly keepOpen: boolean,
    private readonly duplex?: OpenInput,
  ) {}

  /** Resolves when the input delivers. */
  async open(): Promise<void> {
    await this.listen(() => () => true);
  }

  async capture({ seconds, thresholdDb, signal, ...events }: CaptureOptions): Promise<Capture> {
    if (!(seconds > 0 && seconds <= MAX_CAPTURE_SECONDS))
      throw new OmbakError(`a capture lasts more than 0 and at most ${MAX_CAPTURE_SECONDS} seconds`);
    return this.listen(({ share: { sampleRate }, format: { device } }) => {
      const buffer = new CaptureBuffer(sampleRate, INPUT_CHANNELS, seconds, thresholdDb);
      let gaps = 0;
      let silenceLeft = DIGITAL_SILENCE_SECONDS * sampleRate;
      events.onListening?.();
      return (block) => {
        const audio = buffer.add(block.channels);
        if (!buffer.waiting) gaps += block.gaps;
        if (!buffer.waiting || block.channels.some((channel) => channel.some(Boolean)))
          silenceLeft = Infinity;
        if ((silenceLeft -= block.channels[0].length) < 0) {
          silenceLeft = Infinity;
          events.onDigitalSilence?.();
        }
        return audio && { ...audio, device, gaps: Math.max(gaps, countSilentGaps(audio.channels)) };
      };
    }, signal);
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.closeStream();
  }

  /** From the first block on, passes each to the consumer that `begin` makes, until that returns a result. */
  private async listen<T>(begin: (input: OpenInput) => Consumer<T>, signal?: AbortSignal): Promise<T> {
    const check = (): void => {
      if (signal?.aborted) throw new OmbakError('the capture was cancelled');
      if (this.closing.signal.aborted) throw new OmbakError('the audio input was closed');
    };
    check();
    if (this.stream?.ended) void this.closeStream();
    const stream = this.duplex ? undefined : (this.stream ??= new InputStream(this.request()));
    this.listeners++;
    try {
      const input = this.duplex ?? (await opened(stream as InputStream, check));
      const reader = new InputReader(input.share);
      let consume: Consumer<T> | undefined;
      for (let idleMs = 0; idleMs < STALL_TIMEOUT_MS && !stream?.ended; idleMs += POLL_MS) {
        await sleep(POLL_MS);
        check();
        for (let block = reader.next(); block; block = reader.next(), idleMs = 0) {
          const result = (consume ??= begin(input))(block);
          if (result !== undefined) return result;
        }
      }
      check();
      if (this.stream === stream) void this.closeStream();
      throw new OmbakError('cannot capture: the audio input has gone');
    } finally {
      if (--this.listeners === 0 && !this.keepOpen) void this.closeStream();
    }
  }

  private async closeStream(): Promise<void> {
    const { stream } = this;
    this.stream = undefined;
    await stream?.close();
  }
}

type Consumer<T> = (block: InputBlock) => T | undefined;

/** The system may keep a stream from opening while it asks the user, and `check` can end that wait by throwing. */
async function opened(stream: InputStream, check: () => void): Promise<OpenInput> {
  for (;;) {
    const input = await Promise.race([stream.opened, sleep(POLL_MS)]).catch((error: unknown) => {
      check();
      throw new OmbakError(`cannot capture: ${messageOf(error)}`);
    });
    check();
    if (input) return input;
  }
}
