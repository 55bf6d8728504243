/** 40 dB down, under a new strike of the same partials, the rest of a ring is not heard. */
const GONE_GAIN: f64 = 0.01;
const SETTLED_DISTANCE: f64 = 1e-4;

/**
 * The gain with which a voice gives way to later strikes of its key. It follows its goal through two one-pole
 * filters, so it has no corner however often the goal moves.
 */
@unmanaged
export class RingFade {
  gain: f64;
  goal: f64;
  /** The time constant of each filter. */
  private lagFrames: f64;
  private firstStage: f64;

  start(): void {
    this.gain = this.firstStage = this.goal = 1;
  }

  get moving(): bool {
    return this.gain != this.goal;
  }

  get gone(): bool {
    return this.goal == 0 && this.gain < GONE_GAIN;
  }

  lowerTo(goal: f64, lagFrames: f64): void {
    this.goal = goal;
    this.lagFrames = lagFrames;
  }

  hasten(lagFrames: f64): void {
    this.lagFrames = min(this.lagFrames, lagFrames);
  }

  advance(frames: i32): void {
    const time = frames / this.lagFrames;
    const left = Math.exp(-time);
    const firstDistance = this.firstStage - this.goal;
    this.gain = this.goal + (this.gain - this.goal + firstDistance * time) * left;
    this.firstStage = this.goal + firstDistance * left;
    if (this.gain - this.goal < SETTLED_DISTANCE) this.gain = this.firstStage = this.goal;
  }
}
