import { OmbakError } from '../../src/errors.js';
import { countOf } from '../terminal.js';
import type { DriverName } from './audio-options.js';

export type Direction = 'output' | 'input';

export interface Device {
  driver: DriverName;
  /** The driver's own name for it. */
  id: string;
  name: string;
  /** Such as PipeWire or Core Audio. */
  system: string;
  /** Whether its driver uses it unless told otherwise. */
  isDefault: boolean;
  /** These are missing where the driver cannot tell. */
  sampleRate?: number;
  channelCount?: number;
  muted?: boolean;
}

export interface Devices {
  outputs: Device[];
  inputs: Device[];
}

export const NO_DEVICES: Devices = { outputs: [], inputs: [] };

/** That package may also crash when it finds no device. */
export const SPEAKER_FAILURE = 'the speaker package cannot open an audio device';

/** A name that can be read, and that also holds the one that the system's own tools show. */
export function deviceName(description: string | null | undefined, id: string): string {
  return !description || description === id ? id : `${description} (${id})`;
}

export function defaultFirst(devices: Device[]): Device[] {
  return devices.toSorted((a, b) => Number(b.isDefault) - Number(a.isDefault));
}

/** What messages call a device. */
export const labelOf = ({ name }: Device): string => (name === 'default' ? 'the default device' : name);

/** Such as `PipeWire, 48000 Hz, 4 channels, its default`. */
export function detailsOf({ system, sampleRate, channelCount, isDefault, muted }: Device): string {
  const channels = channelCount !== undefined && countOf(channelCount, 'channel');
  const details = [
    system,
    sampleRate && `${sampleRate} Hz`,
    channels,
    isDefault && 'its default',
    muted && 'muted',
  ];
  return details.filter(Boolean).join(', ');
}

/** The device with this number (from 1) or name, or else the first whose name contains `wanted`. */
export function matchDevice(devices: Device[], wanted: string): Device | undefined {
  if (/^\d+$/.test(wanted)) return devices[Number(wanted) - 1];
  const text = wanted.toLowerCase();
  return (
    devices.find(({ name, id }) => name.toLowerCase() === text || id.toLowerCase() === text) ??
    devices.find(({ name }) => name.toLowerCase().includes(text))
  );
}

export function noSuchDevice(devices: Device[], wanted: string, direction: Direction): OmbakError {
  const known = devices.map(({ name }, index) => `${index + 1} ${name}`).join(', ');
  return new OmbakError(`there is no audio ${direction} "${wanted}" (found: ${known || 'none'})`);
}
