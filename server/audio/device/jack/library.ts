// jack/jack.h and jack/types.h. PipeWire has a library of the same name, which `pw-jack` puts in its place.
import koffi from 'koffi';
import { loadLibrary, readPointers, type Library, type Pointer } from '../../native.js';

const SIGNATURES = {
  jack_client_open: ['void *', 'str', 'int', 'void *'],
  jack_client_close: ['int', 'void *'],
  jack_activate: ['int', 'void *'],
  jack_get_sample_rate: ['uint', 'void *'],
  jack_get_buffer_size: ['uint', 'void *'],
  jack_set_process_callback: ['int', 'void *', 'void *', 'void *'],
  jack_set_xrun_callback: ['int', 'void *', 'void *', 'void *'],
  jack_on_shutdown: ['void', 'void *', 'void *', 'void *'],
  jack_port_register: ['void *', 'void *', 'str', 'str', 'ulong', 'ulong'],
  jack_port_set_alias: ['int', 'void *', 'str'],
  jack_port_name: ['str', 'void *'],
  jack_port_get_buffer: ['void *', 'void *', 'uint'],
  jack_get_ports: ['void *', 'void *', 'str', 'str', 'ulong'],
  jack_connect: ['int', 'void *', 'str', 'str'],
  jack_free: ['void', 'void *'],
} as const;

export type Jack = Library<typeof SIGNATURES>;

export const PortFlag = { input: 1, output: 2, physical: 4 } as const;
export const AUDIO_TYPE = '32 bit float mono audio';
const NO_START_SERVER = 1;

export interface JackClient {
  jack: Jack;
  client: Pointer;
}

/** Nothing if JACK is not installed or no server runs. */
export function openClient(name: string): JackClient | undefined {
  const jack = loadLibrary('libjack.so.0', SIGNATURES);
  const client = jack?.jack_client_open(name, NO_START_SERVER, new Int32Array(1));
  return jack && client ? { jack, client } : undefined;
}

/** The names of the sound card's ports, in its own order. Its playback ports are JACK's inputs. */
export function physicalPorts({ jack, client }: JackClient, flag: number): string[] {
  const array = jack.jack_get_ports(client, null, AUDIO_TYPE, flag | PortFlag.physical);
  const names = readPointers(array).map((name) => koffi.decode.string(name));
  if (array) jack.jack_free(array);
  return names;
}
