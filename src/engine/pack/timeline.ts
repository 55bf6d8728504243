import { durationSeconds, type Sound } from '../../sound/sound.js';
import { SOUND_TICKS } from '../layout.js';

export const FIRST_TICK = -(2 ** 31);
export const LAST_TICK = 2 ** 31 - 1;
export const LONGEST_SECONDS = 4 * 3600;

/** A recording that is cut off while it still rings fades for this long after its end. */
const TAIL_SECONDS = 0.005;

/** What changes slowly in a track is kept for cells of this length, or for this many longer ones. */
const [CELL_SECONDS, MOST_CELLS] = [0.02, 30_000];

/** Turns the times of a sound into the kernel's ticks. */
export class Timeline {
  readonly onsetSeconds: number;
  /** From the onset to the end, as the kernel will read it. */
  readonly seconds: number;
  readonly cellSeconds: number;
  private readonly halfFrameSeconds: number;

  constructor(sound: Sound) {
    this.onsetSeconds = sound.onsetSeconds;
    this.seconds = Math.fround(Math.max(2 * TAIL_SECONDS, durationSeconds(sound) - sound.onsetSeconds));
    this.cellSeconds = Math.max(CELL_SECONDS, this.seconds / MOST_CELLS);
    this.halfFrameSeconds = 0.5 / sound.sampleRate;
  }

  /** Always later than the tick before it. */
  tick(seconds: number, previous: number): number {
    const position = Math.min(1.5, Math.max(-0.2, (seconds - this.onsetSeconds) / this.seconds));
    return Math.max(previous + 1, Math.round(position * SOUND_TICKS));
  }

  /** Cells count from the onset. Times outside the sound are in its first or last. */
  cellAt(seconds: number): number {
    return Math.floor(Math.min(this.seconds, Math.max(0, seconds - this.onsetSeconds)) / this.cellSeconds);
  }

  /** How many spans of this length go by in a tick. */
  perTick(seconds: number): number {
    return this.seconds / seconds / SOUND_TICKS;
  }

  /** When a curve that starts at `seconds` is last silent. */
  silentBefore(seconds: number): number {
    return seconds - this.halfFrameSeconds;
  }

  /** When a curve that ends at `seconds` is silent again. */
  silentAfter(seconds: number): number {
    const atEnd = seconds > this.onsetSeconds + this.seconds - TAIL_SECONDS;
    return seconds + (atEnd ? TAIL_SECONDS : this.halfFrameSeconds);
  }
}
