import { NO_DEVICES, deviceName, type Device, type Devices, type Direction } from '../../devices.js';
import { readPointers } from '../../native.js';
import type { Driver } from '../driver.js';
import { alsa, check, type Alsa } from './library.js';
import { Pcm } from './pcm.js';
import { AlsaStream } from './stream.js';

/** ALSA lists each card in a dozen ways. These two are enough: through its mixer, and directly. */
const CARD = /^(sysdefault|plughw):/;
/** Filters that are listed as if they were devices. */
const NO_DEVICE = /^(null|lavrate|samplerate|speexrate|speex|upmix|vdownmix|sysdefault)$/;

const deviceOf = (id: string, description?: string): Device => ({
  driver: 'alsa',
  id,
  name: deviceName(description, id),
  system: 'ALSA',
  isDefault: id === 'default',
});

/** The default comes first, and is tried even if ALSA does not list it. */
function hintedDevices(library: Alsa): Device[] {
  const array = new BigUint64Array(1);
  check(library.snd_device_name_hint(-1, 'pcm', array));
  const devices = readPointers(array[0]).flatMap((hint) => {
    const id = library.snd_device_name_get_hint(hint, 'NAME') ?? 'null';
    if (CARD.test(id)) return deviceOf(id, library.snd_device_name_get_hint(hint, 'DESC')?.split('\n')[0]);
    return id === 'default' || id.includes(':') || NO_DEVICE.test(id) ? [] : deviceOf(id);
  });
  library.snd_device_name_free_hint(array[0]);
  return [deviceOf('default'), ...devices];
}

export function opens(library: Alsa, id: string, direction: Direction): boolean {
  try {
    new Pcm(library, id, direction).close();
    return true;
  } catch {
    return false;
  }
}

async function list(): Promise<Devices> {
  const library = alsa;
  if (!library) return NO_DEVICES;
  const devices = hintedDevices(library);
  return {
    outputs: devices.filter(({ id }) => opens(library, id, 'output')),
    inputs: devices.filter(({ id }) => opens(library, id, 'input')),
  };
}

export const ALSA: Driver = {
  duplex: false,
  list,
  unlisted: (name) => (alsa && name && /^\w+:/.test(name) ? deviceOf(name) : undefined),
  open: async (request) =>
    new AlsaStream(Pcm.openForFloats(alsa as Alsa, request.device.id, request), request),
};
