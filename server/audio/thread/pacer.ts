import { Flag, Gauge, OutputKind, readPorts, type AudioShare } from '../audio-share.js';
import { monotonicMs } from '../monotonic.js';
import { CallbackPredictor } from './callback-predictor.js';
import { DEVICE_POLL_MS, DevicePorts } from './device-ports.js';
import type { RingRenderer } from './ring-renderer.js';

/** An output that has asked for nothing in this time has gone, and the silent clock takes over. */
const STALL_MS = 500;
/**
 * Further behind than this, the computer was asleep or the engine is overloaded, and the silent clock skips the
 * lost time.
 */
const MAX_CATCH_UP_MS = 2000;
/** The polling interval for the speaker back end, and for a device that has not called back yet. */
const SLOW_POLL_MS = 1;
/**
 * A thread hands over after this much garbage. The unit is what one pass of its loop allocates, so this is some
 * 300 kB, or 2 MB until the code is optimised.
 */
const GARBAGE_UNITS_PER_TURN = 4000;
/** The binding leaves some 400 bytes behind for each call of a port. */
const GARBAGE_UNITS_PER_CALLBACK = 10;

/** Decides when to render: when the output asks, or else by the silent clock. */
export class Pacer {
  private readonly share: AudioShare;
  private readonly predictor: CallbackPredictor;
  private revision = 0;
  private outputKind: number = OutputKind.none;
  private ports?: DevicePorts;
  private garbageUnits = 0;

  constructor(private readonly renderer: RingRenderer) {
    this.share = renderer.share;
    this.predictor = new CallbackPredictor(renderer.share.sampleRate);
  }

  /** Switches to the output that the main thread has set, if it has changed. */
  refresh(): void {
    const revision = Atomics.load(this.share.flags, Flag.outputRevision);
    if (revision === this.revision) return;
    this.revision = revision;
    this.outputKind = Atomics.load(this.share.flags, Flag.outputKind);
    this.ports =
      this.outputKind === OutputKind.device
        ? new DevicePorts(this.renderer, readPorts(this.share))
        : undefined;
  }

  /** Renders until it is time for the other thread to take over, or to stop. */
  renderTurn(): void {
    const { flags } = this.share;
    this.garbageUnits = 0;
    this.ports?.align();
    while (!Atomics.load(flags, Flag.stop)) {
      this.refresh();
      const sleepMs = this.step();
      if (++this.garbageUnits > GARBAGE_UNITS_PER_TURN && this.canHandOver()) return;
      if (sleepMs > 0) Atomics.wait(flags, Flag.outputRevision, this.revision, sleepMs);
    }
  }

  private canHandOver(): boolean {
    const ready = Atomics.load(this.share.flags, Flag.standbyReady) === 1;
    return ready && this.renderer.meter.betweenPeriods && (this.ports?.inStep ?? true);
  }

  /** Renders what is due, and says how long it is until more may be. */
  private step(): number {
    const { flags, gauges } = this.share;
    const { frame } = this.renderer;
    const nowMs = monotonicMs();
    const idleMs = nowMs - gauges[Gauge.lastRequestMs];
    const calls = this.ports ? this.ports.serve() : this.serveSpeaker();
    if (calls > 0) {
      this.garbageUnits += GARBAGE_UNITS_PER_CALLBACK * calls;
      this.predictor.noteCallback(frame, nowMs, idleMs);
      const servedMs = monotonicMs();
      this.noteRequest(servedMs);
      return this.sleepMs(servedMs, 0);
    }
    if (this.outputKind === OutputKind.none || idleMs > STALL_MS) Atomics.store(flags, Flag.selfClocked, 1);
    if (flags[Flag.selfClocked]) return Math.min(this.runSilentClock(nowMs), this.pollMs);
    if (idleMs > this.toMs(flags[Flag.periodFrames] / 2)) this.ports?.align();
    return this.sleepMs(nowMs, idleMs);
  }

  private sleepMs(nowMs: number, idleMs: number): number {
    if (this.pollMs === 0 || !this.ports?.inStep) return this.pollMs;
    return Math.max(this.pollMs, this.predictor.quietMs(this.renderer.frame, nowMs, idleMs));
  }

  private get pollMs(): number {
    if (this.outputKind === OutputKind.none) return Infinity;
    return this.ports && !this.share.flags[Flag.selfClocked] ? DEVICE_POLL_MS : SLOW_POLL_MS;
  }

  private serveSpeaker(): number {
    let quanta = 0;
    for (; this.renderer.frame < this.share.gauges[Gauge.wantedFrame]; quanta++)
      this.renderer.renderQuantum();
    return quanta;
  }

  private noteRequest(nowMs: number): void {
    const { flags, gauges } = this.share;
    gauges[Gauge.lastRequestMs] = nowMs;
    if (!flags[Flag.selfClocked]) return;
    // The output's clock takes over here. The first estimate of its origin is late on purpose, since only early
    // periods can correct it.
    gauges[Gauge.originMs] = nowMs - this.toMs(this.renderer.frame - flags[Flag.periodFrames]);
    Atomics.store(flags, Flag.selfClocked, 0);
  }

  /** Renders a quantum if its period has begun, and otherwise says how long it is until then. */
  private runSilentClock(nowMs: number): number {
    const { flags, gauges } = this.share;
    const { frame } = this.renderer;
    const lateMs = nowMs - gauges[Gauge.originMs] - this.toMs(frame - (frame % flags[Flag.periodFrames]));
    if (lateMs < 0) return -lateMs;
    if (lateMs > MAX_CATCH_UP_MS) {
      gauges[Gauge.originMs] += lateMs;
      if (frame > 0) Atomics.add(flags, Flag.dropouts, 1);
    }
    this.renderer.renderQuantum();
    this.ports?.align();
    this.garbageUnits += GARBAGE_UNITS_PER_CALLBACK;
    return 0;
  }

  private toMs(frames: number): number {
    return (1000 * frames) / this.share.sampleRate;
  }
}
