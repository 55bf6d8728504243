import { BLOCK_TIME_STEP_MS, Flag, Gauge, type AudioShare } from '../audio-share.js';
import { QUANTUM_FRAMES } from '../ring.js';

/**
 * The estimate of the clock's origin may move later at this rate, and a punctual period moves it back. It is well
 * above any crystal's drift.
 */
const ORIGIN_DRIFT = 1e-3;
const LOAD_SMOOTHING_MS = 300;

/** Times the rendering, period by period: the load, the dropouts, and where the output's clock stands. */
export class BlockMeter {
  private frames = 0;
  private busyMs = 0;
  private earliestOriginMs = Infinity;

  constructor(private readonly share: AudioShare) {}

  get betweenPeriods(): boolean {
    return this.frames === 0;
  }

  /** The quantum that starts at `frame` was rendered between these two monotonic times. */
  count(frame: number, startMs: number, endMs: number): void {
    const { flags, gauges, blockTimes, sampleRate } = this.share;
    this.frames += QUANTUM_FRAMES;
    this.busyMs += endMs - startMs;
    this.earliestOriginMs = Math.min(this.earliestOriginMs, endMs - (1000 * frame) / sampleRate);
    if (this.frames < flags[Flag.periodFrames]) return;

    const periodMs = (1000 * this.frames) / sampleRate;
    blockTimes[Math.min(Math.floor(this.busyMs / BLOCK_TIME_STEP_MS), blockTimes.length - 1)]++;
    const weight = periodMs / (periodMs + LOAD_SMOOTHING_MS);
    gauges[Gauge.load] += weight * (this.busyMs / periodMs - gauges[Gauge.load]);
    if (!flags[Flag.selfClocked]) this.followOutput(periodMs);
    this.frames = this.busyMs = 0;
    this.earliestOriginMs = Infinity;
  }

  /** A device's calls can be late but never early, so its clock is the lower envelope of their times. */
  private followOutput(periodMs: number): void {
    const { flags, gauges, sampleRate } = this.share;
    const lateMs = this.earliestOriginMs - gauges[Gauge.originMs];
    const droppedOut = lateMs > (1000 * flags[Flag.slackFrames]) / sampleRate;
    if (droppedOut) Atomics.add(flags, Flag.dropouts, 1);
    gauges[Gauge.originMs] += droppedOut ? lateMs : Math.min(lateMs, ORIGIN_DRIFT * periodMs);
  }
}

/** The time within which `fraction` of all periods were rendered. */
export function blockTimeMs({ blockTimes }: AudioShare, fraction: number): number {
  let remaining = fraction * blockTimes.reduce((sum, count) => sum + count, 0);
  return (blockTimes.findIndex((count) => (remaining -= count) <= 0) + 1) * BLOCK_TIME_STEP_MS;
}
