import type { TrackCurves } from '../../sound/sound.js';
import { firstFrameFrom } from '../../sound/synthesize.js';

/** Plays one track as `addTrack` defines it, but by rotation instead of sines, and a span at a time. */
export class TrackPlayer {
  private knot: number = 0;
  /** The carrier's phase at that knot. */
  private cycles: number = 0;

  constructor(
    private readonly track: TrackCurves,
    private readonly channel: number,
    private readonly sampleRate: number,
  ) {}

  /** Adds the frames from `start` on to `output`. Each call must go on where the last one ended. */
  addTo(output: Float64Array, start: number): void {
    const { timesSeconds } = this.track;
    const end = start + output.length;
    while (this.knot + 1 < timesSeconds.length) {
      const to = this.frameAt(this.knot + 1);
      const from = Math.max(start, this.frameAt(this.knot));
      this.addLine(output, from - start, Math.min(to, end) - start, from);
      if (to > end) return;
      const meanHz = (this.hzAt(this.knot) + this.hzAt(this.knot + 1)) / 2;
      this.cycles = (this.cycles + meanHz * (timesSeconds[this.knot + 1] - timesSeconds[this.knot])) % 1;
      this.knot++;
    }
  }

  private addLine(output: Float64Array, from: number, to: number, frame: number): void {
    const { knot, sampleRate } = this;
    const { timesSeconds } = this.track;
    const envelope = this.track.envelopes[this.channel];
    const spanFrames = (timesSeconds[knot + 1] - timesSeconds[knot]) * sampleRate;
    const elapsed = frame - timesSeconds[knot] * sampleRate;
    const slopeRe = (envelope[2 * knot + 2] - envelope[2 * knot]) / spanFrames;
    const slopeIm = (envelope[2 * knot + 3] - envelope[2 * knot + 1]) / spanFrames;
    let re = envelope[2 * knot] + elapsed * slopeRe;
    let im = envelope[2 * knot + 1] + elapsed * slopeIm;
    if (from >= to || (re === 0 && im === 0 && slopeRe === 0 && slopeIm === 0)) return;

    // In radians and frames: phase = phase0 + speed · n + bend · n² / 2.
    const speed = (2 * Math.PI * this.hzAt(knot)) / sampleRate;
    const bend = ((2 * Math.PI * this.hzAt(knot + 1)) / sampleRate - speed) / spanFrames;
    const phase = 2 * Math.PI * this.cycles + elapsed * (speed + (bend * elapsed) / 2);
    let cos = Math.cos(phase);
    let sin = Math.sin(phase);
    let stepCos = Math.cos(speed + bend * (elapsed + 0.5));
    let stepSin = Math.sin(speed + bend * (elapsed + 0.5));
    const bendCos = Math.cos(bend);
    const bendSin = Math.sin(bend);
    for (let at = from; at < to; at++) {
      output[at] += re * cos - im * sin;
      re += slopeRe;
      im += slopeIm;
      const nextCos = cos * stepCos - sin * stepSin;
      sin = cos * stepSin + sin * stepCos;
      cos = nextCos;
      if (bend === 0) continue;
      const nextStepCos = stepCos * bendCos - stepSin * bendSin;
      stepSin = stepCos * bendSin + stepSin * bendCos;
      stepCos = nextStepCos;
    }
  }

  private hzAt(knot: number): number {
    const { carrierHz } = this.track;
    return carrierHz[carrierHz.length === 1 ? 0 : knot];
  }

  private frameAt(knot: number): number {
    return firstFrameFrom(this.track.timesSeconds[knot], this.sampleRate);
  }
}
