import { realFft } from '../../dsp/fft.js';

/** Measures a signal's power in some of the noise bands, through a sine window of one size. */
export class BandMeter {
  private readonly window: Float64Array;
  private readonly block: Float64Array;
  private readonly spectrum: Float64Array;
  /** The band edges, in bins. */
  private readonly edges: number[];

  constructor(
    readonly size: number,
    edgesHz: Float32Array,
    private readonly bands: readonly [from: number, to: number],
    sampleRate: number,
  ) {
    this.window = Float64Array.from({ length: size }, (_, at) => Math.sin((Math.PI * (at + 0.5)) / size));
    this.block = new Float64Array(size);
    this.spectrum = new Float64Array(size + 2);
    this.edges = Array.from(edgesHz, (hz) => (hz * size) / sampleRate + 0.5);
  }

  /** Adds `weight` × the mean square in each band to `powers`, for the window that starts at `samples[start]`. */
  add(samples: Float64Array, start: number, weight: number, powers: Float32Array): void {
    const { size, window, block, spectrum, edges } = this;
    for (let at = 0; at < size; at++) block[at] = samples[start + at] * window[at];
    realFft(block, size, spectrum);
    for (let band = this.bands[0]; band < this.bands[1]; band++) {
      let sum = 0;
      for (let bin = Math.floor(edges[band]); bin < edges[band + 1]; bin++) {
        const share = Math.min(bin + 1, edges[band + 1]) - Math.max(bin, edges[band]);
        sum += share * (spectrum[2 * bin] ** 2 + spectrum[2 * bin + 1] ** 2);
      }
      powers[band] += (weight * 4 * sum) / (size * size);
    }
  }
}
