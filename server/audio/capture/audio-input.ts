import type { ChildProcess } from 'node:child_process';
import type { Audio } from '../../../src/dsp/audio.js';
import { OmbakError } from '../../../src/errors.js';
import { forkQuietly } from '../child-process.js';
import { CaptureBuffer } from './capture-buffer.js';

export interface InputReport {
  block?: Audio;
  failure?: string;
}

export interface CaptureOptions {
  seconds: number;
  /** Waits for a sample of this level (dBFS). Without it the capture starts at once. */
  thresholdDb?: number;
  signal?: AbortSignal;
  /** Called when the input is open, and it is time to strike. */
  onListening?(): void;
}

interface InputConsumer {
  consume(block: Audio): void;
  fail(error: unknown): void;
}

const MAX_CAPTURE_SECONDS = 600;
const OPEN_TIMEOUT_MS = 15_000;
const STALL_TIMEOUT_MS = 3000;

/** The process exits when its IPC channel closes. It is killed only if a driver has hung it. */
function endProcess(child: ChildProcess): void {
  child.removeAllListeners('message').removeAllListeners('exit').unref();
  if (child.connected) child.disconnect();
  setTimeout(() => child.kill('SIGKILL'), OPEN_TIMEOUT_MS).unref();
}

/** The audio input, open only while someone listens: the system shows that, and may ask for permission. */
export class AudioInput {
  private readonly consumers = new Set<InputConsumer>();
  private child?: ChildProcess;
  private watchdog?: NodeJS.Timeout;

  constructor(
    private readonly device: string | undefined,
    private readonly keepOpen: boolean,
  ) {}

  /** Resolves when the input delivers. */
  async open(): Promise<void> {
    await this.listen(() => true);
  }

  async capture({ seconds, thresholdDb, signal, onListening }: CaptureOptions): Promise<Audio> {
    if (!(seconds > 0 && seconds <= MAX_CAPTURE_SECONDS))
      throw new OmbakError(`a capture lasts more than 0 and at most ${MAX_CAPTURE_SECONDS} seconds`);
    let buffer: CaptureBuffer | undefined;
    return this.listen(({ sampleRate, channels }) => {
      if (!buffer) onListening?.();
      buffer ??= new CaptureBuffer(sampleRate, channels.length, seconds, thresholdDb);
      return buffer.add(channels);
    }, signal);
  }

  close(error: unknown = new OmbakError('the audio input was closed')): void {
    if (this.child) endProcess(this.child);
    clearTimeout(this.watchdog);
    this.child = undefined;
    const consumers = [...this.consumers];
    this.consumers.clear();
    for (const consumer of consumers) consumer.fail(error);
  }

  /** Passes each block to `consume` until that returns a result. */
  private async listen<T>(consume: (block: Audio) => T | undefined, signal?: AbortSignal): Promise<T> {
    let consumer!: InputConsumer;
    const result = new Promise<T>((resolve, fail) => {
      consumer = {
        fail,
        consume(block) {
          const value = consume(block);
          if (value !== undefined) resolve(value);
        },
      };
    });
    const cancel = (): void => consumer.fail(new OmbakError('the capture was cancelled'));
    signal?.addEventListener('abort', cancel);
    this.consumers.add(consumer);
    if (signal?.aborted) cancel();
    else if (!this.child) this.start();
    try {
      return await result;
    } finally {
      signal?.removeEventListener('abort', cancel);
      if (this.consumers.delete(consumer) && this.consumers.size === 0 && !this.keepOpen) this.close();
    }
  }

  private start(): void {
    this.child = forkQuietly('capture/input-process.js', this.device === undefined ? [] : [this.device])
      .on('message', (report: InputReport) => this.receive(report))
      .on('error', (error) => this.receive({ failure: error.message }))
      .on('exit', () => this.receive({ failure: "the audio input's driver crashed" }));
    this.expectBlockWithin(OPEN_TIMEOUT_MS);
  }

  private receive({ block, failure }: InputReport): void {
    if (!block) return this.close(new OmbakError(`cannot capture: ${failure}`));
    this.expectBlockWithin(STALL_TIMEOUT_MS);
    for (const consumer of this.consumers) consumer.consume(block);
  }

  private expectBlockWithin(timeoutMs: number): void {
    clearTimeout(this.watchdog);
    const giveUp = (): void => this.receive({ failure: 'the audio input has gone' });
    // After a stall of the main thread, timers run before the messages that came meanwhile. The second timer lets
    // those in first.
    this.watchdog = setTimeout(() => (this.watchdog = setTimeout(giveUp, 100)), timeoutMs);
  }
}
