/** Schlang and Mummert §3: the smoothing low-pass cuts off at this multiple of the analysis bandwidth. */
const SMOOTHING_BANDWIDTHS = 2.5;

/** Keeps the states above the denormal numbers during digital silence, where they would be very slow. */
const DITHER = 1e-14;

/**
 * The FTT at one frequency, as a recursive complex filter (Schlang and Mummert eq. 7). Its window is
 * H(p) = 2·(a / (p + a))ⁿ of eq. 6: n equal one-pole stages. The squared magnitude is smoothed.
 */
export class FttFilter {
  /** The window's group delay, n/a, and that of the smoothing. */
  readonly delaySeconds: number;
  /** The smoothed squared amplitude and the complex output, after the last sample. */
  power = 0;
  re = 0;
  im = 0;

  private taken = 0;
  private readonly poleRe: number;
  private readonly poleIm: number;
  private readonly gain: number;
  private readonly smoothing: number;
  private readonly stages = { re1: 0, im1: 0, re2: 0, im2: 0, re3: 0, im3: 0, re4: 0, im4: 0 };

  constructor(
    centerHz: number,
    bandwidthHz: number,
    private readonly order: number,
    sampleRate: number,
  ) {
    // Eq. 6: B = (a/π) · √(2^(1/n) − 1).
    const a = (Math.PI * bandwidthHz) / Math.sqrt(2 ** (1 / order) - 1);
    const radius = Math.exp(-a / sampleRate);
    this.poleRe = radius * Math.cos((2 * Math.PI * centerHz) / sampleRate);
    this.poleIm = radius * Math.sin((2 * Math.PI * centerHz) / sampleRate);
    this.gain = 2 * (1 - radius) ** order;
    this.smoothing = 1 - Math.exp((-2 * Math.PI * SMOOTHING_BANDWIDTHS * bandwidthHz) / sampleRate);
    this.delaySeconds =
      ((order * radius) / (1 - radius) + (1 - this.smoothing) / this.smoothing) / sampleRate;
  }

  /** Goes on through the samples until it has taken `count` in all. Beyond their end is silence. */
  runTo(samples: Float32Array, count: number): void {
    const { poleRe, poleIm, gain, smoothing, order, stages } = this;
    // Plain locals, one pair for each stage, stay in registers. This loop is nearly all of the method's time.
    let { re1, im1, re2, im2, re3, im3, re4, im4 } = stages;
    let { power, re, im } = this;
    for (let frame = this.taken; frame < count; frame++) {
      re = poleRe * re1 + gain * (frame < samples.length ? samples[frame] + DITHER : DITHER) - poleIm * im1;
      im1 = im = poleRe * im1 + poleIm * re1;
      re1 = re;
      if (order > 1) {
        re += poleRe * re2 - poleIm * im2;
        im2 = im += poleRe * im2 + poleIm * re2;
        re2 = re;
      }
      if (order > 2) {
        re += poleRe * re3 - poleIm * im3;
        im3 = im += poleRe * im3 + poleIm * re3;
        re3 = re;
      }
      if (order > 3) {
        re += poleRe * re4 - poleIm * im4;
        im4 = im += poleRe * im4 + poleIm * re4;
        re4 = re;
      }
      power = (1 - smoothing) * power + smoothing * (re * re + im * im);
    }
    stages.re1 = re1;
    stages.im1 = im1;
    stages.re2 = re2;
    stages.im2 = im2;
    stages.re3 = re3;
    stages.im3 = im3;
    stages.re4 = re4;
    stages.im4 = im4;
    this.taken = count;
    this.power = power;
    this.re = re;
    this.im = im;
  }
}
