import { barkToHz, hzToBark } from '../../../dsp/auditory.js';
import { inverseFft, nextPowerOfTwo, realFft } from '../../../dsp/fft.js';
import type { AuditorySpectrum } from '../part-tones/part-tones.js';
import { REACH_ABOVE_BARK, REACH_BELOW_BARK, RING_SECONDS, excitationDb } from './excitation-pattern.js';

/** Magnitudes are low-passed at this share of a Bark's width in Hz, so that a masked tone's beats make no maximum. */
const SMOOTHING_BARK = 0.5;

/** A filter's sample rate is at least the width of this many Bark, so that no strong beat aliases to a slow one. */
const RATE_BARK = 3;

/** All filters fade out over this width toward 0 Hz and half the sample rate; a cliff there would ring. */
const EDGE_HZ = 10;

interface Filter {
  firstBin: number;
  gains: Float32Array;
  /** How many samples it yields between two spectra. Filters with the same number are one of the paper's sub-banks. */
  oversampling: number;
  /** The smoothing low-pass's coefficient at the rate of the spectra. */
  smoothing: number;
}

/**
 * Complex filters of zero phase, applied by fast convolution (overlap-save). Each one's band is folded into a
 * short inverse transform, so that it runs at a sample rate to suit its width.
 */
export class EesaBank {
  /** Source samples from one spectrum to the next: one to two milliseconds. */
  readonly stepFrames: number;
  /** How many spectra one call of `run` gives. */
  readonly spectraPerBlock: number;

  private readonly steps: number;
  private readonly marginSteps: number;
  private readonly filters: Filter[];
  private readonly input: Float64Array;
  private readonly spectrum: Float64Array;
  private readonly folded: Float64Array;
  private readonly output: Float64Array;
  private readonly magnitudes: Float64Array;

  constructor(barks: Float64Array, sampleRate: number) {
    this.stepFrames = nextPowerOfTwo(sampleRate / 1000);
    const stepsPerSecond = sampleRate / this.stepFrames;
    this.marginSteps = Math.ceil(RING_SECONDS * stepsPerSecond);
    this.steps = nextPowerOfTwo(7 * this.marginSteps);
    this.spectraPerBlock = this.steps - 2 * this.marginSteps;

    const size = this.steps * this.stepFrames;
    this.input = new Float64Array(size);
    this.spectrum = new Float64Array(size + 2);
    this.folded = new Float64Array(2 * size);
    this.output = new Float64Array(2 * size);
    this.magnitudes = new Float64Array(this.steps);

    const binHz = sampleRate / size;
    const binBarks = new Float64Array(size / 2).map((_, bin) => hzToBark(bin * binHz));
    const edge = (bins: number): number => 1 - Math.exp(-(((bins * binHz) / EDGE_HZ) ** 2));
    const edges = binBarks.map((_, bin) => edge(bin) * edge(size / 2 - bin));
    this.filters = Array.from(barks, (bark) => {
      const firstBin = binBarks.findIndex((binBark) => binBark >= bark - REACH_BELOW_BARK);
      const endBin = binBarks.findLastIndex((binBark) => binBark <= bark + REACH_ABOVE_BARK) + 1;
      const gains = new Float32Array(endBin - firstBin);
      for (let bin = firstBin; bin < endBin; bin++)
        gains[bin - firstBin] =
          2 * edges[bin] * Math.exp((Math.LN10 / 20) * excitationDb(bark - binBarks[bin]));
      const widthHz = barkToHz(Math.max(1, bark)) - barkToHz(Math.max(1, bark) - 1);
      const oversampling = 2 ** Math.max(0, Math.ceil(Math.log2((RATE_BARK * widthHz) / stepsPerSecond)));
      const smoothing = 1 - Math.exp((-2 * Math.PI * SMOOTHING_BARK * widthHz) / stepsPerSecond);
      return { firstBin, gains, oversampling: Math.min(this.stepFrames, oversampling), smoothing };
    });
  }

  /** Fills `into` with one channel's spectra, the first of them at sample `frame`. */
  run(samples: Float32Array, frame: number, into: AuditorySpectrum['channels'][number]): void {
    const { input, output, magnitudes, marginSteps, filters } = this;
    const start = frame - marginSteps * this.stepFrames;
    input.fill(0).set(samples.subarray(Math.max(0, start), start + input.length), Math.max(0, -start));
    realFft(input, input.length, this.spectrum);
    filters.forEach((filter, place) => {
      this.convolve(filter);
      this.smoothMagnitudes(filter);
      for (let index = 0, at = place; index < this.spectraPerBlock; index++, at += filters.length) {
        const step = marginSteps + index;
        into.power[at] = magnitudes[step] ** 2;
        into.outputs[2 * at] = output[2 * step * filter.oversampling];
        into.outputs[2 * at + 1] = output[2 * step * filter.oversampling + 1];
      }
    });
  }

  /** Summing bins that lie a transform's length apart is the same as keeping every nth sample of the output. */
  private convolve({ firstBin, gains, oversampling }: Filter): void {
    const { spectrum } = this;
    const length = 2 * this.steps * oversampling;
    const folded = this.folded.subarray(0, length).fill(0);
    const scale = oversampling / this.stepFrames;
    for (let index = 0, from = 2 * firstBin; index < gains.length; index++, from += 2) {
      const gain = scale * gains[index];
      const to = from & (length - 1);
      folded[to] += gain * spectrum[from];
      folded[to + 1] += gain * spectrum[from + 1];
    }
    inverseFft(folded, this.output.subarray(0, length));
  }

  /** The low-pass runs forward and then backward, so it adds no delay. */
  private smoothMagnitudes({ oversampling, smoothing }: Filter): void {
    const { output, magnitudes, steps } = this;
    let level = 0;
    for (let step = 1; step < steps; step++) {
      const first = step * oversampling - (oversampling >> 1);
      let sum = 0;
      for (let at = 2 * first; at < 2 * (first + oversampling); at += 2)
        sum += Math.sqrt(output[at] * output[at] + output[at + 1] * output[at + 1]);
      magnitudes[step] = level += smoothing * (sum / oversampling - level);
    }
    for (let step = steps - 1; step > 0; step--)
      magnitudes[step] = level += smoothing * (magnitudes[step] - level);
  }
}
