import type { Message } from '../../osc/message.js';
import { ANSWERS } from '../namespace.js';
import { findRoute } from './router.js';

const ONLY_ANSWERS = new Set(ANSWERS.map(({ address }) => address).filter((address) => !findRoute(address)));

/** Whether a message is one of a server's own answers. Two servers that answered those would never stop. */
export function isAnswer({ address, args }: Message): boolean {
  if (address === '/tracks' || address === '/status') return args.length > 2;
  if (address === '/list' || address === '/preset/list') {
    return args.length > 1 || (typeof args[0] === 'string' && args[0] !== 'bang' && !/^[01]$/.test(args[0]));
  }
  return ONLY_ANSWERS.has(address);
}

/** Whether an answer, sent back to the server, would be taken for the question. */
export function looksLikeQuestion(answer: Message): boolean {
  return answer.address.endsWith('/list') && !isAnswer(answer);
}

const BURST = 50;
const REMEMBERED = 1024;

/**
 * A rate limit for each key: a burst of fifty, and then one a second. Two programs that answer each other's errors
 * fall silent as soon as one error is left out.
 */
export class RepeatGuard {
  private readonly counts = new Map<string, { count: number; timeMs: number }>();

  constructor(private readonly burst: number = BURST) {}

  permits(key: string): boolean {
    const timeMs = performance.now();
    const before = this.counts.get(key);
    const count = before ? Math.max(0, before.count - (timeMs - before.timeMs) / 1000) : 0;
    if (count > this.burst - 1) return false;
    if (!before && this.counts.size >= REMEMBERED) this.counts.clear();
    this.counts.set(key, { count: count + 1, timeMs });
    return true;
  }
}
