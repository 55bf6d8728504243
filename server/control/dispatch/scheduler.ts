import { countLeading } from '../../../src/dsp/binary-search.js';
import { OmbakError } from '../../../src/errors.js';
import { LIMITS } from '../../osc/limits.js';

/**
 * How long before its time a bundle goes to the engine, which then places it to the sample. The main thread may
 * stall this long unheard, and the clocks' drift is followed up to then.
 */
const LEAD_MILLISECONDS = 150;
/** The wall clock may be set while a timer runs. */
const LONGEST_SLEEP_MILLISECONDS = 100;

export interface ScheduledBundle {
  timeMs: number;
  messages: number;
  bytes: number;
  run(): void;
}

/** Holds timetagged bundles until shortly before they are due, in order of time and then of arrival. */
export class Scheduler {
  private waiting: (ScheduledBundle & { arrival: number })[] = [];
  private arrivals = 0;
  /** The arrival number of the bundle that is being run. */
  private running = Infinity;
  private timer?: NodeJS.Timeout;
  private bytes = 0;
  messages = 0;

  /** The engine renders a whole period at once. */
  constructor(private readonly periodMs: number) {}

  add(bundle: ScheduledBundle): void {
    const { timeMs, messages, bytes } = bundle;
    if (timeMs > Date.now() + LIMITS.scheduleAheadSeconds * 1000) {
      throw new OmbakError(
        `the timetag is over ${LIMITS.scheduleAheadSeconds} s ahead; do the two clocks agree?`,
      );
    }
    this.runDue();
    if (timeMs <= this.horizonMs()) return bundle.run();
    if (this.messages + messages > LIMITS.scheduledMessages || this.bytes + bytes > LIMITS.scheduledBytes) {
      throw new OmbakError(`too much is scheduled already (${this.messages} messages); /panic drops it`);
    }
    this.waiting.splice(this.countUntil(timeMs), 0, { ...bundle, arrival: this.arrivals++ });
    this.messages += messages;
    this.bytes += bytes;
    this.sleep();
  }

  /** Drops what has arrived so far. A timed panic spares what was sent after it. */
  clear(): void {
    this.waiting = this.waiting.filter(({ arrival }) => arrival > this.running);
    this.messages = this.waiting.reduce((sum, { messages }) => sum + messages, 0);
    this.bytes = this.waiting.reduce((sum, { bytes }) => sum + bytes, 0);
    this.sleep();
  }

  private horizonMs(): number {
    return Date.now() + this.periodMs + LEAD_MILLISECONDS;
  }

  private countUntil(timeMs: number): number {
    return countLeading(this.waiting, (entry) => entry.timeMs <= timeMs);
  }

  private runDue(): void {
    const horizonMs = this.horizonMs();
    while (this.waiting.length > 0 && this.waiting[0].timeMs <= horizonMs) {
      const [due] = this.waiting.splice(0, 1);
      this.messages -= due.messages;
      this.bytes -= due.bytes;
      this.running = due.arrival;
      due.run();
      this.running = Infinity;
    }
  }

  private sleep(): void {
    clearTimeout(this.timer);
    if (this.waiting.length === 0) return;
    const sleepMs = Math.min(LONGEST_SLEEP_MILLISECONDS, this.waiting[0].timeMs - this.horizonMs());
    this.timer = setTimeout(
      () => {
        this.runDue();
        this.sleep();
      },
      Math.max(1, sleepMs),
    );
  }
}
