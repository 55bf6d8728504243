import { add, mul, sub } from '../simd';
import { reserve } from '../state';

const BITS = 9;
export const BINS = 1 << BITS;
/** A bin is a vector of real parts and a vector of imaginary parts: four transforms run side by side. */
export const BIN_BYTES = 32;

const TWIDDLES = reserve(4 * BINS);
const REVERSED = reserve(2 * BINS);

export function prepareTransform(): void {
  for (let index = 0; index < BINS / 2; index++) {
    store<f32>(TWIDDLES + 8 * index, f32(Math.cos((2 * Math.PI * index) / BINS)));
    store<f32>(TWIDDLES + 8 * index, f32(Math.sin((2 * Math.PI * index) / BINS)), 4);
  }
  for (let index = 1; index < BINS; index++) {
    const half = i32(load<u16>(REVERSED + 2 * (index >> 1)));
    store<u16>(REVERSED + 2 * index, (half >> 1) | ((index & 1) << (BITS - 1)));
  }
}

/** In place and unscaled, by decimation in frequency. `outputBin` finds the results. */
export function inverseTransform(bins: usize): void {
  const end = bins + BINS * BIN_BYTES;
  for (let half = BINS / 2, stride = 1; half > 0; half >>= 1, stride <<= 1) {
    const apart = half * BIN_BYTES;
    for (let index = 0; index < half; index++) {
      const cos = v128.load32_splat(TWIDDLES + 8 * index * stride);
      const sin = v128.load32_splat(TWIDDLES + 8 * index * stride + 4);
      for (let at = bins + index * BIN_BYTES; at < end; at += 2 * apart) {
        const firstRe = v128.load(at);
        const firstIm = v128.load(at, 16);
        const secondRe = v128.load(at + apart);
        const secondIm = v128.load(at + apart, 16);
        const re = sub(firstRe, secondRe);
        const im = sub(firstIm, secondIm);
        v128.store(at, add(firstRe, secondRe));
        v128.store(at, add(firstIm, secondIm), 16);
        v128.store(at + apart, sub(mul(re, cos), mul(im, sin)));
        v128.store(at + apart, add(mul(re, sin), mul(im, cos)), 16);
      }
    }
  }
}

/** Where the sample for a time lies after the transform. Times wrap round. */
export function outputBin(bins: usize, time: i32): usize {
  return bins + BIN_BYTES * i32(load<u16>(REVERSED + 2 * (time & (BINS - 1))));
}
