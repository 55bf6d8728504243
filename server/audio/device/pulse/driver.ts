import { NO_DEVICES, defaultFirst, deviceName, type Device, type Devices } from '../../devices.js';
import type { Driver } from '../driver.js';
import { PulseConnection } from './connection.js';
import { NO_INDEX, type DeviceInfo } from './library.js';
import { PulseStream } from './stream.js';

async function list(): Promise<Devices> {
  const connection = PulseConnection.open();
  if (!connection) return NO_DEVICES;
  const { serverName, sampleSpec, defaultSinkName, defaultSourceName } = connection.server();
  const onPipeWire = serverName.includes('PipeWire');
  const devices = (infos: DeviceInfo[], defaultName: string | null): Device[] =>
    defaultFirst(
      infos.map((info) => ({
        driver: 'pulse',
        id: info.name,
        name: deviceName(info.description, info.name),
        system: onPipeWire ? 'PipeWire' : 'PulseAudio',
        isDefault: info.name === defaultName,
        // PipeWire mixes at one rate, whatever an idle device claims.
        sampleRate: onPipeWire ? sampleSpec.rate : info.sampleSpec.rate,
        channelCount: info.sampleSpec.channels,
        muted: info.mute !== 0,
      })),
    );
  const isMonitor = (source: DeviceInfo): number => Number(source.monitorIndex !== NO_INDEX);
  const sources = connection.sources().sort((a, b) => isMonitor(a) - isMonitor(b));
  const sinks = connection.sinks();
  connection.close();
  return { outputs: devices(sinks, defaultSinkName), inputs: devices(sources, defaultSourceName) };
}

/** PulseAudio, and PipeWire through pipewire-pulse. */
export const PULSE: Driver = {
  duplex: false,
  list,
  async open(request) {
    const connection = PulseConnection.open();
    if (!connection) throw new Error('its server has stopped');
    return new PulseStream(connection, request);
  },
};
