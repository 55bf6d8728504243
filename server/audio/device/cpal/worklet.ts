// Runs in node-web-audio-api's AudioWorklet, which is a worker thread.
import { loadLibrary } from '../../native.js';
import { requestRealTimePriority } from '../../real-time.js';
import { QUANTUM_FRAMES } from '../../ring.js';
import type { StreamFormat } from '../../stream.js';
import { deinterleave, interleave } from '../interleave.js';
import { PeriodPort } from '../period-port.js';
import { CallbackPredictor } from './callback-predictor.js';

declare class AudioWorkletProcessor {}
declare function registerProcessor(name: string, processor: unknown): void;

/** The calls of one period follow each other more closely than this. */
const BUSY_MS = 0.1;

/** The shortest sleep that the system can time. Windows has 16 ms unless it is asked for better. */
function shortestSleepMs(): number {
  if (process.platform !== 'win32') return 0.1;
  return loadLibrary('winmm.dll', { timeBeginPeriod: ['uint', 'uint'] })?.timeBeginPeriod(1) === 0 ? 1 : 0;
}

/** Passes whole periods to and from the server, and the library's quanta to and from the device. */
class Processor extends AudioWorkletProcessor {
  private readonly periods: PeriodPort;
  private readonly predictor: CallbackPredictor;
  private frame = 0;
  private calledMs = 0;

  constructor({ processorOptions: format }: { processorOptions: StreamFormat }) {
    super();
    this.periods = new PeriodPort(format);
    this.predictor = new CallbackPredictor(format.sampleRate);
    this.sleepBetweenPeriods();
  }

  process([inputs]: Float32Array[][], [outputs]: Float32Array[][]): boolean {
    const { periods } = this;
    const { periodFrames, outputChannels, inputChannels } = periods.format;
    const nowMs = performance.now();
    this.predictor.noteCallback(this.frame, nowMs, nowMs - this.calledMs);
    const frame = this.frame % periodFrames;
    this.frame += QUANTUM_FRAMES;
    if (outputChannels > 0) {
      if (frame === 0) periods.exchange(periodFrames, 0);
      for (let channel = 0; channel < outputChannels; channel++)
        deinterleave(periods.output, channel, outputChannels, outputs[channel], frame);
    } else {
      for (let channel = 0; channel < inputs.length; channel++)
        interleave(inputs[channel], periods.input, channel, inputChannels, frame);
      if (this.frame % periodFrames === 0) periods.exchange(0, periodFrames);
    }
    this.calledMs = performance.now();
    return true;
  }

  /** The library polls for the device's calls at every turn of this thread's event loop, which would fill a core. */
  private sleepBetweenPeriods(): void {
    const sleepMs = shortestSleepMs();
    if (sleepMs === 0) return;
    requestRealTimePriority();
    const never = new Int32Array(new SharedArrayBuffer(4));
    const turn = (): void => {
      const nowMs = performance.now();
      const idleMs = nowMs - this.calledMs;
      const quietMs = this.predictor.quietMs(this.frame, nowMs, idleMs);
      if (idleMs > BUSY_MS) Atomics.wait(never, 0, 0, Math.max(sleepMs, quietMs - sleepMs));
      setImmediate(turn);
    };
    setImmediate(turn);
  }
}

registerProcessor('ombak', Processor);
