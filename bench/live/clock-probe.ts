import { monotonicMs } from '../../server/audio/monotonic.js';
import { connectWorklet, openContext, workletPoller } from '../../server/audio/output/worklet-binding.js';
import { requestRealTimePriority } from '../../server/audio/thread/real-time.js';

/** Full scale stands for this time, which leaves a float sample steps of a few microseconds. */
const FULL_SCALE_MS = 60_000;
const POLL_MS = 0.05;

/**
 * A JACK client whose signal is the time at which JACK called it. Recorded beside a server's output, it dates every
 * period of that output on the clock that the packets were sent by, and knows nothing of the server.
 */
export class ClockProbe {
  /** It must be the first client that the library opens on this server. */
  readonly port = 'cpal_client_out:out_0';
  private readonly context = openContext({ sinkId: '', sampleRate: null, latencyHint: 0.005 });
  private readonly node = connectWorklet(this.context, 2);
  private zeroMs = monotonicMs();
  private readonly poll = workletPoller(
    { workletId: this.context.workletId, nodeId: this.node.id, firstChannel: 0 },
    ([output]) => output.fill(this.nowMs() / FULL_SCALE_MS),
  );
  private readonly timer = setInterval(this.poll, 1);
  private readonly never = new Int32Array(new SharedArrayBuffer(4));

  constructor() {
    requestRealTimePriority();
  }

  restart(): void {
    this.zeroMs = monotonicMs();
  }

  nowMs(): number {
    return monotonicMs() - this.zeroMs;
  }

  timeOf(sample: number): number {
    return sample * FULL_SCALE_MS;
  }

  /** Blocks, and answers JACK promptly all the while. */
  runUntil(timeMs: number): void {
    while (this.nowMs() < timeMs) {
      this.poll();
      Atomics.wait(this.never, 0, 0, Math.min(POLL_MS, timeMs - this.nowMs()));
    }
  }

  async close(): Promise<void> {
    await this.context.close();
    clearInterval(this.timer);
  }
}
