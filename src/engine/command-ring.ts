import { OmbakError } from '../errors.js';
import {
  CommandField,
  FRAME_AT,
  Lock,
  MAX_SCHEDULED,
  ONLY_IF_DUE,
  Op,
  RING_AT,
  RING_COMMANDS,
  WORDS_AT,
  Word,
} from './layout.js';
import type { Kernel } from './share.js';

export interface Command {
  op: Op;
  /** When it is due. Absent or past is at once. */
  frame?: number;
  onlyIfDue?: boolean;
  /** From 0. */
  part?: number;
  serial?: number;
  subject?: number;
  value?: number;
  /** A command has a ramp or a layer, never both. */
  rampFrames?: number;
  layer?: number;
}

/** A renderer that has not advanced for this long is taken to have stopped. It is more than any device's period. */
const STALL_MS = 250;

/**
 * The queue of commands to the kernel. It keeps their order and drops none: when it is full, it waits for it to be
 * drained.
 */
export class CommandRing {
  private readonly words: Int32Array;
  private readonly clock: Float64Array;
  private readonly ring: DataView;
  /**
   * Commands sent for a later frame. Less the kernel's count of retired ones, it gives those pending. Both counts
   * wrap.
   */
  private scheduled = 0;
  /** The frame at which the renderer was last found to have stopped. */
  private stalledFrame = 0;

  constructor(
    buffer: ArrayBufferLike,
    private readonly kernel: Kernel,
  ) {
    this.words = new Int32Array(buffer, WORDS_AT, Word.Count);
    this.clock = new Float64Array(buffer, FRAME_AT, 1);
    this.ring = new DataView(buffer, RING_AT, RING_COMMANDS * CommandField.Bytes);
  }

  get frame(): number {
    return this.clock[0];
  }

  get pending(): number {
    return (this.scheduled - this.word(Word.Retired)) | 0;
  }

  word(word: Word): number {
    return Atomics.load(this.words, word);
  }

  /** The kernel sees all of the commands at once, or none if they are refused. */
  send(commands: Command[]): void {
    if (commands.length > RING_COMMANDS) {
      throw new OmbakError(`more than ${RING_COMMANDS} changes cannot be made as one`);
    }
    const now = this.frame;
    const later = commands.reduce((count, { frame = 0 }) => count + Number(frame > now), 0);
    // A panic that is still in the ring may be about to make room.
    if (this.pending + later > MAX_SCHEDULED) this.waitUntil(() => this.unread === 0);
    if (this.pending + later > MAX_SCHEDULED) {
      throw new OmbakError(`too many events are scheduled (the limit is ${MAX_SCHEDULED})`);
    }
    if (this.unread + commands.length > RING_COMMANDS) this.waitUntil(() => this.unread === 0);
    let written = this.word(Word.Written);
    for (const command of commands) {
      this.write(command, written, now);
      written = (written + 1) | 0;
    }
    this.scheduled = (this.scheduled + later) | 0;
    Atomics.store(this.words, Word.Written, written);
  }

  /** Waits for the kernel to bring `done` about. If no renderer is running, this thread drains the commands itself. */
  waitUntil(done: () => boolean): void {
    let frame = this.frame;
    let since = performance.now();
    while (!done()) {
      if (this.frame !== frame) [frame, since] = [this.frame, performance.now()];
      const waitedMs = performance.now() - since;
      if (frame === this.stalledFrame || waitedMs > STALL_MS) {
        this.stalledFrame = frame;
        if (this.kernel.drainCommands()) return;
        // No block takes this long: the renderer's thread was ended in the middle of one.
        if (waitedMs > 20 * STALL_MS) Atomics.store(this.words, Word.Lock, Lock.Free);
      }
      Atomics.wait(this.words, Word.Written, this.word(Word.Written), 1);
    }
  }

  get unread(): number {
    return (this.word(Word.Written) - this.word(Word.Read)) | 0;
  }

  private write(command: Command, order: number, now: number): void {
    const { frame = 0 } = command;
    const at = (order & (RING_COMMANDS - 1)) * CommandField.Bytes;
    this.ring.setFloat64(at + CommandField.Frame, frame > now ? frame : 0, true);
    this.ring.setFloat64(at + CommandField.Value, command.value ?? 0, true);
    this.ring.setFloat32(at + CommandField.RampOrLayer, command.rampFrames ?? command.layer ?? 0, true);
    this.ring.setInt32(at + CommandField.Order, order, true);
    this.ring.setInt32(at + CommandField.Serial, command.serial ?? 0, true);
    this.ring.setUint16(at + CommandField.Subject, command.subject ?? 0, true);
    this.ring.setUint8(at + CommandField.Part, command.part ?? 0);
    this.ring.setUint8(at + CommandField.Op, command.op | (command.onlyIfDue ? ONLY_IF_DUE : 0));
  }
}
