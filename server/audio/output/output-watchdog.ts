import { setTimeout as sleep } from 'node:timers/promises';
import { Flag, Gauge, OutputKind, setOutput, type AudioShare } from '../audio-share.js';
import { monotonicMs } from '../monotonic.js';
import { QUANTUM_FRAMES } from '../output-ring.js';
import { until } from '../until.js';
import type { Output } from './output.js';

const WATCH_EVERY_MS = 200;
const RETRY_EVERY_MS = 700;
const START_TIMEOUT_MS = 3000;

/** Notices when the output goes, and opens it again when it is back. Meanwhile the silent clock runs. */
export class OutputWatchdog {
  private readonly closing = new AbortController();
  private watching?: Promise<void>;
  private wrongRate?: number;

  constructor(
    public output: Output,
    private readonly share: AudioShare,
    private readonly onNotice: (text: string) => void,
  ) {}

  get running(): boolean {
    return Atomics.load(this.share.flags, Flag.selfClocked) === 0;
  }

  async start(): Promise<void> {
    await this.attach(this.output);
    this.watching = this.watch().catch((error: unknown) => {
      if (!this.closing.signal.aborted) throw error;
    });
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.watching;
    // A device that vanished a moment ago still counts as running, so wait for one more callback from it.
    const askedMs = monotonicMs();
    await until(() => !this.running || this.share.gauges[Gauge.lastRequestMs] > askedMs, START_TIMEOUT_MS);
    await this.output.close(this.running);
    setOutput(this.share, OutputKind.none);
  }

  private async attach(output: Output): Promise<void> {
    this.output = output;
    Atomics.store(this.share.flags, Flag.periodFrames, Math.max(QUANTUM_FRAMES, output.periodFrames));
    Atomics.store(this.share.flags, Flag.slackFrames, Math.max(QUANTUM_FRAMES, output.slackFrames));
    await output.start(this.share);
    await until(() => this.running, START_TIMEOUT_MS);
  }

  private async watch(): Promise<void> {
    const { signal } = this.closing;
    for (;;) {
      while (this.running) await sleep(WATCH_EVERY_MS, undefined, { signal });
      Atomics.add(this.share.flags, Flag.dropouts, 1);
      this.onNotice(
        `the audio device is gone (${this.output.name}); playing and recording go on in silence until it is back`,
      );
      while (!this.running) {
        await sleep(RETRY_EVERY_MS, undefined, { signal });
        if (!this.running) await this.retry();
      }
      this.onNotice(`the audio device is back (${this.output.name})`);
    }
  }

  private async retry(): Promise<void> {
    const output = await this.output.reopen(this.closing.signal).catch(() => undefined);
    if (!output) return;
    const { sampleRate } = this.share;
    if (output.sampleRate !== sampleRate && output.sampleRate !== this.wrongRate) {
      this.wrongRate = output.sampleRate;
      this.onNotice(`${output.name} now runs at ${output.sampleRate} Hz; waiting for it at ${sampleRate} Hz`);
    }
    // The old connection may have only stalled, and come back by itself.
    if (output.sampleRate !== sampleRate || this.running) return output.close(true);
    await this.output.close(false);
    await this.attach(output);
  }
}
