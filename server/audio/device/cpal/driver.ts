import { once } from 'node:events';
import { AudioContext, AudioWorkletNode, mediaDevices } from 'node-web-audio-api';
import { nextPowerOfTwo } from '../../../../src/dsp/fft.js';
import { DEFAULT_SAMPLE_RATE } from '../../audio-options.js';
import type { Device, Devices } from '../../devices.js';
import { QUANTUM_FRAMES } from '../../ring.js';
import type { StreamFormat } from '../../stream.js';
import { outputChannelsFor, type Driver, type OpenRequest, type Stream } from '../driver.js';

const SYSTEMS: Partial<Record<NodeJS.Platform, string>> = { darwin: 'Core Audio', win32: 'WASAPI' };
/** Windows asks for 10 ms at a time, whatever the buffer. */
const WINDOWS_SLACK_SECONDS = 0.02;
/** The library queues three of the input's periods and drops the rest, so they must be long. */
const INPUT_LATENCY_SECONDS = 0.08;

// The package uses this one function of Node 22.
Object.assign(Promise, {
  withResolvers() {
    const resolvers = {};
    const promise = new Promise((resolve, reject) => Object.assign(resolvers, { resolve, reject }));
    return { promise, ...resolvers };
  },
});

async function list(): Promise<Devices> {
  const found = await mediaDevices.enumerateDevices();
  const device = (id: string, name: string): Device => ({
    driver: 'cpal',
    id,
    name,
    system: SYSTEMS[process.platform] ?? 'cpal',
    isDefault: id === '',
  });
  const ofKind = (wanted: MediaDeviceKind): Device[] =>
    found.filter(({ kind }) => kind === wanted).map(({ deviceId, label }) => device(deviceId, label));
  // The library does not say which is the default, but opens it for an empty id.
  const byDefault = (others: Device[]): Device[] => (others.length > 0 ? [device('', 'default')] : []);
  const [outputs, inputs] = [ofKind('audiooutput'), ofKind('audioinput')];
  return { outputs: [...byDefault(outputs), ...outputs], inputs: [...inputs, ...byDefault(inputs)] };
}

/** The library rounds its hint up to a power of two frames, so this aims at the middle of that octave. */
function openContext(sinkId: unknown, periodFrames: number, sampleRate: number | undefined): AudioContext {
  const latencyHint = (0.75 * periodFrames) / (sampleRate ?? DEFAULT_SAMPLE_RATE);
  return new AudioContext({ sinkId, sampleRate, latencyHint } as AudioContextOptions);
}

/**
 * An input is read through a silent output, and is set to that output's rate. So it takes the device and the rate that
 * are playing already, and changes neither.
 */
function openInputContext({ playing }: OpenRequest, periodFrames: number): AudioContext {
  try {
    return openContext(
      playing?.device.driver === 'cpal' ? playing.device.id : '',
      periodFrames,
      playing?.sampleRate,
    );
  } catch {
    return openContext({ type: 'none' }, periodFrames, playing?.sampleRate);
  }
}

async function open(request: OpenRequest): Promise<Stream> {
  const { device, inputChannels } = request;
  const bufferFrames = nextPowerOfTwo(request.bufferFrames);
  const periodFrames = Math.max(QUANTUM_FRAMES, bufferFrames);
  const context =
    inputChannels > 0
      ? openInputContext(request, periodFrames)
      : openContext(device.id, bufferFrames, request.sampleRate);
  const { sampleRate, destination } = context;
  const outputChannels = outputChannelsFor(request.outputChannels, destination.maxChannelCount);
  if (outputChannels > 2) {
    destination.channelCount = outputChannels;
    destination.channelInterpretation = 'discrete';
  }
  const slackFrames = Math.max(
    periodFrames,
    process.platform === 'win32' ? WINDOWS_SLACK_SECONDS * sampleRate : 0,
  );
  const format: StreamFormat = {
    device,
    sampleRate,
    periodFrames,
    slackFrames,
    outputChannels,
    inputChannels,
  };
  const constraints = {
    sampleRate,
    latency: INPUT_LATENCY_SECONDS,
    ...(device.id && { deviceId: device.id }),
  };
  const microphone = inputChannels > 0 ? await mediaDevices.getUserMedia({ audio: constraints }) : undefined;
  await context.audioWorklet.addModule(new URL('./worklet.js', import.meta.url).href);

  async function start(): Promise<string[]> {
    const node = new AudioWorkletNode(context, 'ombak', {
      outputChannelCount: [Math.max(1, outputChannels)],
      channelCount: Math.max(1, inputChannels),
      channelCountMode: 'explicit',
      channelInterpretation: 'discrete',
      processorOptions: format,
    });
    if (microphone) context.createMediaStreamSource(microphone).connect(node);
    node.connect(destination);
    void once(node, 'processorerror').then(request.onLost);
    return [];
  }
  return { format, start, close: () => context.close() };
}

/** cpal, through node-web-audio-api: Core Audio on macOS, and WASAPI on Windows. */
export const CPAL: Driver = { duplex: false, list, open };
