import { OmbakError } from '../../../src/errors.js';
import { LIMITS } from '../../osc/limits.js';

/** Work that goes on after its message: loads, captures, saves. */
export class Tasks {
  private readonly running = new Map<Promise<void>, string>();
  private readonly queues = new Map<string, Promise<unknown>>();

  /** Refuses if no more work can be started. */
  checkRoom(): void {
    if (this.running.size >= LIMITS.pendingTasks) {
      throw new OmbakError(
        `${LIMITS.pendingTasks} loads and saves are waiting already; try again when they are over`,
      );
    }
  }

  /** `work` must not reject. */
  start(clientId: string, work: () => Promise<void>): void {
    this.checkRoom();
    const task: Promise<void> = work().finally(() => this.running.delete(task));
    this.running.set(task, clientId);
  }

  /** Settles when the work that a client has begun is over. Nothing if there is none. */
  of(clientId: string): Promise<unknown> | undefined {
    const tasks = [...this.running].filter(([, id]) => id === clientId).map(([task]) => task);
    return tasks.length > 0 ? Promise.all(tasks) : undefined;
  }

  /** Runs `work` after the earlier work of the same queue, so that a stop never overtakes its start. */
  inTurn(queue: 'presets' | 'recorder', work: () => Promise<void>): Promise<void> {
    const turn = (this.queues.get(queue) ?? Promise.resolve()).then(work);
    this.queues.set(
      queue,
      turn.catch(() => undefined),
    );
    return turn;
  }

  /** Settles when every file that was asked for is complete. */
  async written(): Promise<void> {
    await Promise.all(this.queues.values());
  }
}
