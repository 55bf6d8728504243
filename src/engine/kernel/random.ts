import { mul, splat, toFloat } from './simd';

export const RANDOM_BYTES: usize = 16;

/** Four streams of Marsaglia's xorshift. */
@unmanaged
export class Random {
  private bits: v128;

  start(seed: i32): void {
    const lanes = i32x4.add(i32x4.splat(4 * seed), i32x4(0, 1, 2, 3));
    this.bits = v128.or(i32x4.mul(lanes, i32x4.splat(0x9e3779b1)), i32x4.splat(1));
  }

  /** Evenly between 0 and 1. */
  @inline unit(): v128 {
    return mul(toFloat(i32x4.shr_u(this.next(), 8)), splat(1 / f32(1 << 24)));
  }

  /** Evenly between −1 and 1. */
  @inline signed(): v128 {
    return mul(toFloat(this.next()), splat(1 / f32(1 << 30) / 2));
  }

  @inline private next(): v128 {
    let bits = v128.xor(this.bits, i32x4.shl(this.bits, 13));
    bits = v128.xor(bits, i32x4.shr_u(bits, 17));
    return (this.bits = v128.xor(bits, i32x4.shl(bits, 5)));
  }
}
