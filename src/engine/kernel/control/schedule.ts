import { CommandField, MAX_SCHEDULED, ONLY_IF_DUE, Op, Word } from '../../layout';
import { incrementWord, reserve } from '../state';

@unmanaged
export class PackedCommand {
  @inline private field<T>(field: CommandField): T {
    return load<T>(changetype<usize>(this) + field);
  }

  /** As it was asked for; it may lie between two frames. */
  get exactFrame(): f64 {
    return this.field<f64>(CommandField.Frame);
  }

  /** The margin keeps a time that lies on a frame from slipping to the next one through rounding. */
  get frame(): f64 {
    return ceil(this.exactFrame - 1e-4);
  }

  get value(): f64 {
    return this.field<f64>(CommandField.Value);
  }

  get rampFrames(): f64 {
    return this.field<f32>(CommandField.RampOrLayer);
  }

  get layer(): i32 {
    return i32(this.field<f32>(CommandField.RampOrLayer));
  }

  get serial(): i32 {
    return this.field<i32>(CommandField.Serial);
  }

  get subject(): i32 {
    return this.field<u16>(CommandField.Subject);
  }

  get part(): i32 {
    return this.field<u8>(CommandField.Part);
  }

  get op(): Op {
    return this.field<u8>(CommandField.Op) & ~ONLY_IF_DUE;
  }

  get onlyIfDue(): bool {
    return (this.field<u8>(CommandField.Op) & ONLY_IF_DUE) != 0;
  }

  sentBefore(other: PackedCommand): bool {
    return this.field<i32>(CommandField.Order) - other.field<i32>(CommandField.Order) < 0;
  }

  dueBefore(other: PackedCommand): bool {
    return this.frame == other.frame ? this.sentBefore(other) : this.frame < other.frame;
  }

  copy(from: PackedCommand): void {
    v128.store(changetype<usize>(this), v128.load(changetype<usize>(from)));
    v128.store(changetype<usize>(this), v128.load(changetype<usize>(from), 16), 16);
  }

  cancel(): void {
    store<u8>(changetype<usize>(this) + CommandField.Op, Op.Nothing);
  }
}

/** Commands that wait for their frame, as a binary heap. The control side never sends more than fit. */
@unmanaged
class Schedule {
  count: i32;

  /** The entries at −1 and −2 are scratch space for `takeFirst` and `siftDown`. */
  @inline at(index: i32): PackedCommand {
    return changetype<PackedCommand>(changetype<usize>(this) + CommandField.Bytes * (index + 3));
  }

  hasDueBefore(frame: f64): bool {
    return this.count > 0 && this.at(0).frame < frame;
  }

  add(command: PackedCommand): void {
    let index = this.count++;
    for (; index > 0 && command.dueBefore(this.at((index - 1) >> 1)); index = (index - 1) >> 1) {
      this.at(index).copy(this.at((index - 1) >> 1));
    }
    this.at(index).copy(command);
  }

  /** The result is good until the next call. */
  takeFirst(): PackedCommand {
    this.at(-1).copy(this.at(0));
    this.siftDown(0, this.at(--this.count));
    incrementWord(Word.Retired);
    return this.at(-1);
  }

  dropSentBefore(command: PackedCommand): void {
    let kept = 0;
    for (let index = 0; index < this.count; index++) {
      if (this.at(index).sentBefore(command)) incrementWord(Word.Retired);
      else this.at(kept++).copy(this.at(index));
    }
    this.count = kept;
    for (let index = (kept >> 1) - 1; index >= 0; index--) this.siftDown(index, this.at(index));
  }

  private siftDown(index: i32, command: PackedCommand): void {
    const held = this.at(-2);
    held.copy(command);
    for (let child = 2 * index + 1; child < this.count; child = 2 * index + 1) {
      if (child + 1 < this.count && this.at(child + 1).dueBefore(this.at(child))) child++;
      if (!this.at(child).dueBefore(held)) break;
      this.at(index).copy(this.at(child));
      index = child;
    }
    this.at(index).copy(held);
  }
}

export const schedule = changetype<Schedule>(reserve(CommandField.Bytes * (MAX_SCHEDULED + 3)));
