import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { NO_DEVICES, defaultFirst, deviceName, type Device, type Devices } from '../devices.js';
import { opens } from './alsa/driver.js';
import { alsa, type Alsa } from './alsa/library.js';
import { Pcm } from './alsa/pcm.js';
import { AlsaStream } from './alsa/stream.js';
import { outputChannelsFor, type Driver } from './driver.js';

/** What is read of an object that `pw-dump` prints. */
interface DumpedObject {
  info?: { props?: Record<string, unknown>; params?: { EnumFormat?: { channels?: unknown }[] } };
  metadata?: { key: string; value: unknown }[];
}

const DUMP_TIMEOUT_MS = 5000;

async function dump(): Promise<DumpedObject[]> {
  try {
    const { stdout } = await promisify(execFile)('pw-dump', { timeout: DUMP_TIMEOUT_MS, maxBuffer: 2 ** 26 });
    // Objects that changed meanwhile follow in further arrays.
    return JSON.parse(stdout.split(/(?<=^\])/m)[0]) as DumpedObject[];
  } catch {
    return [];
  }
}

function setting(objects: DumpedObject[], name: string): unknown {
  return objects.flatMap(({ metadata }) => metadata ?? []).find(({ key }) => key === name)?.value;
}

/** The first of these that is set. */
function clockSetting(objects: DumpedObject[], ...names: string[]): number | undefined {
  return names.map((name) => Number(setting(objects, `clock.${name}`))).find(Boolean);
}

/** The name under which ALSA has PipeWire's plug-in. */
const plugIn = (library: Alsa): string | undefined =>
  ['pipewire', 'default'].find((id) => opens(library, id, 'output'));

async function list(): Promise<Devices> {
  const objects = await dump();
  if (objects.length === 0 || !alsa || !plugIn(alsa)) return NO_DEVICES;
  const sampleRate = clockSetting(objects, 'force-rate', 'rate');
  const devices = (mediaClass: string, defaultKey: string): Device[] => {
    const nodes = objects.filter(({ info }) => String(info?.props?.['media.class']).startsWith(mediaClass));
    const defaultName = (setting(objects, defaultKey) as { name?: string } | undefined)?.name;
    return defaultFirst(
      nodes.map(({ info }) => {
        const id = String(info?.props?.['node.name']);
        return {
          driver: 'pipewire',
          id,
          name: deviceName(info?.props?.['node.description'] as string | undefined, id),
          system: 'PipeWire',
          isDefault: id === defaultName,
          sampleRate,
          channelCount: Number(info?.params?.EnumFormat?.[0]?.channels) || undefined,
        };
      }),
    );
  };
  return {
    outputs: devices('Audio/Sink', 'default.audio.sink'),
    inputs: devices('Audio/Source', 'default.audio.source'),
  };
}

/** PipeWire where pipewire-pulse does not run: its own tool lists the devices, and its ALSA plug-in plays on them. */
export const PIPEWIRE: Driver = {
  duplex: false,
  list,
  async open(request) {
    const { device, named } = request;
    // The plug-in would take any number of channels, and mix them into those that there are.
    outputChannelsFor(request.outputChannels, device.channelCount);
    if (named) process.env.PIPEWIRE_NODE = device.id;
    const stays = `node.dont-reconnect = ${named}`;
    process.env.PIPEWIRE_PROPS ??= `{ application.name = Ombak, node.name = Ombak, stream.dont-remix = true, ${stays} }`;
    // With a buffer shorter than PipeWire's own period, the plug-in never plays.
    const leastFrames = clockSetting(await dump(), 'force-quantum', 'min-quantum') ?? 0;
    const fitted = { ...request, bufferFrames: Math.max(request.bufferFrames, leastFrames) };
    const library = alsa as Alsa;
    return new AlsaStream(Pcm.openForFloats(library, plugIn(library) ?? 'pipewire', fitted), fitted);
  },
};
