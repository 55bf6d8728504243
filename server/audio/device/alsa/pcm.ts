import { DEFAULT_SAMPLE_RATE } from '../../audio-options.js';
import type { Direction } from '../../devices.js';
import type { Pointer } from '../../native.js';
import { MAX_PERIOD_FRAMES, type StreamFormat } from '../../stream.js';
import { PERIODS_QUEUED, outputChannelsFor, type OpenRequest } from '../driver.js';
import { ACCESS_RW_INTERLEAVED, FORMAT_FLOAT_LE, OpenMode, PcmStream, check, type Alsa } from './library.js';

/** An input's buffer adds no delay, so it is long enough for any hiccup. */
const INPUT_BUFFER_SECONDS = 0.5;

/** An open ALSA device, and the settings that it still allows. */
export class Pcm {
  readonly handle: Pointer;
  private readonly settings: Uint8Array;

  /** A card that another program holds fails at once, where ALSA would wait for it. */
  constructor(
    readonly alsa: Alsa,
    name: string,
    direction: Direction,
    mode: number = 0,
  ) {
    const handle = new BigUint64Array(1);
    check(alsa.snd_pcm_open(handle, name, PcmStream[direction], mode | OpenMode.nonBlocking));
    this.handle = handle[0];
    this.settings = new Uint8Array(alsa.snd_pcm_hw_params_sizeof());
    check(alsa.snd_pcm_hw_params_any(this.handle, this.settings));
  }

  /** Opens it for interleaved floats. ALSA converts them where it must, and other things only if asked. */
  static openForFloats(alsa: Alsa, name: string, request: OpenRequest): Pcm {
    const direction = request.outputChannels > 0 ? 'output' : 'input';
    const mode =
      (request.sampleRate ? 0 : OpenMode.noAutoResample) |
      (request.outputChannels > 2 || direction === 'input' ? OpenMode.noAutoChannels : 0);
    const direct = new Pcm(alsa, name, direction, mode);
    if (direct.chooseFloats()) return direct;
    direct.close();
    const converted = new Pcm(alsa, `plug:"${name}"`, direction, mode);
    if (!converted.chooseFloats()) throw new Error('it takes no sample format that ALSA can convert to');
    return converted;
  }

  get maxChannels(): number {
    const count = new Uint32Array(1);
    check(this.alsa.snd_pcm_hw_params_get_channels_max(this.settings, count));
    return count[0];
  }

  /** Settles on the nearest that the device has to the request. */
  configure(request: OpenRequest): StreamFormat {
    const { alsa, handle, settings } = this;
    const plays = request.outputChannels > 0;
    const channels = Uint32Array.of(
      plays
        ? outputChannelsFor(request.outputChannels, this.maxChannels)
        : Math.min(request.inputChannels, this.maxChannels),
    );
    check(alsa.snd_pcm_hw_params_set_channels_min(handle, settings, channels));
    check(alsa.snd_pcm_hw_params_set_channels_near(handle, settings, channels));
    const wantedRate = request.sampleRate ?? request.device.sampleRate ?? request.playing?.sampleRate;
    const rate = Uint32Array.of(wantedRate ?? DEFAULT_SAMPLE_RATE);
    check(alsa.snd_pcm_hw_params_set_rate_near(handle, settings, rate, null));
    // These two are C longs, of which the first word is the low one.
    const period = Uint32Array.of(request.bufferFrames, 0);
    check(alsa.snd_pcm_hw_params_set_period_size_near(handle, settings, period, null));
    const queued = PERIODS_QUEUED * period[0];
    const buffer = Uint32Array.of(plays ? queued : Math.max(queued, INPUT_BUFFER_SECONDS * rate[0]), 0);
    check(alsa.snd_pcm_hw_params_set_buffer_size_near(handle, settings, buffer));
    check(alsa.snd_pcm_hw_params(handle, settings));
    check(alsa.snd_pcm_nonblock(handle, 0));
    const periodFrames = Math.min(period[0], MAX_PERIOD_FRAMES);
    return {
      device: request.device,
      sampleRate: rate[0],
      periodFrames,
      slackFrames: buffer[0] - periodFrames,
      outputChannels: plays ? channels[0] : 0,
      inputChannels: plays ? 0 : channels[0],
    };
  }

  close(): void {
    this.alsa.snd_pcm_close(this.handle);
  }

  private chooseFloats(): boolean {
    const { alsa, handle, settings } = this;
    return (
      alsa.snd_pcm_hw_params_set_access(handle, settings, ACCESS_RW_INTERLEAVED) >= 0 &&
      alsa.snd_pcm_hw_params_set_format(handle, settings, FORMAT_FLOAT_LE) >= 0
    );
  }
}
