import { MAX_GROUPS } from '../../layout';
import { Partials } from '../partials';
import { Vector, bitselect, lerp, splat } from '../simd';
import { clamp, framesIn, smoothstep } from '../state';

/** Targets differ by tens of decibels and by octaves. Over this time that is heard as a glide. */
const LONGEST_SECONDS: f64 = 0.2;
/** As for any other change. A change lasts no longer than the voice has rung, so that it does not smear an attack. */
const SHORTEST_SECONDS: f64 = 0.02;

const HEAD_BYTES: usize = 48;
export const TARGET_CHANGE_BYTES: usize = HEAD_BYTES + MAX_GROUPS * offsetof<Partials>();

/**
 * The glide from one morph target to another, or from or to none. It starts from a copy of what the voice was playing,
 * so the old target's tracks are not read again, and another change may come at any moment.
 */
@unmanaged
export class TargetChange {
  /** The weight of the copy: it falls from 1, and is 0 when no change is under way. */
  weight: f64;
  startFrame: f64;
  frames: f64;
  /** The morph's length and fundamental when the change began. */
  seconds: f64;
  pitchHz: f64;
  /** The groups in the copy. */
  groupCount: i32;

  clear(): void {
    this.weight = 0;
    this.groupCount = 0;
    this.frames = framesIn(LONGEST_SECONDS);
  }

  start(frame: f64, ageFrames: f64, seconds: f64, pitchHz: f64): void {
    this.weight = 1;
    this.startFrame = frame;
    this.frames = clamp(ageFrames, framesIn(SHORTEST_SECONDS), framesIn(LONGEST_SECONDS));
    this.seconds = seconds;
    this.pitchHz = pitchHz;
  }

  moveTo(frame: f64): void {
    const left = max(0, 1 - (frame - this.startFrame) / this.frames);
    this.weight = smoothstep(left);
    if (left == 0) this.groupCount = 0;
  }

  /** Copies the amplitudes of the target's side of the morph, and the frequencies that are heard. */
  keep(group: i32, partials: Partials, targetSide: Partials): void {
    const copy = this.copy(group);
    copy.set(targetSide.leftRe, targetSide.leftIm, targetSide.rightRe, targetSide.rightIm);
    copy.carrierHz = partials.carrierHz;
    copy.offsetHz = partials.offsetHz;
  }

  @inline private copy(group: i32): Partials {
    return changetype<Partials>(changetype<usize>(this) + HEAD_BYTES + offsetof<Partials>() * group);
  }

  /** Draws a group toward its copy. A lane without a track has 0 Hz, and takes the other side's frequency at once. */
  apply(group: i32, partials: Partials, targetSide: Partials): void {
    const copy = this.copy(group);
    if (group >= this.groupCount) memory.fill(changetype<usize>(copy), 0, offsetof<Partials>());
    targetSide.moveToward(copy, splat(f32(this.weight)));
    const shared = bitselect(f32x4.gt(partials.carrierHz, splat(0)), splat(f32(this.weight)), splat(1));
    const had = f32x4.gt(copy.carrierHz, splat(0));
    const hz = Vector.exp2(lerp(Vector.octaves(partials.carrierHz), Vector.octaves(copy.carrierHz), shared));
    partials.carrierHz = bitselect(had, hz, partials.carrierHz);
    partials.offsetHz = lerp(partials.offsetHz, copy.offsetHz, v128.and(had, shared));
  }
}
