// pulse/mainloop.h, context.h, introspect.h and stream.h. PipeWire speaks the same protocol.
import koffi from 'koffi';
import { loadLibrary, type Library, type Pointer } from '../../native.js';

const SIGNATURES = {
  pa_mainloop_new: ['void *'],
  pa_mainloop_get_api: ['void *', 'void *'],
  pa_mainloop_prepare: ['int', 'void *', 'int'],
  pa_mainloop_poll: ['int', 'void *'],
  pa_mainloop_dispatch: ['int', 'void *'],
  pa_context_new: ['void *', 'void *', 'str'],
  pa_context_connect: ['int', 'void *', 'str', 'int', 'void *'],
  pa_context_disconnect: ['void', 'void *'],
  pa_context_get_state: ['int', 'void *'],
  pa_context_errno: ['int', 'void *'],
  pa_context_get_server_info: ['void *', 'void *', 'void *', 'void *'],
  pa_context_get_sink_info_list: ['void *', 'void *', 'void *', 'void *'],
  pa_context_get_source_info_list: ['void *', 'void *', 'void *', 'void *'],
  pa_operation_get_state: ['int', 'void *'],
  pa_operation_unref: ['void', 'void *'],
  pa_strerror: ['str', 'int'],
  pa_stream_new: ['void *', 'void *', 'str', 'void *', 'void *'],
  pa_stream_connect_playback: ['int', 'void *', 'str', 'void *', 'int', 'void *', 'void *'],
  pa_stream_connect_record: ['int', 'void *', 'str', 'void *', 'int'],
  pa_stream_get_state: ['int', 'void *'],
  pa_stream_get_buffer_attr: ['void *', 'void *'],
  pa_stream_set_underflow_callback: ['void', 'void *', 'void *', 'void *'],
  pa_stream_writable_size: ['size_t', 'void *'],
  pa_stream_write: ['int', 'void *', 'void *', 'size_t', 'void *', 'int64', 'int'],
  pa_stream_readable_size: ['size_t', 'void *'],
  pa_stream_peek: ['int', 'void *', 'void *', 'void *'],
  pa_stream_drop: ['int', 'void *'],
} as const;

export type Pulse = Library<typeof SIGNATURES>;

export const loadPulse = (): Pulse | undefined => loadLibrary('libpulse.so.0', SIGNATURES);

export const CONTEXT_NO_AUTOSPAWN = 1;
export const ContextState = { ready: 4, failed: 5 } as const;
export const OPERATION_RUNNING = 0;
export const StreamState = { creating: 1, ready: 2 } as const;
export const StreamFlag = {
  noRemixChannels: 0x20,
  dontMove: 0x200,
  adjustLatency: 0x2000,
  earlyRequests: 0x4000,
} as const;
export const SAMPLE_FLOAT32LE = 5;
const MAX_POSITIONS = 32;
/** The slots of a `pa_buffer_attr`, each a number of bytes. */
export const BufferAttribute = { maxlength: 0, tlength: 1, prebuf: 2, minreq: 3, fragsize: 4 } as const;
/** For a slot of it that the server is to choose. */
export const SERVER_CHOOSES = 0xffff_ffff;
export const NO_INDEX = 0xffff_ffff;

const SAMPLE_SPEC = koffi.struct({ format: 'int', rate: 'uint32', channels: 'uint8' });

export interface ServerInfo {
  serverName: string;
  sampleSpec: { rate: number };
  defaultSinkName: string | null;
  defaultSourceName: string | null;
}

const SERVER_INFO = koffi.struct({
  userName: 'str',
  hostName: 'str',
  serverVersion: 'str',
  serverName: 'str',
  sampleSpec: SAMPLE_SPEC,
  defaultSinkName: 'str',
  defaultSourceName: 'str',
});

/** How a `pa_sink_info` and a `pa_source_info` both begin. */
export interface DeviceInfo {
  name: string;
  description: string | null;
  sampleSpec: { rate: number; channels: number };
  channelMap: { positions: Int32Array };
  mute: number;
  /** A sink's monitor, or the sink that a source is the monitor of. */
  monitorIndex: number;
}

const DEVICE_INFO = koffi.struct({
  name: 'str',
  index: 'uint32',
  description: 'str',
  sampleSpec: SAMPLE_SPEC,
  channelMap: koffi.struct({ channels: 'uint8', positions: koffi.array('int', MAX_POSITIONS) }),
  ownerModule: 'uint32',
  volume: koffi.struct({ channels: 'uint8', values: koffi.array('uint32', MAX_POSITIONS) }),
  mute: 'int',
  monitorIndex: 'uint32',
});

export const readServerInfo = (info: Pointer): ServerInfo => koffi.decode(info, SERVER_INFO);
export const readDeviceInfo = (info: Pointer): DeviceInfo => koffi.decode(info, DEVICE_INFO);
