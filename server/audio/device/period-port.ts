import { readSync, writeSync } from 'node:fs';
import { GarbageCollector } from '../garbage.js';
import { Header, PERIOD_FD, PeriodBuffers } from '../stream.js';

/** A driver's end of the pipe to the server's audio thread. It belongs to the thread that serves the device. */
export class PeriodPort extends PeriodBuffers {
  private readonly garbage = new GarbageCollector();
  private dropouts = 0;

  /** Makes the heap ready for a long run. */
  prepare(): void {
    this.garbage.collectAll();
  }

  /** The device ran dry, or lost some of its input. */
  countDropout(): void {
    this.dropouts++;
  }

  /** Sends frames of `input` and waits for frames of `output`. Once the server has hung up, they are silent. */
  exchange(outputFrames: number, inputFrames: number): void {
    this.header[Header.outputFrames] = outputFrames;
    this.header[Header.inputFrames] = inputFrames;
    this.header[Header.dropouts] = this.dropouts;
    this.dropouts = 0;
    if (!this.transfer()) this.output.fill(0);
    this.garbage.countPeriod();
  }

  private transfer(): boolean {
    const { request, requestBytes, reply, replyBytes } = this;
    try {
      for (let sent = 0; sent < requestBytes;)
        sent += writeSync(PERIOD_FD, request, sent, requestBytes - sent);
      for (let received = 0; received < replyBytes;) {
        const count = readSync(PERIOD_FD, reply, received, replyBytes - received, null);
        if (count === 0) return false;
        received += count;
      }
      return true;
    } catch {
      return false;
    }
  }
}
