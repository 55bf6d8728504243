// Arithmetic on four float32 lanes.

export function splat(value: f32): v128 {
  return f32x4.splat(value);
}

export function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

export function div(a: v128, b: v128): v128 {
  return f32x4.div(a, b);
}

export function minimum(a: v128, b: v128): v128 {
  return f32x4.pmin(a, b);
}

export function maximum(a: v128, b: v128): v128 {
  return f32x4.pmax(a, b);
}

export function magnitude(a: v128): v128 {
  return f32x4.abs(a);
}

export function toFloat(a: v128): v128 {
  return f32x4.convert_i32x4_s(a);
}

export function bitselect(mask: v128, yes: v128, no: v128): v128 {
  return v128.bitselect(yes, no, mask);
}

export function lerp(from: v128, to: v128, share: v128): v128 {
  return add(from, mul(sub(to, from), share));
}

/** The same phase within half a turn of 0. */
export function wrapped(turns: v128): v128 {
  return sub(turns, f32x4.nearest(turns));
}

export function clampUnit(a: v128): v128 {
  return minimum(maximum(a, splat(0)), splat(1));
}

/** The left and the right output of a matrix whose lanes are left to left, right to left, left to right, right to right. */
export function toLeft(matrix: v128, left: v128, right: v128): v128 {
  const direct = v128.shuffle<f32>(matrix, matrix, 0, 0, 0, 0);
  return add(mul(left, direct), mul(right, v128.shuffle<f32>(matrix, matrix, 1, 1, 1, 1)));
}

export function toRight(matrix: v128, left: v128, right: v128): v128 {
  const direct = v128.shuffle<f32>(matrix, matrix, 3, 3, 3, 3);
  return add(mul(right, direct), mul(left, v128.shuffle<f32>(matrix, matrix, 2, 2, 2, 2)));
}

export function sumOfLanes(a: v128): f32 {
  const pairs = add(a, v128.shuffle<f32>(a, a, 2, 3, 0, 1));
  return f32x4.extract_lane(pairs, 0) + f32x4.extract_lane(pairs, 1);
}

export function largestLane(a: v128): f32 {
  const pairs = maximum(a, v128.shuffle<f32>(a, a, 2, 3, 0, 1));
  return max(f32x4.extract_lane(pairs, 0), f32x4.extract_lane(pairs, 1));
}

// Polynomials, highest power first. V8 loads a constant from memory faster than it builds one.
/** Taylor's series for sin 2πx, with the last term adjusted to make the value at a quarter turn exact. */
const SINE = memory.data<f32>([-14.8578, 42.05869394, -76.70585975, 81.60524928, -41.34170224, 6.283185307]);
const POWER_OF_TWO = memory.data<f32>([
  1.540353e-4, 1.3333558e-3, 9.6181291e-3, 5.5504109e-2, 0.24022651, 0.69314718,
]);
/** 2·artanh(z) ÷ ln 2 */
const LOGARITHM = memory.data<f32>([0.26230819, 0.3205989, 0.41219858, 0.57707802, 0.96179669, 2.88539008]);

/**
 * Functions that are too long for the optimiser to inline by itself; they are methods so that they can be marked
 * @inline. Each is accurate to about one float32 rounding.
 */
export class Vector {
  /** Six terms by Horner's rule. */
  @inline static polynomial(terms: usize, x: v128): v128 {
    let sum = add(mul(v128.load32_splat(terms), x), v128.load32_splat(terms + 4));
    sum = add(mul(sum, x), v128.load32_splat(terms + 8));
    sum = add(mul(sum, x), v128.load32_splat(terms + 12));
    sum = add(mul(sum, x), v128.load32_splat(terms + 16));
    return add(mul(sum, x), v128.load32_splat(terms + 20));
  }

  /** The sine of an angle within a quarter turn of zero. */
  @inline static sinNear(turns: v128): v128 {
    return mul(turns, Vector.polynomial(SINE, mul(turns, turns)));
  }

  /** For angles within half a turn of zero. */
  @inline static cos(turns: v128): v128 {
    return Vector.sinNear(sub(splat(0.25), magnitude(turns)));
  }

  /** For angles within half a turn of zero. */
  @inline static sin(turns: v128): v128 {
    return Vector.sinNear(maximum(minimum(turns, sub(splat(0.5), turns)), sub(splat(-0.5), turns)));
  }

  @inline static exp2(exponent: v128): v128 {
    const bounded = minimum(maximum(exponent, splat(-60)), splat(60));
    const whole = f32x4.nearest(bounded);
    const x = sub(bounded, whole);
    const power = add(splat(1), mul(x, Vector.polynomial(POWER_OF_TWO, x)));
    return i32x4.add(power, i32x4.shl(i32x4.trunc_sat_f32x4_s(whole), 23));
  }

  /** Octaves above 1 Hz. What is lower counts as 1 Hz. */
  @inline static octaves(hz: v128): v128 {
    const bounded = maximum(magnitude(hz), splat(1));
    const whole = i32x4.shr_s(i32x4.sub(bounded, splat(0.70710678)), 23);
    const mantissa = i32x4.sub(bounded, i32x4.shl(whole, 23));
    const z = div(sub(mantissa, splat(1)), add(mantissa, splat(1)));
    return add(toFloat(whole), mul(z, Vector.polynomial(LOGARITHM, mul(z, z))));
  }

  /** Constant-power panning: the gain of the channel on the side of +1, which is 1 in the middle. */
  @inline static panGain(pan: v128): v128 {
    return mul(Vector.sinNear(mul(add(pan, splat(1)), splat(0.125))), splat(Mathf.SQRT2));
  }

  /** Stores four vectors, of which number i holds lane i of each argument. */
  @inline static transposeTo(at: usize, a: v128, b: v128, c: v128, d: v128): void {
    const abLow = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
    const cdLow = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
    const abHigh = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
    const cdHigh = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
    v128.store(at, v128.shuffle<f64>(abLow, cdLow, 0, 2));
    v128.store(at, v128.shuffle<f64>(abLow, cdLow, 1, 3), 16);
    v128.store(at, v128.shuffle<f64>(abHigh, cdHigh, 0, 2), 32);
    v128.store(at, v128.shuffle<f64>(abHigh, cdHigh, 1, 3), 48);
  }

  /** Lane i of the result is the sum of the lanes of argument i. */
  @inline static sums(a: v128, b: v128, c: v128, d: v128): v128 {
    const ab = add(v128.shuffle<f32>(a, b, 0, 4, 1, 5), v128.shuffle<f32>(a, b, 2, 6, 3, 7));
    const cd = add(v128.shuffle<f32>(c, d, 0, 4, 1, 5), v128.shuffle<f32>(c, d, 2, 6, 3, 7));
    return add(v128.shuffle<f64>(ab, cd, 0, 2), v128.shuffle<f64>(ab, cd, 1, 3));
  }
}
