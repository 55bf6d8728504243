import type { Audio } from '../../src/dsp/audio.js';
import { Engine } from '../../src/engine/engine.js';
import { OmbakError } from '../../src/errors.js';
import { DEFAULT_BUFFER_FRAMES, DEFAULT_SAMPLE_RATE, type AudioOptions } from './audio-options.js';
import { Flag, Gauge, createShare, type AudioShare } from './audio-share.js';
import { AudioInput, type CaptureOptions } from './capture/audio-input.js';
import { ClockFollower } from './clock-follower.js';
import { monotonicMs } from './monotonic.js';
import { QUANTUM_FRAMES, framesWritten } from './output-ring.js';
import { openOutput } from './output/open-output.js';
import { OutputWatchdog } from './output/output-watchdog.js';
import type { Output } from './output/output.js';
import { Recorder } from './record/recorder.js';
import { AudioThreads } from './thread/audio-threads.js';
import { blockTimeMs } from './thread/block-meter.js';
import { raiseMainThreadPriority } from './thread/real-time.js';
import { FADE_SECONDS } from './thread/ring-renderer.js';
import { until } from './until.js';

export interface LiveAudioOptions extends AudioOptions {
  onNotice(text: string): void;
  /** Called when a recording stops by itself, after the notice that says why. */
  onRecordingStopped?(): void;
}

export interface AudioStatus {
  backend: 'device' | 'speaker' | 'null';
  /** False while the device is gone. */
  running: boolean;
  sampleRate: number;
  bufferFrames: number;
  /** Rendering time over playing time. */
  load: number;
  dropouts: number;
  /** The time within which 999 in 1,000 periods were rendered, since the start. */
  blockMs999: number;
}

const FAULT_CHECK_MS = 500;

export async function startAudio(options: LiveAudioOptions): Promise<LiveAudio> {
  const { backend, device, sampleRate, channelCount = 2, onNotice } = options;
  const { bufferFrames = DEFAULT_BUFFER_FRAMES } = options;
  const output = await openOutput(backend, { device, sampleRate, bufferFrames, channelCount, onNotice });
  if (output && sampleRate && output.sampleRate !== sampleRate)
    onNotice(`${output.name} runs at ${output.sampleRate} Hz, not ${sampleRate} Hz`);
  let audio: LiveAudio | undefined;
  try {
    const periodFrames = QUANTUM_FRAMES * Math.ceil(bufferFrames / QUANTUM_FRAMES);
    const rate = output?.sampleRate ?? sampleRate ?? DEFAULT_SAMPLE_RATE;
    audio = new LiveAudio(createShare(rate, channelCount, periodFrames), output, options);
    await audio.start();
    return audio;
  } catch (error) {
    await (audio ? audio.close() : output?.close(true));
    throw error;
  }
}

/** The engine, running in real time into an output and a recording. */
export class LiveAudio {
  readonly engine: Engine;
  private readonly threads: AudioThreads;
  private readonly watchdog?: OutputWatchdog;
  private readonly input: AudioInput;
  private readonly follower = new ClockFollower();
  private readonly faultTimer = setInterval(() => this.checkFaults(), FAULT_CHECK_MS).unref();
  private recorder?: Recorder;
  private closed?: Promise<void>;

  constructor(
    private readonly share: AudioShare,
    output: Output | undefined,
    private readonly options: LiveAudioOptions,
  ) {
    const { sampleRate, ring } = share;
    const { voices, inputDevice, keepInputOpen = false, onNotice } = options;
    this.engine = new Engine({ sampleRate, channelCount: ring.channels.length, voices, limiter: true });
    this.threads = new AudioThreads(share, this.engine, output?.backend === 'device', onNotice);
    this.watchdog = output && new OutputWatchdog(output, share, onNotice);
    this.input = new AudioInput(inputDevice, keepInputOpen);
  }

  async start(): Promise<void> {
    await this.threads.started();
    await this.watchdog?.start();
    if (this.status().backend === 'device') raiseMainThreadPriority();
    if (this.options.keepInputOpen) await this.input.open();
  }

  get description(): string {
    const { sampleRate, bufferFrames } = this.status();
    const count = this.share.ring.channels.length;
    const channels = count === 1 ? '1 channel' : `${count} channels`;
    return `${this.watchdog?.output.name ?? 'the silent clock'}, ${sampleRate} Hz, ${bufferFrames} frames, ${channels}`;
  }

  get recordingPath(): string | undefined {
    return this.recorder?.path;
  }

  /** The engine's frame at a time on the wall clock. */
  frameAt(unixMilliseconds: number): number {
    const audioNowMs = monotonicMs() - this.share.gauges[Gauge.originMs];
    const nowMs = Date.now();
    const audioMs = this.follower.audioMsAt(unixMilliseconds, nowMs, audioNowMs - nowMs);
    return Math.round((audioMs * this.share.sampleRate) / 1000);
  }

  async startRecording(path: string): Promise<void> {
    this.refuseWhenClosed();
    if (this.recorder) throw new OmbakError(`already recording to ${this.recorder.path}`);
    const recorder = (this.recorder = new Recorder(path, this.share, this.options.onNotice));
    try {
      await recorder.started;
    } catch (error) {
      if (this.recorder === recorder) this.recorder = undefined;
      throw error;
    }
    void recorder.ended.then((failure) => {
      if (this.recorder !== recorder) return;
      this.recorder = undefined;
      this.options.onNotice(`${failure}; the recording has stopped and holds what came before`);
      this.options.onRecordingStopped?.();
    });
  }

  /** Completes the file and gives its path. */
  async stopRecording(): Promise<string> {
    const { recorder } = this;
    if (!recorder) throw new OmbakError('nothing is being recorded');
    this.recorder = undefined;
    const failure = await recorder.stop();
    if (failure) throw new OmbakError(failure);
    return recorder.path;
  }

  async capture(options: CaptureOptions): Promise<Audio> {
    this.refuseWhenClosed();
    return this.input.capture(options);
  }

  status(): AudioStatus {
    const { sampleRate, flags, gauges } = this.share;
    return {
      backend: this.watchdog?.output.backend ?? 'null',
      running: this.watchdog?.running ?? true,
      sampleRate,
      bufferFrames: this.watchdog?.output.periodFrames ?? flags[Flag.periodFrames],
      load: gauges[Gauge.load],
      dropouts: Atomics.load(flags, Flag.dropouts),
      blockMs999: blockTimeMs(this.share, 0.999),
    };
  }

  /** Fades out, completes the recording and closes the device. */
  close(): Promise<void> {
    return (this.closed ??= this.shutDown());
  }

  private async shutDown(): Promise<void> {
    const { ring, gauges, flags, sampleRate } = this.share;
    clearInterval(this.faultTimer);
    this.input.close();
    const fadeStartFrame = (gauges[Gauge.fadeStartFrame] = framesWritten(ring) + QUANTUM_FRAMES);
    const silentFrame = fadeStartFrame + FADE_SECONDS * sampleRate + 3 * flags[Flag.periodFrames];
    await until(() => framesWritten(ring) >= silentFrame, 5000);
    if (this.recorder)
      await this.stopRecording().catch((error: Error) => this.options.onNotice(error.message));
    await this.watchdog?.close();
    await this.threads.stop();
  }

  private refuseWhenClosed(): void {
    if (this.closed) throw new OmbakError('the audio has been closed');
  }

  private checkFaults(): void {
    if (Atomics.exchange(this.share.flags, Flag.renderFaults, 0) === 0) return;
    this.engine.panic();
    this.options.onNotice('the engine failed while rendering, so all voices were stopped');
  }
}
