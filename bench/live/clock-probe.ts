import { PortFlag, openClient, type JackClient } from '../../server/audio/device/jack/library.js';
import { JackPort } from '../../server/audio/device/jack/port.js';
import { callback, inBackground } from '../../server/audio/native.js';
import { requestRealTimePriority } from '../../server/audio/real-time.js';

/** Full scale stands for this time, which leaves a float sample steps of a few microseconds. */
const FULL_SCALE_MS = 60_000;

/**
 * A JACK client whose signal is the time at which JACK called it. Recorded beside a server's output, it dates every
 * period of that output on the clock that the packets were sent by, and knows nothing of the server.
 */
export class ClockProbe {
  private readonly owner = openClient('clock') as JackClient;
  private readonly output = new JackPort(this.owner, 'time', PortFlag.output);
  readonly port = this.output.name;
  private zeroMs = performance.now();

  /** From now on this thread answers JACK, and must not be blocked. */
  async start(): Promise<void> {
    const { jack, client } = this.owner;
    const fill = (frames: number): number => (
      this.output.samples(frames).fill(this.nowMs() / FULL_SCALE_MS),
      0
    );
    jack.jack_set_process_callback(client, callback(['int', 'uint'], fill), null);
    requestRealTimePriority();
    await inBackground(jack.jack_activate, client);
  }

  restart(): void {
    this.zeroMs = performance.now();
  }

  nowMs(): number {
    return performance.now() - this.zeroMs;
  }

  timeOf(sample: number): number {
    return sample * FULL_SCALE_MS;
  }

  async close(): Promise<void> {
    await inBackground(this.owner.jack.jack_client_close, this.owner.client);
  }
}
