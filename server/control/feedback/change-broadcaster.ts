import type { Message } from '../../osc/message.js';
import type { Audience, Client } from './subscribers.js';

/** Faster than a screen is redrawn; a fader's values in between are left out. */
const TICK_MILLISECONDS = 15;
/** Longer than a round trip on stage Wi-Fi. */
const ECHO_MILLISECONDS = 250;

/** A fader's position, or a name. */
type Setting = number | string;

/** Equal as far as a 32-bit float can tell, since that is how a value comes back. */
export function isSameSetting(a: Setting, b: Setting): boolean {
  return typeof a === 'number' && typeof b === 'number' ? Math.abs(a - b) < 1e-6 : a === b;
}

export interface Change {
  setting: Setting;
  messages(): Message[];
  /** Who made it, and so need not be told. */
  origin?: Client;
}

interface Topic {
  untold?: Change;
  /** The change only repeats what was just announced. */
  mayBeEcho: boolean;
  changedMs: number;
  told: { setting: Setting; timeMs: number }[];
}

/**
 * Tells subscribers of changes, the last value first and foremost. A controller that sends back what it hears would
 * keep two values circling for ever, so what may be an echo is announced only once its address has gone quiet.
 */
export class Announcer {
  private readonly topics = new Map<string, Topic>();
  private timer?: NodeJS.Timeout;

  constructor(private readonly audience: Audience) {}

  announce(address: string, change: Change): void {
    if (this.audience.size === 0) return;
    const topic = this.topics.get(address) ?? { mayBeEcho: false, changedMs: 0, told: [] };
    this.topics.set(address, topic);
    topic.untold = change;
    topic.changedMs = performance.now();
    topic.mayBeEcho =
      !!change.origin && topic.told.some(({ setting }) => isSameSetting(setting, change.setting));
    this.timer ??= setInterval(() => this.flush(), TICK_MILLISECONDS).unref();
  }

  flush(): void {
    const nowMs = performance.now();
    for (const [address, topic] of this.topics) {
      const quiet = nowMs - topic.changedMs > ECHO_MILLISECONDS;
      if (topic.untold && (quiet || !topic.mayBeEcho)) this.tell(topic, topic.untold, nowMs);
      topic.told = topic.told.filter(({ timeMs }) => nowMs - timeMs <= ECHO_MILLISECONDS);
      if (!topic.untold && topic.told.length === 0) this.topics.delete(address);
    }
    if (this.topics.size === 0) this.stop();
  }

  stop(): void {
    clearInterval(this.timer);
    this.timer = undefined;
  }

  private tell(topic: Topic, { setting, messages, origin }: Change, timeMs: number): void {
    for (const message of messages()) this.audience.broadcast(message, ({ id }) => id !== origin?.id);
    topic.told.push({ setting, timeMs });
    topic.untold = undefined;
  }
}
