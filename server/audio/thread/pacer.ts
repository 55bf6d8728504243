import { Demand, Flag, Gauge, readPorts, type AudioShare } from '../audio-share.js';
import { monotonicMs } from '../monotonic.js';
import { CallRhythm } from './callback-predictor.js';
import { DEVICE_POLL_MS, DevicePorts } from './device-ports.js';
import type { Pump } from './ring-renderer.js';

/** An output that has asked for nothing in this time has gone, and the silent clock takes over. */
const STALL_MS = 500;
/** Further behind than this, the computer was asleep or the engine is overloaded: the time is written off. */
const MAX_CATCH_UP_MS = 2000;
/** For an output that is in no hurry: the speaker back end, or a device that is not asking yet. */
const SLOW_POLL_MS = 1;
/** A shift's garbage, in looks at the clock: some 300 kB, and 2 MB until the code is optimised. */
const SHIFT_CHORES = 4000;
/** The binding leaves some 400 bytes behind for each call of a port. */
const CHORES_A_CALL = 10;

/** Decides when to render: when the output asks, or else by the silent clock. */
export class Pacer {
  private readonly share: AudioShare;
  private readonly rhythm: CallRhythm;
  private revision = 0;
  private demand: number = Demand.none;
  private ports?: DevicePorts;
  private chores = 0;

  constructor(private readonly pump: Pump) {
    this.share = pump.share;
    this.rhythm = new CallRhythm(pump.share.sampleRate);
  }

  /** Takes up a change of output. */
  refresh(): void {
    const revision = Atomics.load(this.share.flags, Flag.outputRevision);
    if (revision === this.revision) return;
    this.revision = revision;
    this.demand = Atomics.load(this.share.flags, Flag.demand);
    this.ports =
      this.demand === Demand.device ? new DevicePorts(this.pump, readPorts(this.share)) : undefined;
  }

  /** Renders until it is time for the other thread to take over, or to stop. */
  workShift(): void {
    const { flags } = this.share;
    this.chores = 0;
    this.ports?.align();
    while (!Atomics.load(flags, Flag.stop)) {
      this.refresh();
      const sleepMs = this.step();
      if (++this.chores > SHIFT_CHORES && this.canHandOver()) return;
      if (sleepMs > 0) Atomics.wait(flags, Flag.outputRevision, this.revision, sleepMs);
    }
  }

  private canHandOver(): boolean {
    const ready = Atomics.load(this.share.flags, Flag.reliefReady) === 1;
    return ready && this.pump.meter.betweenPeriods && (this.ports?.inStep ?? true);
  }

  /** Renders what is due, and says how long it is until more may be. */
  private step(): number {
    const { flags, gauges } = this.share;
    const { frame } = this.pump;
    const nowMs = monotonicMs();
    const idleMs = nowMs - gauges[Gauge.lastDemandMs];
    const calls = this.ports ? this.ports.serve() : this.serveSpeaker();
    if (calls > 0) {
      this.chores += CHORES_A_CALL * calls;
      this.rhythm.noteCall(frame, nowMs, idleMs);
      const servedMs = monotonicMs();
      this.noteDemand(servedMs);
      return this.sleepMs(servedMs, 0);
    }
    if (this.demand === Demand.none || idleMs > STALL_MS) Atomics.store(flags, Flag.selfClocked, 1);
    if (flags[Flag.selfClocked]) return Math.min(this.runSilentClock(nowMs), this.pollMs);
    if (idleMs > this.toMs(flags[Flag.periodFrames] / 2)) this.ports?.align();
    return this.sleepMs(nowMs, idleMs);
  }

  private sleepMs(nowMs: number, idleMs: number): number {
    if (this.pollMs === 0 || !this.ports?.inStep) return this.pollMs;
    return Math.max(this.pollMs, this.rhythm.quietMs(this.pump.frame, nowMs, idleMs));
  }

  private get pollMs(): number {
    if (this.demand === Demand.none) return Infinity;
    return this.ports && !this.share.flags[Flag.selfClocked] ? DEVICE_POLL_MS : SLOW_POLL_MS;
  }

  private serveSpeaker(): number {
    let quanta = 0;
    for (; this.pump.frame < this.share.gauges[Gauge.wantedFrame]; quanta++) this.pump.renderQuantum();
    return quanta;
  }

  private noteDemand(nowMs: number): void {
    const { flags, gauges } = this.share;
    gauges[Gauge.lastDemandMs] = nowMs;
    if (!flags[Flag.selfClocked]) return;
    // The output's own clock starts here, on the late side: its punctual periods will pull it earlier.
    gauges[Gauge.originMs] = nowMs - this.toMs(this.pump.frame - flags[Flag.periodFrames]);
    Atomics.store(flags, Flag.selfClocked, 0);
  }

  /** Renders a quantum if its period has begun, and otherwise says how long it is until then. */
  private runSilentClock(nowMs: number): number {
    const { flags, gauges } = this.share;
    const { frame } = this.pump;
    const lateMs = nowMs - gauges[Gauge.originMs] - this.toMs(frame - (frame % flags[Flag.periodFrames]));
    if (lateMs < 0) return -lateMs;
    if (lateMs > MAX_CATCH_UP_MS) {
      gauges[Gauge.originMs] += lateMs;
      if (frame > 0) Atomics.add(flags, Flag.dropouts, 1);
    }
    this.pump.renderQuantum();
    this.ports?.align();
    this.chores += CHORES_A_CALL;
    return 0;
  }

  private toMs(frames: number): number {
    return (1000 * frames) / this.share.sampleRate;
  }
}
