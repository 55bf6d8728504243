import type { StreamFormat } from '../../stream.js';
import { TURN_TIMEOUT_MS, repeat, type OpenRequest, type Stream } from '../driver.js';
import { PeriodPort } from '../period-port.js';
import { check } from './library.js';
import type { Pcm } from './pcm.js';

/** A plug-in may wake us before it has a period, and for ever once its server has gone. */
const EMPTY_WAKE_PAUSE_MS = 1;
const NEVER: Int32Array = new Int32Array(new SharedArrayBuffer(4));

/** Plays or records, a period at a time. */
export class AlsaStream implements Stream {
  readonly format: StreamFormat;
  private readonly periods: PeriodPort;
  private waited = false;
  private stop?: () => void;

  constructor(
    private readonly pcm: Pcm,
    private readonly request: OpenRequest,
  ) {
    this.format = pcm.configure(request);
    this.periods = new PeriodPort(this.format);
  }

  async start(): Promise<string[]> {
    this.periods.prepare();
    this.begin();
    this.stop = repeat(() => this.turn(), this.request.onLost);
    return [];
  }

  async close(): Promise<void> {
    this.stop?.();
    this.pcm.close();
  }

  /** An output starts by itself, once its buffer has been filled with silence. */
  private begin(): void {
    const { alsa, handle } = this.pcm;
    const { outputChannels, slackFrames, periodFrames } = this.format;
    const frames = slackFrames + periodFrames;
    check(
      outputChannels > 0
        ? alsa.snd_pcm_writei(handle, new Float32Array(frames * outputChannels), frames)
        : alsa.snd_pcm_start(handle),
    );
  }

  private turn(): void {
    const { alsa, handle } = this.pcm;
    let result = alsa.snd_pcm_avail_update(handle);
    if (result >= this.format.periodFrames) result = this.transfer();
    else if (result >= 0) result = this.wait();
    if (result >= 0) return;
    // Only an underrun, an overrun or the computer's sleep can be recovered from.
    check(alsa.snd_pcm_recover(handle, result, 1));
    this.periods.countDropout();
    this.begin();
  }

  private wait(): number {
    if (this.waited) Atomics.wait(NEVER, 0, 0, EMPTY_WAKE_PAUSE_MS);
    this.waited = true;
    return this.pcm.alsa.snd_pcm_wait(this.pcm.handle, TURN_TIMEOUT_MS);
  }

  private transfer(): number {
    const { alsa, handle } = this.pcm;
    const { periods, format } = this;
    this.waited = false;
    if (format.outputChannels > 0) {
      periods.exchange(format.periodFrames, 0);
      return alsa.snd_pcm_writei(handle, periods.output, format.periodFrames);
    }
    const frames = alsa.snd_pcm_readi(handle, periods.input, format.periodFrames);
    if (frames > 0) periods.exchange(0, frames);
    return frames;
  }
}
