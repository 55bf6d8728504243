import { spawnSync } from 'node:child_process';
import { readlinkSync } from 'node:fs';
import { availableParallelism, constants, getPriority, setPriority } from 'node:os';
import { basename } from 'node:path';

/** What jackd gives its clients' callbacks by default. */
const FIFO_PRIORITY = 5;

/**
 * On Linux, asks for the real-time scheduling that the device's callback has, since that callback waits for this
 * thread. Node has no call for it, hence util-linux's chrt. A user who may not have it keeps the normal priority.
 */
export function requestRealTimePriority(): void {
  // With a single core, an overloaded engine would leave no time for the /panic that ends the overload.
  if (process.platform !== 'linux' || availableParallelism() < 2) return;
  try {
    const threadId = basename(readlinkSync('/proc/thread-self'));
    spawnSync('chrt', ['--fifo', '--reset-on-fork', '--pid', String(FIFO_PRIORITY), threadId]);
  } catch {
    // There is no /proc to learn the thread's number from.
  }
}

/** Raises the main thread's priority, where the user may. Every strike passes through that thread. */
export function raiseMainThreadPriority(): void {
  try {
    setPriority(Math.min(getPriority(), constants.priority.PRIORITY_ABOVE_NORMAL));
  } catch {
    // Not allowed.
  }
}
