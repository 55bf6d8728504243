import { performance } from 'node:perf_hooks';

/**
 * The offset of this thread's `performance.now()`, which may count from the thread's start. The least of several
 * readings is the one that was not preempted.
 */
const threadStartMs: number = Math.min(
  ...Array.from({ length: 4 }, () => -performance.now() + Number(process.hrtime.bigint()) / 1e6),
);

/** Milliseconds on a clock that never steps and reads the same on every thread. */
export function monotonicMs(): number {
  return threadStartMs + performance.now();
}
