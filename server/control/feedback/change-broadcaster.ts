import type { Message } from '../../osc/message.js';
import type { Client, Subscribers } from './subscribers.js';

/** Faster than a screen is redrawn; a fader's values in between are left out. */
const TICK_MILLISECONDS = 15;
/** Longer than a round trip on stage Wi-Fi. */
const ECHO_MILLISECONDS = 250;

/** What is compared to tell whether an address has changed: a fader's position, or a name. */
type Setting = number | string;

/** Equal as far as a 32-bit float can tell, since that is how a value comes back. */
export function isSameSetting(a: Setting, b: Setting): boolean {
  return typeof a === 'number' && typeof b === 'number' ? Math.abs(a - b) < 1e-6 : a === b;
}

export interface ValueChange {
  setting: Setting;
  messages(): Message[];
  /** Who made it, and so need not be told. */
  origin?: Client;
}

interface AddressState {
  unsent?: ValueChange;
  /** The change repeats a value that was just sent, so a controller may be echoing it. */
  mayBeEcho: boolean;
  changedMs: number;
  sent: { setting: Setting; timeMs: number }[];
}

/**
 * Sends changes to subscribers, at most once a tick for each address and always ending on the last value. A
 * controller that sends back what it receives would keep two values circling for ever, so a possible echo is sent
 * only once its address has gone quiet.
 */
export class ChangeBroadcaster {
  private readonly byAddress = new Map<string, AddressState>();
  private timer?: NodeJS.Timeout;

  constructor(private readonly subscribers: Subscribers) {}

  announce(address: string, change: ValueChange): void {
    if (this.subscribers.size === 0) return;
    const entry = this.byAddress.get(address) ?? { mayBeEcho: false, changedMs: 0, sent: [] };
    this.byAddress.set(address, entry);
    entry.unsent = change;
    entry.changedMs = performance.now();
    entry.mayBeEcho =
      !!change.origin && entry.sent.some(({ setting }) => isSameSetting(setting, change.setting));
    this.timer ??= setInterval(() => this.flush(), TICK_MILLISECONDS).unref();
  }

  flush(): void {
    const nowMs = performance.now();
    for (const [address, entry] of this.byAddress) {
      const quiet = nowMs - entry.changedMs > ECHO_MILLISECONDS;
      if (entry.unsent && (quiet || !entry.mayBeEcho)) this.send(entry, entry.unsent, nowMs);
      entry.sent = entry.sent.filter(({ timeMs }) => nowMs - timeMs <= ECHO_MILLISECONDS);
      if (!entry.unsent && entry.sent.length === 0) this.byAddress.delete(address);
    }
    if (this.byAddress.size === 0) this.stop();
  }

  stop(): void {
    clearInterval(this.timer);
    this.timer = undefined;
  }

  private send(entry: AddressState, { setting, messages, origin }: ValueChange, timeMs: number): void {
    for (const message of messages()) this.subscribers.broadcast(message, ({ id }) => id !== origin?.id);
    entry.sent.push({ setting, timeMs });
    entry.unsent = undefined;
  }
}
