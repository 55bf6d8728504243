import { clampChecked } from './check-values.js';
import type { Command, CommandRing } from './command-ring.js';
import { Op } from './layout.js';

/** Passes commands on to the ring at once, or holds a group of them until it is complete. */
export class CommandBatcher {
  private group: Command[] | undefined;
  /** Sounds that the open group may still use. They are retired after it, even if it is refused. */
  private readonly retiring = new Set<number>();

  constructor(private readonly ring: CommandRing) {}

  send(commands: Command[], frame = 0): void {
    const due = clampChecked('a frame', frame, 0, Number.MAX_SAFE_INTEGER);
    for (const command of commands) command.frame = due;
    if (this.group) this.group.push(...commands);
    else this.ring.send(commands);
  }

  atomically<Result>(sendCommands: () => Result): Result {
    const outer = this.group;
    const group = (this.group = outer ?? []);
    const kept = group.length;
    try {
      const result = sendCommands();
      if (!outer) this.ring.send(group);
      return result;
    } catch (error) {
      group.length = kept;
      throw error;
    } finally {
      this.group = outer;
      if (!outer) for (const soundId of this.retiring) this.retireNow(soundId);
    }
  }

  retire(soundId: number): void {
    if (this.group) this.retiring.add(soundId);
    else this.retireNow(soundId);
  }

  /** Silences a retired sound at once, ahead of the open group, and cancels that group's uses of it. */
  silence(soundId: number): void {
    for (const command of this.group ?? []) {
      const usesSound = command.op === Op.Prepare || command.op === Op.Target;
      if (usesSound && command.subject === soundId) command.op = Op.Nothing;
    }
    this.ring.send([{ op: Op.Silence, subject: soundId }]);
    if (this.retiring.has(soundId)) this.retireNow(soundId);
  }

  private retireNow(soundId: number): void {
    this.retiring.delete(soundId);
    this.ring.send([{ op: Op.Retire, subject: soundId }]);
  }
}
