import { MAX_GROUPS, TrackField } from '../layout';
import { TrackGroup } from './packed-sound';
import { add, lerp, mul, splat, sub, toLeft, toRight } from './simd';
import { reserve } from './state';

/** Complex amplitudes of four partials in two channels. A mono sound has the same in both. */
@unmanaged
export class Amplitudes {
  leftRe: v128;
  leftIm: v128;
  rightRe: v128;
  rightIm: v128;

  @inline set(leftRe: v128, leftIm: v128, rightRe: v128, rightIm: v128): void {
    this.leftRe = leftRe;
    this.leftIm = leftIm;
    this.rightRe = rightRe;
    this.rightIm = rightIm;
  }

  @inline get leftPower(): v128 {
    return add(mul(this.leftRe, this.leftRe), mul(this.leftIm, this.leftIm));
  }

  @inline get rightPower(): v128 {
    return add(mul(this.rightRe, this.rightRe), mul(this.rightIm, this.rightIm));
  }

  @inline mix(from: Amplitudes, matrix: v128): void {
    this.set(
      toLeft(matrix, from.leftRe, from.rightRe),
      toLeft(matrix, from.leftIm, from.rightIm),
      toRight(matrix, from.leftRe, from.rightRe),
      toRight(matrix, from.leftIm, from.rightIm),
    );
  }

  @inline setSlope(from: Amplitudes, to: Amplitudes, perFrame: v128): void {
    this.set(
      mul(sub(to.leftRe, from.leftRe), perFrame),
      mul(sub(to.leftIm, from.leftIm), perFrame),
      mul(sub(to.rightRe, from.rightRe), perFrame),
      mul(sub(to.rightIm, from.rightIm), perFrame),
    );
  }

  @inline setAlong(from: Amplitudes, slope: Amplitudes, frames: v128): void {
    this.set(
      add(from.leftRe, mul(slope.leftRe, frames)),
      add(from.leftIm, mul(slope.leftIm, frames)),
      add(from.rightRe, mul(slope.rightRe, frames)),
      add(from.rightIm, mul(slope.rightIm, frames)),
    );
  }

  @inline scale(left: v128, right: v128): void {
    this.set(
      mul(this.leftRe, left),
      mul(this.leftIm, left),
      mul(this.rightRe, right),
      mul(this.rightIm, right),
    );
  }

  /** Multiplies by a complex number. */
  @inline rotate(re: v128, im: v128): void {
    this.set(
      sub(mul(this.leftRe, re), mul(this.leftIm, im)),
      add(mul(this.leftRe, im), mul(this.leftIm, re)),
      sub(mul(this.rightRe, re), mul(this.rightIm, im)),
      add(mul(this.rightRe, im), mul(this.rightIm, re)),
    );
  }

  /** Adds other amplitudes, multiplied by a complex number. */
  @inline addRotated(other: Amplitudes, re: v128, im: v128): void {
    this.set(
      add(this.leftRe, sub(mul(other.leftRe, re), mul(other.leftIm, im))),
      add(this.leftIm, add(mul(other.leftRe, im), mul(other.leftIm, re))),
      add(this.rightRe, sub(mul(other.rightRe, re), mul(other.rightIm, im))),
      add(this.rightIm, add(mul(other.rightRe, im), mul(other.rightIm, re))),
    );
  }

  /** Adds a level at the tracks' own place in the stereo image. */
  @inline addAtImage(tracks: TrackGroup, level: v128): void {
    this.set(
      add(this.leftRe, mul(level, tracks.field(TrackField.LeftRe))),
      add(this.leftIm, mul(level, tracks.field(TrackField.LeftIm))),
      add(this.rightRe, mul(level, tracks.field(TrackField.RightRe))),
      add(this.rightIm, mul(level, tracks.field(TrackField.RightIm))),
    );
  }

  /** Rounds the tiniest values to 0. An exponential fade would otherwise end in subnormal numbers, which are slow. */
  @inline flush(): void {
    const tiny = splat(1e-15);
    for (let at = changetype<usize>(this); at < changetype<usize>(this) + offsetof<Amplitudes>(); at += 16) {
      v128.store(at, sub(add(v128.load(at), tiny), tiny));
    }
  }

  @inline moveToward(other: Amplitudes, share: v128): void {
    this.set(
      lerp(this.leftRe, other.leftRe, share),
      lerp(this.leftIm, other.leftIm, share),
      lerp(this.rightRe, other.rightRe, share),
      lerp(this.rightIm, other.rightIm, share),
    );
  }
}

/** Four partials as the stages pass them on: their amplitudes at the step's end, and their frequency during it. */
@unmanaged
export class Partials extends Amplitudes {
  /** Multiplied by the voice's transposition. */
  carrierHz: v128;
  /** Added after the transposition. */
  offsetHz: v128;
  /** The share of the power that is noise, and the width of the band that it fills. Read only where they are wanted. */
  noiseShare: v128;
  bandHz: v128;
}

const WORK = reserve(offsetof<Partials>() * (MAX_GROUPS + 1));

/** One group of the workspace: the array of partials that each voice in turn reads into, transforms and plays. */
export function partialsAt(group: i32): Partials {
  return changetype<Partials>(WORK + offsetof<Partials>() * group);
}

export function sparePartials(): Partials {
  return partialsAt(MAX_GROUPS);
}
