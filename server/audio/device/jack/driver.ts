import { DEFAULT_SAMPLE_RATE } from '../../audio-options.js';
import { NO_DEVICES, type Device, type Devices } from '../../devices.js';
import { callback, inBackground } from '../../native.js';
import type { StreamFormat } from '../../stream.js';
import { outputChannelsFor, type Driver, type OpenRequest, type Stream } from '../driver.js';
import { deinterleave, interleave } from '../interleave.js';
import { PeriodPort } from '../period-port.js';
import { PortFlag, openClient, physicalPorts, type JackClient } from './library.js';
import { JackPort } from './port.js';

/** One client, whose callback serves the input and the output of the same period. */
class JackStream implements Stream {
  readonly format: StreamFormat;
  private readonly outputs: JackPort[];
  private readonly inputs: JackPort[];
  private readonly periods: PeriodPort;

  constructor(
    private readonly owner: JackClient,
    private readonly request: OpenRequest,
  ) {
    const { device, inputChannels } = request;
    const outputChannels = outputChannelsFor(request.outputChannels);
    const periodFrames = owner.jack.jack_get_buffer_size(owner.client);
    const sampleRate = owner.jack.jack_get_sample_rate(owner.client);
    this.format = {
      device,
      sampleRate,
      periodFrames,
      slackFrames: periodFrames,
      outputChannels,
      inputChannels,
    };
    this.periods = new PeriodPort(this.format);
    this.outputs = this.register('out', PortFlag.output, outputChannels);
    this.inputs = this.register('in', PortFlag.input, inputChannels);
  }

  async start(): Promise<string[]> {
    const { jack, client } = this.owner;
    const onPeriod = callback(['int', 'uint'], (frames) => (this.process(frames), 0));
    const onXrun = callback(['int'], () => (this.periods.countDropout(), 0));
    const onShutdown = callback(['void'], () => void setImmediate(this.request.onLost));
    jack.jack_set_process_callback(client, onPeriod, null);
    jack.jack_set_xrun_callback(client, onXrun, null);
    jack.jack_on_shutdown(client, onShutdown, null);
    const playback = physicalPorts(this.owner, PortFlag.input);
    const capture = physicalPorts(this.owner, PortFlag.output);
    const connections = [
      ...this.outputs.slice(0, playback.length).map(({ name }, index) => [name, playback[index]]),
      ...this.inputs.slice(0, capture.length).map(({ name }, index) => [capture[index], name]),
    ];
    this.periods.prepare();
    if ((await inBackground(jack.jack_activate, client)) !== 0)
      throw new Error('JACK has refused its client');
    for (const [from, to] of connections) await inBackground(jack.jack_connect, client, from, to);
    return playback.length < this.request.outputChannels
      ? [`JACK has ${playback.length} playback ports, so the channels after that are not connected`]
      : [];
  }

  async close(): Promise<void> {
    await inBackground(this.owner.jack.jack_client_close, this.owner.client);
  }

  private register(direction: 'out' | 'in', flag: number, count: number): JackPort[] {
    return Array.from({ length: count }, (_, index) => {
      // Version 0.1.0 had a client of this name for each pair of ports, and users' scripts still ask for those.
      const pair = index < 2 ? '' : `-${String(index >> 1).padStart(2, '0')}`;
      const alias = `cpal_client_${direction}${pair}:${direction}_${index % 2}`;
      return new JackPort(this.owner, `${direction}_${index + 1}`, flag, alias);
    });
  }

  private process(frames: number): void {
    const { inputs, outputs, periods } = this;
    for (let channel = 0; channel < inputs.length; channel++)
      interleave(inputs[channel].samples(frames), periods.input, channel, inputs.length);
    periods.exchange(outputs.length > 0 ? frames : 0, inputs.length > 0 ? frames : 0);
    for (let channel = 0; channel < outputs.length; channel++)
      deinterleave(periods.output, channel, outputs.length, outputs[channel].samples(frames));
  }
}

async function list(): Promise<Devices> {
  const owner = openClient('ombak-devices');
  if (!owner) return NO_DEVICES;
  const device = (flag: number): Device => ({
    driver: 'jack',
    id: 'JACK',
    name: 'JACK',
    system: 'JACK',
    isDefault: true,
    sampleRate: owner.jack.jack_get_sample_rate(owner.client),
    channelCount: physicalPorts(owner, flag).length,
  });
  const devices = { outputs: [device(PortFlag.input)], inputs: [device(PortFlag.output)] };
  owner.jack.jack_client_close(owner.client);
  return devices;
}

export const JACK: Driver = {
  duplex: true,
  list,
  async open(request) {
    // PipeWire takes this as the period that its client would like. jackd sets its own.
    process.env.PIPEWIRE_LATENCY ??= `${request.bufferFrames}/${request.device.sampleRate ?? DEFAULT_SAMPLE_RATE}`;
    const owner = openClient(request.outputChannels > 0 ? 'ombak' : 'ombak-input');
    if (!owner) throw new Error('its server has stopped');
    return new JackStream(owner, request);
  },
};
