import { BLOCK_FRAMES, MAX_GROUPS } from '../../layout';
import { Amplitudes } from '../partials';
import { Vector, add, bitselect, div, magnitude, maximum, minimum, mul, splat, sub } from '../simd';
import { reserve } from '../state';

// The sample loop, for steps shorter than a block. Within a step a partial is Re{(A + B·t)·exp(jωt)}, with t counted from the step's middle, so
// each cosine serves two samples, t and −t. Reinsch's form of the recurrence, which carries the difference
// d = y[t+1] − y[t], keeps its precision at low frequencies, and the differences give the sines:
// d[t] + d[t−1] = −2·sin ω·sin ωt.

/** The coefficients of four partials for one step. */
@unmanaged
class Resonators {
  /** 2·cos ω − 2 */
  coefficient: v128;
  /** cos(ω/2), the value at t = ½ */
  start: v128;
  /** Re A and Re B */
  cosine: v128;
  cosineSlope: v128;
  /** Im A and Im B, over 2·sin ω */
  sine: v128;
  sineSlope: v128;
}

const SIZE: usize = offsetof<Resonators>();
/** Room for the tracks, for the noise of two sounds in two channels, and for one group that pads an odd count. */
const BANK_BYTES: usize = 16 + SIZE * (5 * MAX_GROUPS + 1);
const BANKS = reserve(2 * BANK_BYTES);
/** For each t, the sums over all groups of the cosine and sine terms and their slopes. The lanes are added up last. */
const SUMS = reserve(32 * BLOCK_FRAMES);

/** Frames from the start of a step to its middle: a whole number of vectors. */
export function halfStep(frames: i32): i32 {
  return ((frames + 7) >> 3) << 2;
}

function renderPair(a: Resonators, b: Resonators, half: i32): void {
  const coefficientA = a.coefficient;
  const coefficientB = b.coefficient;
  let valueA = a.start;
  let valueB = b.start;
  let riseA = splat(0);
  let riseB = splat(0);
  let at = SUMS;
  const end = at + 64 * half;
  do {
    riseA = add(riseA, mul(coefficientA, valueA));
    riseB = add(riseB, mul(coefficientB, valueB));
    v128.store(at, add(v128.load(at), add(mul(a.cosine, valueA), mul(b.cosine, valueB))));
    v128.store(at, add(v128.load(at, 16), add(mul(a.cosineSlope, valueA), mul(b.cosineSlope, valueB))), 16);
    v128.store(at, add(v128.load(at, 32), add(mul(a.sine, riseA), mul(b.sine, riseB))), 32);
    v128.store(at, add(v128.load(at, 48), add(mul(a.sineSlope, riseA), mul(b.sineSlope, riseB))), 48);
    valueA = add(valueA, riseA);
    valueB = add(valueB, riseB);
    at += 64;
  } while (at < end);
}

/** The resonators that one channel of a voice plays in one step. */
@unmanaged
export class ResonatorBank {
  count: i32;

  static forChannel(channel: i32): ResonatorBank {
    return changetype<ResonatorBank>(BANKS + BANK_BYTES * channel);
  }

  /**
   * Adds four partials to the left bank, the right one or both, with their amplitudes in the step's middle and
   * their slopes.
   */
  @inline static add(
    turnsPerFrame: v128,
    middle: Amplitudes,
    slope: Amplitudes,
    left: bool,
    right: bool,
  ): void {
    // The sines are recovered by dividing by sin ω, which must not vanish at 0 Hz or at the Nyquist frequency.
    const size = minimum(maximum(mul(magnitude(turnsPerFrame), splat(0.5)), splat(1e-9)), splat(0.249));
    const halfAngle = bitselect(splat(-0.0), turnsPerFrame, size);
    const halfSine = Vector.sinNear(halfAngle);
    const halfCosine = Vector.cos(halfAngle);
    // Whichever of the two is smaller gives 2·cos ω − 2 more precisely.
    const sineSquared = mul(halfSine, halfSine);
    const cosineSquared = mul(halfCosine, halfCosine);
    const isLow = f32x4.lt(sineSquared, cosineSquared);
    const coefficient = mul(bitselect(isLow, sineSquared, sub(splat(1), cosineSquared)), splat(-4));
    const perSine = div(splat(0.25), mul(halfSine, halfCosine));
    for (let channel = i32(!left); channel <= i32(right); channel++) {
      const resonators = ResonatorBank.forChannel(channel).next();
      resonators.coefficient = coefficient;
      resonators.start = halfCosine;
      resonators.cosine = channel ? middle.rightRe : middle.leftRe;
      resonators.cosineSlope = channel ? slope.rightRe : slope.leftRe;
      resonators.sine = mul(channel ? middle.rightIm : middle.leftIm, perSine);
      resonators.sineSlope = mul(channel ? slope.rightIm : slope.leftIm, perSine);
    }
  }

  @inline private next(): Resonators {
    return this.at(this.count++);
  }

  /** Writes the step's samples, rounded up to a multiple of eight, and empties the bank. */
  render(frames: i32, out: usize): void {
    const half = halfStep(frames);
    if (this.count & 1) memory.fill(changetype<usize>(this.next()), 0, SIZE);
    memory.fill(SUMS, 0, 64 * half);
    for (let index = 0; index < this.count; index += 2) renderPair(this.at(index), this.at(index + 1), half);
    this.count = 0;
    ResonatorBank.writeSamples(half, out + 4 * half);
  }

  @inline private at(index: i32): Resonators {
    return changetype<Resonators>(changetype<usize>(this) + 16 + SIZE * index);
  }

  @inline private static total(at: usize): v128 {
    return Vector.sums(v128.load(at), v128.load(at, 64), v128.load(at, 128), v128.load(at, 192));
  }

  private static writeSamples(half: i32, middle: usize): void {
    let time = f32x4(0.5, 1.5, 2.5, 3.5);
    let lastRise = splat(0);
    let lastRiseSlope = splat(0);
    for (let index = 0; index < half; index += 4) {
      const at = SUMS + 64 * index;
      const rise = ResonatorBank.total(at + 32);
      const riseSlope = ResonatorBank.total(at + 48);
      const sine = add(rise, v128.shuffle<f32>(lastRise, rise, 3, 4, 5, 6));
      const sineSlope = add(riseSlope, v128.shuffle<f32>(lastRiseSlope, riseSlope, 3, 4, 5, 6));
      const even = add(ResonatorBank.total(at), mul(time, sineSlope));
      const odd = add(sine, mul(time, ResonatorBank.total(at + 16)));
      const earlier = sub(even, odd);
      v128.store(middle + 4 * index, add(even, odd));
      v128.store(middle - 4 * index - 16, v128.shuffle<f32>(earlier, earlier, 3, 2, 1, 0));
      lastRise = rise;
      lastRiseSlope = riseSlope;
      time = add(time, splat(4));
    }
  }
}
