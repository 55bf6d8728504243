import { setTimeout as sleep } from 'node:timers/promises';
import { OmbakError, messageOf } from '../../../src/errors.js';
import { DEFAULT_SAMPLE_RATE } from '../audio-options.js';
import { OutputKind, setOutput, type AudioShare, type DevicePort } from '../audio-share.js';
import { JACK, findDevice, listDevices, type Device } from '../devices.js';
import { QUANTUM_FRAMES } from '../output-ring.js';
import { until } from '../until.js';
import { listJackPorts, wireJackPorts } from './jack-wiring.js';
import type { Output, OutputRequest } from './output.js';
import { connectWorklet, openContext, type NativeContext } from './worklet-binding.js';

const CLOSE_TIMEOUT_MS = 2000;
/** Windows asks for 10 ms at a time, whatever the buffer. */
const WINDOWS_SLACK_SECONDS = 0.02;

/**
 * Contexts whose device has gone are kept here: closing one never finishes, and garbage-collecting one is a double
 * free.
 */
const neverCollected: unknown[] = [];

const powerOfTwoAbove = (frames: number): number => 2 ** Math.ceil(Math.log2(Math.max(1, frames)));

export async function openDeviceOutput(request: OutputRequest, signal?: AbortSignal): Promise<Output> {
  const { outputs } = await listDevices(signal);
  const device =
    request.device === undefined
      ? outputs.find(({ id }) => id === '')
      : findDevice(outputs, request.device, 'output');
  if (!device) {
    const others = '; choose one of `ombak devices` with --device';
    throw new OmbakError(
      outputs.length > 0 ? `the default audio device does not open${others}` : 'no audio device was found',
    );
  }
  return new DeviceOutput(device, request).open();
}

/** The sound card or JACK, through node-web-audio-api. */
class DeviceOutput implements Output {
  readonly backend = 'device';
  readonly name: string;
  sampleRate = 0;
  periodFrames = 0;
  private readonly contexts: NativeContext[] = [];
  private readonly nodes: unknown[] = [];
  /** The library gives a JACK client two ports and no more, so there each pair of channels is a client. */
  private readonly channelsEach: number;
  /** On ALSA the library cuts the buffer that it is asked for into four periods. */
  private readonly periodsInBuffer: number;

  constructor(
    private readonly device: Device,
    private readonly request: OutputRequest,
  ) {
    this.name = device.name === 'default' ? 'the default device' : device.name;
    this.channelsEach = device.name === JACK ? 2 : request.channelCount;
    this.periodsInBuffer = process.platform === 'linux' && device.name !== JACK ? 4 : 1;
  }

  get slackFrames(): number {
    if (process.platform === 'win32')
      return Math.max(this.periodFrames, WINDOWS_SLACK_SECONDS * this.sampleRate);
    return this.periodFrames * Math.max(1, this.periodsInBuffer - 1);
  }

  async open(): Promise<Output> {
    const { channelCount, bufferFrames, onNotice } = this.request;
    const otherPorts = channelCount > this.channelsEach ? await listJackPorts() : undefined;
    try {
      while (this.contexts.length * this.channelsEach < channelCount) this.addContext();
    } catch (error) {
      await this.close(true);
      throw new OmbakError(`cannot open ${this.name}: ${messageOf(error)}`);
    }
    this.sampleRate = this.contexts[0].sampleRate;
    this.periodFrames = this.name === JACK ? await this.jackPeriodFrames() : powerOfTwoAbove(bufferFrames);
    if (this.contexts.length > 1) await wireJackPorts(otherPorts, channelCount, onNotice);
    return this;
  }

  async start(share: AudioShare): Promise<void> {
    const ports = this.contexts.map((context, index): DevicePort => {
      const firstChannel = index * this.channelsEach;
      const node = connectWorklet(
        context,
        Math.min(this.channelsEach, this.request.channelCount - firstChannel),
      );
      this.nodes.push(node);
      return { workletId: context.workletId, nodeId: node.id, firstChannel };
    });
    setOutput(share, OutputKind.device, ports);
  }

  async close(responsive: boolean): Promise<void> {
    if (!responsive) return void neverCollected.push(this);
    const closed = Promise.all(this.contexts.map((context) => context.close()));
    await Promise.race([closed, sleep(CLOSE_TIMEOUT_MS, undefined, { ref: false })]);
  }

  /** Never another device: taking the sound card while jackd restarts would lock jackd out. */
  async reopen(signal: AbortSignal): Promise<Output | undefined> {
    const { outputs } = await listDevices(signal);
    const device = outputs.find(({ name }) => name === this.device.name);
    return device && new DeviceOutput(device, { ...this.request, sampleRate: this.sampleRate }).open();
  }

  private addContext(): void {
    const { sampleRate, bufferFrames } = this.request;
    // The library rounds the hint up to a power of two frames, so it aims at the middle of that octave.
    const latencyHint =
      (0.75 * this.periodsInBuffer * powerOfTwoAbove(bufferFrames)) / (sampleRate ?? DEFAULT_SAMPLE_RATE);
    const context = openContext({ sinkId: this.device.id, sampleRate: sampleRate ?? null, latencyHint });
    this.contexts.push(context);

    const { maxChannelCount } = context.destination;
    if (maxChannelCount < this.channelsEach && this.channelsEach > 2)
      throw new Error(`it has ${maxChannelCount} output channels, not ${this.channelsEach}`);
  }

  /**
   * JACK's period. The library shows it only as the output latency, less however late the callback came, so the
   * largest reading is taken.
   */
  private async jackPeriodFrames(): Promise<number> {
    const [context] = this.contexts;
    let longestSeconds = 0;
    await until(() => {
      longestSeconds = Math.max(longestSeconds, context.outputLatency);
      return longestSeconds > 0 && context.currentTime > 6 * longestSeconds;
    }, 1000);
    return powerOfTwoAbove(Math.floor(longestSeconds * this.sampleRate) || QUANTUM_FRAMES);
  }
}
