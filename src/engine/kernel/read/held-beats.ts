import { BeatField, MAX_GROUPS, TrackField } from '../../layout';
import { PackedSound, TrackGroup } from '../packed-sound';
import { Amplitudes, Partials, partialsAt } from '../partials';
import { Random } from '../random';
import { Vector, add, maximum, minimum, mul, splat, sub, toFloat, wrapped } from '../simd';
import { reserve } from '../state';

/** How long each sideband's frequency remembers where it has strayed: the beat drifts, and the rest flickers as noise does. */
const STRAY_SECONDS = memory.data<f32>([1, 0.08]);

/** The weaker partial beside each of four frozen tracks. Its amplitudes are those at phase 0. */
@unmanaged
class Sideband extends Amplitudes {
  /** Its phase, and how far that turns in a step, as points on the unit circle. */
  cos: v128;
  sin: v128;
  stepCos: v128;
  stepSin: v128;
  /** In a whole length of the sound. */
  turns: v128;
  wanderTurns: v128;
  /** How far its frequency has strayed, in standard deviations. */
  stray: v128;

  @inline start(turns: v128): void {
    this.cos = Vector.cos(wrapped(turns));
    this.sin = Vector.sin(wrapped(turns));
    this.stepCos = splat(1);
    this.stepSin = this.stray = splat(0);
  }

  /** `forgotten` is the share of its stray that gives way to a new random one. */
  @inline aim(distance: f32, forgotten: f32, random: Random): void {
    // An even distribution over ±1 has a variance of a third.
    const added = mul(random.signed(), splat(Mathf.sqrt(6 * forgotten)));
    this.stray = add(mul(this.stray, splat(1 - forgotten)), added);
    const turns = wrapped(mul(add(this.turns, mul(this.wanderTurns, this.stray)), splat(distance)));
    this.stepCos = Vector.cos(turns);
    this.stepSin = Vector.sin(turns);
    // One step of Newton's method takes back what rounding has added to the radius.
    const shrink = sub(splat(1.5), mul(splat(0.5), add(mul(this.cos, this.cos), mul(this.sin, this.sin))));
    this.cos = mul(this.cos, shrink);
    this.sin = mul(this.sin, shrink);
  }

  @inline addTo(out: Partials, share: v128): void {
    const cos = sub(mul(this.cos, this.stepCos), mul(this.sin, this.stepSin));
    const sin = add(mul(this.cos, this.stepSin), mul(this.sin, this.stepCos));
    this.cos = cos;
    this.sin = sin;
    out.addRotated(this, mul(share, cos), mul(share, sin));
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
      sideband.wanderTurns = entryField(BeatField.Wander + index);
      if (group >= this.started)
        sideband.start(mul(sideband.turns, sub(splat(f32(beatPosition)), entryField(BeatField.Position))));
    }
    this.started = max(this.started, group + 1);
    const first = this.sideband(group, 0);
    store<bool>(changetype<usize>(this) + 16 + group, v128.any_true(add(first.leftPower, first.rightPower)));
  }

  /** Sets how far all sidebands turn in each coming step, which moves the beats by `distance`. `seconds` have passed since the last call. */
  aim(distance: f64, seconds: f64, random: Random): void {
    for (let index = 0; index < 2; index++) {
      const forgotten = f32(seconds) / load<f32>(STRAY_SECONDS + 4 * index);
      for (let group = 0; group < this.started; group++)
        if (this.beats(group)) this.sideband(group, index).aim(f32(distance), forgotten, random);
    }
  }

  /** Moves a group's sidebands on by a step, and adds `share` of them to `out`. */
  @inline addTo(group: i32, out: Partials, share: v128): void {
    if (!this.beats(group)) return;
    this.sideband(group, 0).addTo(out, share);
    this.sideband(group, 1).addTo(out, share);
  }

  /** The same for the workspace's groups from `first` up to `end`. */
  addToAll(first: i32, end: i32, share: f64): void {
    const shares = splat(f32(share));
    for (let group = first; group < end; group++) this.addTo(group, partialsAt(group), shares);
  }

  @inline private beats(group: i32): bool {
    return load<bool>(changetype<usize>(this) + 16 + group);
  }

  @inline private sideband(group: i32, index: i32): Sideband {
    return changetype<Sideband>(
      changetype<usize>(this) + HEAD_BYTES + offsetof<Sideband>() * (2 * group + index),
    );
  }
}
