import { KNOT_BYTES } from '../../layout';
import { Vector, add, bitselect, div, lerp, mul, splat, sub, toFloat } from '../simd';

/** Past this many knots in one step, a binary search is quicker than visiting each. */
const LONGEST_WALK = 24;

/**
 * The address of the last knot at or before a tick. A curve's first and last knots have the lowest and highest tick
 * there is, so the search needs no bounds check.
 */
function search(first: usize, last: usize, tick: i32): usize {
  while (last - first > <usize>KNOT_BYTES) {
    const middle = first + ((last - first) / (2 * KNOT_BYTES)) * KNOT_BYTES;
    if (load<i32>(middle) <= tick) first = middle;
    else last = middle;
  }
  return first;
}

/**
 * One knot from each of four curves, transposed so that each field is a vector. `first` and `second` are the left
 * and right envelope, or a trend's level and phase.
 */
@unmanaged
export class Knots {
  tick: v128;
  carrierHz: v128;
  first: v128;
  second: v128;

  @inline gather(addresses: v128, offset: usize): void {
    const a = v128.load(i32x4.extract_lane(addresses, 0) + offset);
    const b = v128.load(i32x4.extract_lane(addresses, 1) + offset);
    const c = v128.load(i32x4.extract_lane(addresses, 2) + offset);
    const d = v128.load(i32x4.extract_lane(addresses, 3) + offset);
    Vector.transposeTo(changetype<usize>(this), a, b, c, d);
  }
}

export const CURSOR_BYTES: usize = offsetof<Cursor>() + 2 * offsetof<Knots>();

/** A read position on four curves at once, with the knots before and after it. It can move forward or backward. */
@unmanaged
export class Cursor {
  firstKnot: v128;
  lastKnot: v128;
  knot: v128;
  tick: v128;
  /** 1 ÷ the ticks between the two knots. */
  perTick: v128;
  /** The position between the two knots, from 0 to 1. */
  share: v128;
  carrierHz: v128;

  @inline get before(): Knots {
    return changetype<Knots>(changetype<usize>(this) + offsetof<Cursor>());
  }

  @inline get after(): Knots {
    return changetype<Knots>(changetype<usize>(this) + offsetof<Cursor>() + offsetof<Knots>());
  }

  open(base: usize, firstKnot: v128, lastKnot: v128, tick: v128): void {
    this.firstKnot = i32x4.add(i32x4.splat(i32(base)), firstKnot);
    this.lastKnot = i32x4.add(i32x4.splat(i32(base)), lastKnot);
    this.jumpTo(tick);
  }

  /**
   * Returns the carrier's mean between the old and the new position, so that the oscillator's phase is the
   * carrier's exact integral.
   */
  @inline moveTo(tick: v128): v128 {
    if (v128.any_true(v128.or(i32x4.ge_s(tick, this.after.tick), i32x4.lt_s(tick, this.before.tick)))) {
      return this.walkTo(tick);
    }
    const fromHz = this.carrierHz;
    this.interpolate(tick);
    return mul(add(fromHz, this.carrierHz), splat(0.5));
  }

  @inline private interpolate(tick: v128): void {
    this.tick = tick;
    this.share = mul(toFloat(i32x4.sub(tick, this.before.tick)), this.perTick);
    this.carrierHz = lerp(this.before.carrierHz, this.after.carrierHz, this.share);
  }

  @inline private fetch(knot: v128): void {
    this.knot = knot;
    this.before.gather(knot, 0);
    this.after.gather(knot, KNOT_BYTES);
    this.perTick = div(splat(1), toFloat(i32x4.sub(this.after.tick, this.before.tick)));
  }

  private jumpTo(tick: v128): void {
    this.tick = tick;
    for (let lane: usize = 0; lane < 4; lane++) {
      const at = changetype<usize>(this) + 4 * lane;
      const first = load<u32>(at, offsetof<Cursor>('firstKnot'));
      const last = load<u32>(at, offsetof<Cursor>('lastKnot'));
      const found = search(first, last, load<i32>(at, offsetof<Cursor>('tick')));
      store<u32>(at, found, offsetof<Cursor>('knot'));
    }
    this.fetch(this.knot);
    this.interpolate(tick);
  }

  /**
   * `moveTo` across knots. It integrates the carrier's deviation from its starting value by trapezoids, so a steady
   * carrier gathers no rounding error.
   */
  private walkTo(tick: v128): v128 {
    const startHz = this.carrierHz;
    const distance = toFloat(i32x4.sub(tick, this.tick));
    let passedTick = this.tick;
    let passedRise = splat(0);
    let area = splat(0);
    for (let walked = 0; ; walked++) {
      const ahead = i32x4.ge_s(tick, this.after.tick);
      const behind = i32x4.lt_s(tick, this.before.tick);
      const moving = v128.or(ahead, behind);
      if (!v128.any_true(moving)) break;
      if (walked == LONGEST_WALK) {
        this.jumpTo(tick);
        return this.carrierHz;
      }
      const edgeTick = bitselect(moving, bitselect(ahead, this.after.tick, this.before.tick), passedTick);
      const edgeHz = bitselect(ahead, this.after.carrierHz, this.before.carrierHz);
      const edgeRise = bitselect(moving, sub(edgeHz, startHz), passedRise);
      area = add(area, mul(toFloat(i32x4.sub(edgeTick, passedTick)), add(passedRise, edgeRise)));
      passedTick = edgeTick;
      passedRise = edgeRise;
      // Moves each lane a knot ahead or back: a true comparison is −1, and a knot is 2⁴ bytes.
      this.fetch(i32x4.add(this.knot, i32x4.shl(i32x4.sub(behind, ahead), 4)));
    }
    this.interpolate(tick);
    area = add(
      area,
      mul(toFloat(i32x4.sub(tick, passedTick)), add(passedRise, sub(this.carrierHz, startHz))),
    );
    return add(startHz, v128.and(div(area, add(distance, distance)), f32x4.ne(distance, splat(0))));
  }
}
