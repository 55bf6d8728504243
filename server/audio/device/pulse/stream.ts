import koffi from 'koffi';
import { callback, type Pointer } from '../../native.js';
import type { StreamFormat } from '../../stream.js';
import {
  PERIODS_QUEUED,
  TURN_TIMEOUT_MS,
  outputChannelsFor,
  repeat,
  type OpenRequest,
  type Stream,
} from '../driver.js';
import { PeriodPort } from '../period-port.js';
import type { PulseConnection } from './connection.js';
import { BufferAttribute, SAMPLE_FLOAT32LE, SERVER_CHOOSES, StreamFlag, StreamState } from './library.js';

/** PulseAudio passes the audio on through a thread that has no real-time priority, and four periods are too few. */
const PERIODS_QUEUED_ON_PULSEAUDIO = 6;

/** Plays or records. It takes the device's own first channels, so that the server mixes none into another. */
export class PulseStream implements Stream {
  readonly format: StreamFormat;
  private readonly stream: Pointer;
  private readonly periods: PeriodPort;
  private readonly frameBytes: number;
  /** Where the library says what it has recorded, and how many bytes of it. */
  private readonly recorded = new BigUint64Array(1);
  private readonly recordedBytes = new Uint32Array(2);
  private stop?: () => void;

  constructor(
    private readonly connection: PulseConnection,
    private readonly request: OpenRequest,
  ) {
    const { device, bufferFrames: periodFrames, sampleRate = device.sampleRate as number } = request;
    const outputChannels = outputChannelsFor(request.outputChannels, device.channelCount);
    const inputChannels = Math.min(request.inputChannels, device.channelCount as number);
    this.frameBytes = 4 * (outputChannels + inputChannels);
    this.stream = this.connect(sampleRate, outputChannels + inputChannels);
    const granted = connection.pulse.pa_stream_get_buffer_attr(this.stream);
    const queueBytes = koffi.decode(granted, 4 * BufferAttribute.tlength, 'uint32') as number;
    // The server asks in bursts of up to a whole queue, and tells when it has run dry.
    const slackFrames = outputChannels > 0 ? (2 * queueBytes) / this.frameBytes : periodFrames;
    this.format = { device, sampleRate, periodFrames, slackFrames, outputChannels, inputChannels };
    this.periods = new PeriodPort(this.format);
  }

  async start(): Promise<string[]> {
    const { pulse } = this.connection;
    const plays = this.format.outputChannels > 0;
    this.periods.prepare();
    if (plays) {
      const onUnderflow = callback(['void'], () => this.periods.countDropout());
      pulse.pa_stream_set_underflow_callback(this.stream, onUnderflow, null);
      // With the queue full, the first period is asked for only when the device has really begun.
      while (this.wantsPeriod()) this.write();
    }
    this.stop = repeat(() => (plays ? this.play() : this.record()), this.request.onLost);
    return [];
  }

  async close(): Promise<void> {
    this.stop?.();
    this.connection.close();
  }

  private connect(sampleRate: number, channelCount: number): Pointer {
    const { connection, request } = this;
    const { pulse } = connection;
    const { device, named, bufferFrames } = request;
    const plays = request.outputChannels > 0;
    const info = (plays ? connection.sinks() : connection.sources()).find(({ name }) => name === device.id);
    // Stereo on a mono device is left to the server, which mixes it down.
    const positions =
      info && channelCount <= info.sampleSpec.channels ? info.channelMap.positions : undefined;
    const channelMap = positions ? Int32Array.of(channelCount, ...positions) : null;
    const sampleSpec = Uint32Array.of(SAMPLE_FLOAT32LE, sampleRate, channelCount);
    const stream = pulse.pa_stream_new(
      connection.context,
      plays ? 'Output' : 'Input',
      sampleSpec,
      channelMap,
    );
    if (!stream) throw connection.error();

    const attributes = new Uint32Array(Object.keys(BufferAttribute).length).fill(SERVER_CHOOSES);
    const queued = device.system === 'PulseAudio' ? PERIODS_QUEUED_ON_PULSEAUDIO : PERIODS_QUEUED;
    attributes[BufferAttribute.tlength] = queued * bufferFrames * this.frameBytes;
    attributes[BufferAttribute.minreq] = attributes[BufferAttribute.fragsize] =
      bufferFrames * this.frameBytes;
    const flags =
      (plays ? StreamFlag.earlyRequests : StreamFlag.adjustLatency) |
      (channelMap ? StreamFlag.noRemixChannels : 0) |
      (named ? StreamFlag.dontMove : 0);
    const target = named ? device.id : null;
    connection.check(
      plays
        ? pulse.pa_stream_connect_playback(stream, target, attributes, flags, null, null)
        : pulse.pa_stream_connect_record(stream, target, attributes, flags),
    );
    connection.runUntil(() => pulse.pa_stream_get_state(stream) !== StreamState.creating);
    if (pulse.pa_stream_get_state(stream) !== StreamState.ready) throw connection.error();
    return stream;
  }

  private run(timeoutMs: number): void {
    const { connection } = this;
    connection.run(timeoutMs);
    if (connection.pulse.pa_stream_get_state(this.stream) !== StreamState.ready) throw connection.error();
  }

  private wantsPeriod(): boolean {
    return (
      this.connection.pulse.pa_stream_writable_size(this.stream) >= this.format.periodFrames * this.frameBytes
    );
  }

  private write(): void {
    const { connection, periods, stream } = this;
    const bytes = this.format.periodFrames * this.frameBytes;
    connection.check(connection.pulse.pa_stream_write(stream, periods.output, bytes, null, 0, 0));
    this.run(0);
  }

  private play(): void {
    if (!this.wantsPeriod()) this.run(TURN_TIMEOUT_MS);
    if (!this.wantsPeriod()) return;
    this.periods.exchange(this.format.periodFrames, 0);
    this.write();
  }

  private record(): void {
    const { connection, stream, periods, frameBytes } = this;
    const { pulse } = connection;
    if (pulse.pa_stream_readable_size(stream) === 0) this.run(TURN_TIMEOUT_MS);
    connection.check(pulse.pa_stream_peek(stream, this.recorded, this.recordedBytes));
    const frameCount = this.recordedBytes[0] / frameBytes;
    if (frameCount === 0) return;
    const [address] = this.recorded;
    // Frames without an address are a hole.
    if (!address) periods.countDropout();
    const samples = new Float32Array(
      address ? koffi.view(address, frameCount * frameBytes) : new ArrayBuffer(0),
    );
    for (let done = 0; done < samples.length; done += periods.input.length) {
      const part = samples.subarray(done, done + periods.input.length);
      periods.input.set(part);
      periods.exchange(0, part.byteLength / frameBytes);
    }
    pulse.pa_stream_drop(stream);
  }
}
