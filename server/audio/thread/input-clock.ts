/** A sound server may skip or repeat while it links a new stream, so an input's beginning is not used. */
export const SETTLING_SECONDS = 0.15;
/** Long enough to hold a punctual period, even of a sound server that delivers in bursts. */
const WINDOW_MS = 150;
/** Arrivals that stay later than before by this much, and by nearly a period, have lost samples behind them. */
const LEAST_LOST_MS = 4;
const LEAST_LOST_PERIODS = 0.9;
/** Well above any crystal's drift. */
const DRIFT = 1e-3;

/**
 * Finds the gaps in an input that its driver does not tell of. Samples that were only held up are made up for at once,
 * but after a loss every sample comes later than its number says.
 */
export class InputClock {
  /** The earliest time of frame 0 that the arrivals have implied: up to this window, and within it. */
  private originMs = Infinity;
  private windowOriginMs = Infinity;
  private windowStartMs = -Infinity;
  private windowStartFrame = 0;
  private readonly lostMs: number;

  constructor(
    private readonly sampleRate: number,
    periodFrames: number,
  ) {
    this.lostMs = Math.max(LEAST_LOST_MS, (1000 * LEAST_LOST_PERIODS * periodFrames) / sampleRate);
  }

  /**
   * The frames before `frame` had come at `nowMs`. True if that shows a gap, or if the driver `reported` one, which
   * is then not found a second time.
   */
  findsGap(frame: number, nowMs: number, reported: boolean = false): boolean {
    if (frame < SETTLING_SECONDS * this.sampleRate) return false;
    if (reported) this.originMs = this.windowOriginMs = Infinity;
    const spanMs = nowMs - this.windowStartMs;
    const heardMs = (1000 * (frame - this.windowStartFrame)) / this.sampleRate;
    let found = reported;
    if (spanMs > WINDOW_MS && heardMs > WINDOW_MS / 2) {
      found ||= this.windowOriginMs - this.originMs > this.lostMs;
      this.originMs = Math.min(this.windowOriginMs, found ? Infinity : this.originMs + DRIFT * spanMs);
      this.windowOriginMs = Infinity;
      this.windowStartMs = nowMs;
      this.windowStartFrame = frame;
    }
    this.windowOriginMs = Math.min(this.windowOriginMs, nowMs - (1000 * frame) / this.sampleRate);
    return found;
  }
}
