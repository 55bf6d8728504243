/** Calls further apart than this belong to different periods. */
const GAP_MS = 0.4;
/** How many periods of one length make a device regular. */
const REGULAR_PERIODS = 6;
const WAKE_EARLY_MS = 0.15;
/** The expected time may move later by this share of a period each time, and a punctual callback moves it back. */
const EXPECTED_DRIFT = 0.005;

/** Predicts the device's next callback, so that the thread that polls for it can sleep until just before it. */
export class CallbackPredictor {
  private startFrame = 0;
  private periodFrames = 0;
  private regularPeriods = 0;
  /** When the present period would have begun, had it been punctual. */
  private startMs = 0;

  constructor(private readonly sampleRate: number) {}

  /** The device asked for `frame` at `nowMs`, after asking for nothing for `idleMs`. */
  noteCallback(frame: number, nowMs: number, idleMs: number): void {
    if (idleMs < GAP_MS) return;
    const frames = frame - this.startFrame;
    const expectedMs = this.startMs + (1 + EXPECTED_DRIFT) * this.periodMs;
    const regular = frames === this.periodFrames && nowMs - expectedMs < this.periodMs;
    this.regularPeriods = regular ? this.regularPeriods + 1 : 0;
    this.startMs = regular ? Math.min(nowMs, expectedMs) : nowMs;
    this.periodFrames = frames;
    this.startFrame = frame;
  }

  /** For how long the device is sure not to ask for `frame`. */
  quietMs(frame: number, nowMs: number, idleMs: number): number {
    if (frame - this.startFrame !== this.periodFrames || this.regularPeriods < REGULAR_PERIODS) return 0;
    const quietMs = this.startMs + this.periodMs - WAKE_EARLY_MS - nowMs;
    // Poll once more soon after a period's last callback: if another one comes, the period has grown.
    return idleMs < GAP_MS / 2 ? Math.min(quietMs, GAP_MS / 2) : quietMs;
  }

  private get periodMs(): number {
    return (1000 * this.periodFrames) / this.sampleRate;
  }
}
