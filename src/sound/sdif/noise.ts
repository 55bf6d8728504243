import { erbRateToHz, hzToErbRate } from '../../dsp/auditory.js';
import type { Noise } from '../sound.js';
import type { Breakpoint } from './partials.js';

const BAND_COUNT = 40;
const STEP_SECONDS = 0.005;
const MOST_FRAMES = 20_000;

/** Gathers the noise that RBEP partials carry into a sound's auditory bands. */
export class NoiseCollector {
  private readonly timesSeconds: Float64Array;
  private readonly stepSeconds: number;
  private readonly bandsPerErb: number;
  /** By how much each band's power changes at each frame, so that a long segment costs no more than a short one. */
  private readonly powerSteps: Float64Array;

  constructor(startSeconds: number, endSeconds: number, topHz: number) {
    this.stepSeconds = Math.max(STEP_SECONDS, (endSeconds - startSeconds) / MOST_FRAMES);
    const length = Math.ceil((endSeconds - startSeconds) / this.stepSeconds) + 1;
    this.timesSeconds = Float64Array.from({ length }, (_, frame) => startSeconds + frame * this.stepSeconds);
    this.powerSteps = new Float64Array((length + 1) * BAND_COUNT);
    this.bandsPerErb = BAND_COUNT / hzToErbRate(topHz);
  }

  add(points: Breakpoint[]): void {
    const power = ({ amplitude, noisiness }: Breakpoint): number => (noisiness * amplitude ** 2) / 2;
    const frameFrom = ({ seconds }: Breakpoint): number =>
      Math.ceil((seconds - this.timesSeconds[0]) / this.stepSeconds);
    for (let at = 1; at < points.length; at++) {
      const [from, to] = [points[at - 1], points[at]];
      const band = Math.min(BAND_COUNT - 1, Math.floor(hzToErbRate(from.frequencyHz) * this.bandsPerErb));
      const meanPower = (power(from) + power(to)) / 2;
      this.powerSteps[frameFrom(from) * BAND_COUNT + band] += meanPower;
      this.powerSteps[frameFrom(to) * BAND_COUNT + band] -= meanPower;
    }
  }

  /** Nothing, if the partials were pure. */
  noise(): Noise | undefined {
    const powers = new Float64Array(BAND_COUNT);
    const levels = new Float32Array(this.timesSeconds.length * BAND_COUNT).map((_, at) =>
      Math.sqrt(Math.max(0, (powers[at % BAND_COUNT] += this.powerSteps[at]))),
    );
    if (!levels.some((level) => level > 0)) return undefined;
    const edgesHz = new Float32Array(BAND_COUNT + 1).map((_, edge) => erbRateToHz(edge / this.bandsPerErb));
    return { edgesHz, timesSeconds: this.timesSeconds, levels: [levels] };
  }
}
