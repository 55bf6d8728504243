import { MAX_GROUPS } from '../../layout';
import { Partials, partialsAt } from '../partials';
import { RANDOM_BYTES, Random } from '../random';
import { clamp, smoothstep, state } from '../state';
import { HELD_BEATS_BYTES, HeldBeats } from './held-beats';

/** The recorded modulation gives way to the held beats in this time, and comes back in the same. */
const LONGEST_FADE_SECONDS: f64 = 0.15;
/** A young voice takes as long as it has rung, and at least this, so that what follows the mallet is not played. */
const SHORTEST_FADE_SECONDS: f64 = 0.02;

/** The sidebands' frequencies are drawn anew this often. */
const AIMING_SECONDS: f64 = 0.02;

const RANDOM_AT: usize = 64;
const BEATS_AT: usize = RANDOM_AT + RANDOM_BYTES;
const STEADY_AT: usize = BEATS_AT + 2 * HELD_BEATS_BYTES;
export const HOLD_BYTES: usize = STEADY_AT + MAX_GROUPS * offsetof<Partials>();

/**
 * A frozen voice. To read its modulation back and forth would be a loop, so each track is held as a steady partial with
 * sidebands that beat against it. The steady partials are read once, and kept until something changes.
 */
@unmanaged
export class Hold {
  /** From 0 to 1, as the hold fades in. */
  private progress: f64;
  private ageSeconds: f64;
  private position: f64;
  /** How far this step moves the beats, and for what step and how long ago the sidebands were last aimed. */
  private distance: f64;
  private aimedDistance: f64;
  private unaimedSeconds: f64;
  /** The readings since anything changed. A carrier is the mean over a step, so only the second can be kept. */
  private unchangedReadings: i32;
  private keptGroups: i32;

  @inline private get random(): Random {
    return changetype<Random>(changetype<usize>(this) + RANDOM_AT);
  }

  @inline get own(): HeldBeats {
    return changetype<HeldBeats>(changetype<usize>(this) + BEATS_AT);
  }

  @inline get target(): HeldBeats {
    return changetype<HeldBeats>(changetype<usize>(this) + BEATS_AT + HELD_BEATS_BYTES);
  }

  get weight(): f64 {
    return smoothstep(this.progress);
  }

  start(seed: i32): void {
    this.progress = this.ageSeconds = 0;
    this.random.start(seed);
    this.forget();
  }

  /** The partials must be read again. */
  forget(): void {
    this.unchangedReadings = 0;
  }

  /** Begins a step, in which the beats would move the position by `distance`. */
  advance(frozen: bool, position: f64, frames: i32, distance: f64): void {
    const seconds = frames / state.sampleRate;
    const fadeSeconds = clamp(this.ageSeconds, SHORTEST_FADE_SECONDS, LONGEST_FADE_SECONDS);
    this.ageSeconds += seconds;
    if (this.progress == 0) {
      if (!frozen) return;
      this.own.clear();
      this.target.clear();
      this.unaimedSeconds = 0;
    }
    this.progress = clamp(this.progress + (frozen ? seconds : -seconds) / fadeSeconds, 0, 1);
    if (this.progress < 1 || position != this.position) this.forget();
    this.position = position;
    this.distance = distance;
    this.unaimedSeconds += seconds;
  }

  /** Called before the sidebands are added in a step. `tuned` is whether they have just been read. */
  aimBeats(tuned: bool): void {
    if (!tuned && this.distance == this.aimedDistance && this.unaimedSeconds < AIMING_SECONDS) return;
    this.own.aim(this.distance, this.unaimedSeconds, this.random);
    this.target.aim(this.distance, this.unaimedSeconds, this.random);
    this.aimedDistance = this.distance;
    this.unaimedSeconds = 0;
  }

  /**
   * Adds the sidebands to the workspace, whose first `pairs` groups are morphed. While the target changes, the copy that it
   * starts from stands for a share `copied` of the target's side.
   */
  addBeats(groups: i32, pairs: i32, morph: f64, copied: f64): void {
    this.own.addToAll(0, pairs, 1 - morph);
    this.target.addToAll(0, pairs, morph * (1 - copied));
    this.own.addToAll(pairs, groups, 1 - morph * copied);
  }

  /** Notes that the workspace has been read, and keeps it if it will stay so. */
  keep(groups: i32): void {
    if (this.progress < 1 || ++this.unchangedReadings < 2) return;
    this.keptGroups = groups;
    memory.copy(
      changetype<usize>(this) + STEADY_AT,
      changetype<usize>(partialsAt(0)),
      groups * offsetof<Partials>(),
    );
  }

  /** Fills the workspace with what was kept, if that still holds. */
  restore(groups: i32): bool {
    if (this.unchangedReadings < 2 || groups > this.keptGroups) return false;
    memory.copy(
      changetype<usize>(partialsAt(0)),
      changetype<usize>(this) + STEADY_AT,
      groups * offsetof<Partials>(),
    );
    return true;
  }
}
