import { Flag, Gauge, type AudioShare } from '../audio-share.js';
import { monotonicMs } from '../monotonic.js';
import { QUANTUM_FRAMES, readInterleaved } from '../ring.js';
import type { StreamFormat } from '../stream.js';
import type { RingRenderer } from './ring-renderer.js';

/** A device that has asked for nothing at this many checks in a row has gone, and the silent clock takes over. */
const STALLED_CHECKS = 5;
const CHECK_MS = 100;
/**
 * Further behind than this, the computer was asleep or the engine is overloaded, and the silent clock skips the
 * lost time.
 */
const MAX_CATCH_UP_MS = 2000;

/** Decides when to render: when the device asks, or else by the silent clock. */
export class Pacer {
  private readonly share: AudioShare;
  /** A period need not be a whole number of quanta, so the device may be a little behind what was rendered. */
  private playedFrame = 0;
  private idleChecks = 0;
  private timer = setTimeout(() => this.tick());

  constructor(
    private readonly renderer: RingRenderer,
    private readonly afterSilentPeriod: () => void,
  ) {
    this.share = renderer.share;
  }

  /** Fills `samples` with the device's next period. */
  play(samples: Float32Array, frames: number, { outputChannels, slackFrames }: StreamFormat): void {
    const { flags, ring } = this.share;
    flags[Flag.periodFrames] = Math.max(QUANTUM_FRAMES, frames);
    flags[Flag.slackFrames] = Math.max(QUANTUM_FRAMES, frames, slackFrames);
    if (flags[Flag.selfClocked]) this.followDevice();
    while (this.renderer.frame < this.playedFrame + frames) this.renderer.renderQuantum();
    readInterleaved(ring, this.playedFrame, samples, outputChannels, frames);
    this.playedFrame += frames;
    this.idleChecks = 0;
  }

  /** The device has gone. */
  runSilent(): void {
    Atomics.store(this.share.flags, Flag.selfClocked, 1);
  }

  stop(): void {
    clearTimeout(this.timer);
  }

  private followDevice(): void {
    const { flags, gauges } = this.share;
    this.playedFrame = this.renderer.frame;
    // The first estimate of the origin is late on purpose, since only early periods can correct it.
    gauges[Gauge.originMs] = monotonicMs() - this.toMs(this.playedFrame - flags[Flag.periodFrames]);
    Atomics.store(flags, Flag.selfClocked, 0);
  }

  private tick(): void {
    if (++this.idleChecks > STALLED_CHECKS) this.runSilent();
    const waitMs = this.share.flags[Flag.selfClocked] ? this.runSilentClock() : CHECK_MS;
    this.timer = setTimeout(() => this.tick(), Math.max(1, Math.ceil(waitMs)));
  }

  /** Renders the periods that have begun, and says how long it is until the next. */
  private runSilentClock(): number {
    const { flags, gauges } = this.share;
    const nowMs = monotonicMs();
    for (;;) {
      const { frame } = this.renderer;
      const lateMs = nowMs - gauges[Gauge.originMs] - this.toMs(frame - (frame % flags[Flag.periodFrames]));
      if (lateMs < 0) {
        this.afterSilentPeriod();
        return nowMs - lateMs - monotonicMs();
      }
      if (lateMs > MAX_CATCH_UP_MS) {
        gauges[Gauge.originMs] += lateMs;
        if (frame > 0) Atomics.add(flags, Flag.dropouts, 1);
      }
      this.renderer.renderQuantum();
    }
  }

  private toMs(frames: number): number {
    return (1000 * frames) / this.share.sampleRate;
  }
}
