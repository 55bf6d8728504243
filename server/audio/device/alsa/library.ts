// alsa/pcm.h and alsa/control.h.
import { loadLibrary, type Library } from '../../native.js';

const SIGNATURES = {
  snd_strerror: ['str', 'int'],
  snd_device_name_hint: ['int', 'int', 'str', 'void *'],
  snd_device_name_get_hint: ['str', 'void *', 'str'],
  snd_device_name_free_hint: ['int', 'void *'],
  snd_pcm_open: ['int', 'void *', 'str', 'int', 'int'],
  snd_pcm_close: ['int', 'void *'],
  snd_pcm_nonblock: ['int', 'void *', 'int'],
  snd_pcm_hw_params_sizeof: ['size_t'],
  snd_pcm_hw_params_any: ['int', 'void *', 'void *'],
  snd_pcm_hw_params_set_access: ['int', 'void *', 'void *', 'int'],
  snd_pcm_hw_params_set_format: ['int', 'void *', 'void *', 'int'],
  snd_pcm_hw_params_get_channels_max: ['int', 'void *', 'void *'],
  snd_pcm_hw_params_set_channels_min: ['int', 'void *', 'void *', 'void *'],
  snd_pcm_hw_params_set_channels_near: ['int', 'void *', 'void *', 'void *'],
  snd_pcm_hw_params_set_rate_near: ['int', 'void *', 'void *', 'void *', 'void *'],
  snd_pcm_hw_params_set_period_size_near: ['int', 'void *', 'void *', 'void *', 'void *'],
  snd_pcm_hw_params_set_buffer_size_near: ['int', 'void *', 'void *', 'void *'],
  snd_pcm_hw_params: ['int', 'void *', 'void *'],
  snd_pcm_start: ['int', 'void *'],
  snd_pcm_recover: ['int', 'void *', 'int', 'int'],
  snd_pcm_wait: ['int', 'void *', 'int'],
  snd_pcm_avail_update: ['long', 'void *'],
  snd_pcm_writei: ['long', 'void *', 'void *', 'ulong'],
  snd_pcm_readi: ['long', 'void *', 'void *', 'ulong'],
} as const;

export type Alsa = Library<typeof SIGNATURES>;

export const alsa: Alsa | undefined = loadLibrary('libasound.so.2', SIGNATURES);

export const PcmStream = { output: 0, input: 1 } as const;
export const OpenMode = { nonBlocking: 1, noAutoResample: 0x1_0000, noAutoChannels: 0x2_0000 } as const;
export const ACCESS_RW_INTERLEAVED = 3;
export const FORMAT_FLOAT_LE = 14;

/** Passes a result on, or throws the error that it stands for. */
export function check(result: number): number {
  if (result < 0) throw new Error(alsa?.snd_strerror(result)?.toLowerCase());
  return result;
}
