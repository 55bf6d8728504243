/** Calls further apart than this belong to different periods. */
const GAP_MS = 0.4;
/** How many periods of one length make a device regular. */
const REGULAR_PERIODS = 6;
const WAKE_EARLY_MS = 0.15;
/** The expected time creeps later by this part of a period, until a punctual call pulls it back. */
const EXPECTED_DRIFT = 0.005;

/** Learns when a device asks for each period, so that the audio thread can sleep through the time between. */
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
    // One more look before the gap is complete shows a period that has grown.
    return idleMs < GAP_MS / 2 ? Math.min(quietMs, GAP_MS / 2) : quietMs;
  }

  private get periodMs(): number {
    return (1000 * this.periodFrames) / this.sampleRate;
  }
}
