import { BeatField, MAX_GROUPS, TrackField } from '../../layout';
import { PackedSound, TrackGroup } from '../packed-sound';
import { Amplitudes, Partials } from '../partials';
import { Random } from '../random';
import { Vector, add, maximum, minimum, mul, splat, sub, toFloat } from '../simd';
import { reserve } from '../state';

/** How long each sideband's frequency remembers where it has strayed: the beat drifts, and the rest flickers as noise does. */
const STRAY_SECONDS = memory.data<f32>([1, 0.08]);

/** How one step moves the first or the second sideband of every track. */
@unmanaged
class BeatStep {
  /** How far the position would have moved, at the beats' speed. */
  distance: f32;
  /** Its stray keeps this share of itself, and gains a random number of up to that size. */
  strayKept: f32;
  strayAdded: f32;
}

const STEPS = reserve(2 * offsetof<BeatStep>());

function beatStep(index: i32): BeatStep {
  return changetype<BeatStep>(STEPS + offsetof<BeatStep>() * index);
}

/** Sets how the sidebands move the next time that they are added. */
export function setBeatStep(seconds: f64, distance: f64): void {
  for (let index = 0; index < 2; index++) {
    const forgotten = f32(seconds) / load<f32>(STRAY_SECONDS + 4 * index);
    beatStep(index).distance = f32(distance);
    beatStep(index).strayKept = 1 - forgotten;
    // An even distribution over ±1 has a variance of a third.
    beatStep(index).strayAdded = Mathf.sqrt(6 * forgotten);
  }
}

/** The weaker partial beside each of four frozen tracks. Its amplitudes are those at phase 0. */
@unmanaged
class Sideband extends Amplitudes {
  /** In a whole length of the sound, as are the next. */
  turns: v128;
  wander: v128;
  phase: v128;
  /** How far its frequency has strayed, in standard deviations. */
  stray: v128;

  @inline addTo(out: Partials, share: v128, step: BeatStep, random: Random): void {
    this.stray = add(mul(this.stray, splat(step.strayKept)), mul(random.signed(), splat(step.strayAdded)));
    const phase = add(this.phase, mul(add(this.turns, mul(this.wander, this.stray)), splat(step.distance)));
    this.phase = sub(phase, f32x4.nearest(phase));
    out.addRotated(this, mul(share, Vector.cos(this.phase)), mul(share, Vector.sin(this.phase)));
  }
}

const HEAD_BYTES: usize = 16 + MAX_GROUPS;
export const HELD_BEATS_BYTES: usize = HEAD_BYTES + 2 * MAX_GROUPS * offsetof<Sideband>();

/** Four tracks' entries, transposed so that each `BeatField` is a vector. */
const ENTRY = reserve(16 * BeatField.Count);

function entryField(field: i32): v128 {
  return v128.load(ENTRY + 16 * field);
}

function gatherEntries(sound: PackedSound, tracks: TrackGroup, tick: v128): void {
  const unbounded = mul(toFloat(tick), tracks.field(TrackField.BeatCellsPerTick));
  const cell = i32x4.trunc_sat_f32x4_s(
    minimum(maximum(unbounded, splat(0)), tracks.field(TrackField.LastBeatCell)),
  );
  const offsets = i32x4.add(
    tracks.field(TrackField.BeatsAt),
    i32x4.mul(cell, i32x4.splat(4 * BeatField.Count)),
  );
  for (let field = 0; field < BeatField.Count; field += 4) {
    const base = changetype<usize>(sound) + 4 * field;
    Vector.transposeTo(
      ENTRY + 16 * field,
      v128.load(base + i32x4.extract_lane(offsets, 0)),
      v128.load(base + i32x4.extract_lane(offsets, 1)),
      v128.load(base + i32x4.extract_lane(offsets, 2)),
      v128.load(base + i32x4.extract_lane(offsets, 3)),
    );
  }
}

/** The beating of one sound's tracks while they are frozen: two sidebands for each, which turn for ever. */
@unmanaged
export class HeldBeats {
  /** The groups that have their phases. */
  private started: i32;

  clear(): void {
    this.started = 0;
  }

  /**
   * Sets a group's sidebands to those at `tick`, on a trend of `level`, and corrects the level of the steady part in
   * `out`. At first they take the phases that the recording has at `beatPosition`. Groups come in order.
   */
  tune(
    group: i32,
    sound: PackedSound,
    tracks: TrackGroup,
    tick: v128,
    beatPosition: f64,
    level: v128,
    out: Partials,
  ): void {
    gatherEntries(sound, tracks, tick);
    out.addAtImage(tracks, mul(level, entryField(BeatField.Gain)));
    for (let index = 0; index < 2; index++) {
      const sideband = this.sideband(group, index);
      memory.copy(
        changetype<usize>(sideband),
        ENTRY + 16 * (BeatField.Gains + 4 * index),
        offsetof<Amplitudes>(),
      );
      sideband.scale(level, level);
      sideband.turns = entryField(BeatField.Turns + index);
      sideband.wander = entryField(BeatField.Wander + index);
      if (group < this.started) continue;
      sideband.phase = mul(sideband.turns, sub(splat(f32(beatPosition)), entryField(BeatField.Position)));
      sideband.stray = splat(0);
    }
    this.started = max(this.started, group + 1);
    const first = this.sideband(group, 0);
    store<bool>(changetype<usize>(this) + 16 + group, v128.any_true(add(first.leftPower, first.rightPower)));
  }

  /** Moves a group's sidebands on by a step, and adds `share` of them to `out`. */
  @inline addTo(group: i32, out: Partials, share: v128, random: Random): void {
    if (!load<bool>(changetype<usize>(this) + 16 + group)) return;
    for (let index = 0; index < 2; index++)
      this.sideband(group, index).addTo(out, share, beatStep(index), random);
  }

  @inline private sideband(group: i32, index: i32): Sideband {
    return changetype<Sideband>(
      changetype<usize>(this) + HEAD_BYTES + offsetof<Sideband>() * (2 * group + index),
    );
  }
}
