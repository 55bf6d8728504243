import { OmbakError } from '../../../src/errors.js';
import type { Backend, DriverName } from '../audio-options.js';
import { matchDevice, noSuchDevice, type Device, type Devices, type Direction } from '../devices.js';
import type { DeviceChoice } from '../stream.js';
import type { Driver } from './driver.js';

/** Each loads its library only when it is wanted. */
export const LOAD_DRIVER: Record<DriverName, () => Promise<Driver>> = {
  jack: async () => (await import('./jack/driver.js')).JACK,
  pulse: async () => (await import('./pulse/driver.js')).PULSE,
  pipewire: async () => (await import('./pipewire.js')).PIPEWIRE,
  alsa: async () => (await import('./alsa/driver.js')).ALSA,
  cpal: async () => (await import('./cpal/driver.js')).CPAL,
  rtaudio: async () => (await import('./rtaudio.js')).rtAudioDriver('rtaudio'),
  asio: async () => (await import('./rtaudio.js')).rtAudioDriver('asio'),
  speaker: async () => (await import('./speaker.js')).SPEAKER,
};

/** A driver is passed over when this other one has devices, since it would only lead to the same by a longer way. */
const HIDDEN_BY: Partial<Record<DriverName, DriverName>> = { pipewire: 'pulse', alsa: 'jack' };

/** The drivers of a back end, best first. */
function driversOf(backend: Backend): DriverName[] {
  if (backend !== 'auto' && backend !== 'device' && backend !== 'null') return [backend];
  return process.platform === 'linux' ? ['jack', 'pulse', 'pipewire', 'alsa'] : ['cpal'];
}

/** The devices of a back end's drivers. It stops at the first driver after which they are `enough`. */
export async function findDevices(
  backend: Backend,
  enough: (devices: Devices) => boolean = () => false,
): Promise<Devices> {
  const found: Devices = { outputs: [], inputs: [] };
  for (const name of driversOf(backend)) {
    if ([...found.outputs, ...found.inputs].some(({ driver }) => driver === HIDDEN_BY[name])) continue;
    const { outputs, inputs } = await (await LOAD_DRIVER[name]()).list();
    found.outputs.push(...outputs);
    found.inputs.push(...inputs);
    if (enough(found)) break;
  }
  return found;
}

function pick(devices: Device[], choice: DeviceChoice | undefined): Device | undefined {
  if (typeof choice === 'object') return devices.find(({ name }) => name === choice.name);
  return choice === undefined ? devices.find(({ isDefault }) => isDefault) : matchDevice(devices, choice);
}

export async function chooseDevice(
  backend: Backend,
  direction: Direction,
  choice: DeviceChoice | undefined,
): Promise<Device> {
  const key = direction === 'output' ? 'outputs' : 'inputs';
  // A part of one name may be the whole of another, so a user's choice is made among all of them.
  const enough = (found: Devices): boolean => typeof choice !== 'string' && !!pick(found[key], choice);
  const devices = (await findDevices(backend, enough))[key];
  const wanted = typeof choice === 'object' ? choice.id || undefined : choice;
  const lastDriver = await LOAD_DRIVER[driversOf(backend).at(-1) as DriverName]();
  const device = pick(devices, choice) ?? lastDriver.unlisted?.(wanted);
  if (device) return device;
  if (wanted !== undefined) throw noSuchDevice(devices, wanted, direction);
  if (devices.length === 0)
    throw new OmbakError(`no audio ${direction === 'output' ? 'device' : 'input'} was found`);
  const flag = direction === 'output' ? '--device' : '--input';
  throw new OmbakError(
    `the default audio ${direction} does not open; choose one of \`ombak devices\` with ${flag}`,
  );
}
