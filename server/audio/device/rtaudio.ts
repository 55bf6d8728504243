import { createRequire } from 'node:module';
import { OmbakError } from '../../../src/errors.js';
import { defaultFirst, type Device, type Devices } from '../devices.js';
import type { StreamFormat } from '../stream.js';
import { outputChannelsFor, type Driver, type OpenRequest, type Stream } from './driver.js';
import { PeriodPort } from './period-port.js';

/** What is used of audify's `RtAudio`, from its index.d.ts. */
interface RtAudio {
  getApi(): string;
  getDevices(): RtAudioDevice[];
  openStream(
    output: { deviceId: number; nChannels: number } | null,
    input: { deviceId: number; nChannels: number } | null,
    format: number,
    sampleRate: number,
    periodFrames: number,
    name: string,
    onInput: ((period: Uint8Array) => void) | null,
    onPlayed: (() => void) | null,
    flags: number,
  ): number;
  start(): void;
  write(period: Uint8Array): void;
  closeStream(): void;
}

interface RtAudioDevice {
  id: number;
  name: string;
  outputChannels: number;
  inputChannels: number;
  isDefaultOutput: boolean;
  isDefaultInput: boolean;
  sampleRates: number[];
  preferredSampleRate: number;
}

/** RtAudio's number for each of its systems, best first, by the name that it gives them. */
const APIS = {
  rtaudio: { CoreAudio: 1, WASAPI: 7, Jack: 3, Pulse: 4, ALSA: 2 },
  asio: { ASIO: 6 },
} as const;

const FORMAT_FLOAT32 = 0x10;
const SCHEDULE_REALTIME = 0x8;
/** The device's callback does not wait for us, but takes what was queued. This many periods are. */
const PERIODS_AHEAD = 2;

function connect(driver: keyof typeof APIS): RtAudio | undefined {
  let RtAudio: new (api: number) => RtAudio;
  try {
    ({ RtAudio } = createRequire(import.meta.url)('audify'));
  } catch {
    throw new OmbakError(`--backend ${driver} needs the audify package: install it beside ombak with npm`);
  }
  for (const [name, api] of Object.entries(APIS[driver])) {
    // Asked for a system that it was built without, RtAudio gives another.
    const rtAudio = new RtAudio(api);
    if (rtAudio.getApi() === name && rtAudio.getDevices().length > 0) return rtAudio;
  }
  return undefined;
}

class RtAudioStream implements Stream {
  readonly format: StreamFormat;
  private readonly periods: PeriodPort;
  /** Periods that were played and not yet replaced. */
  private owed = 0;

  constructor(
    private readonly rtAudio: RtAudio,
    request: OpenRequest,
  ) {
    const { device, playing } = request;
    const info = rtAudio.getDevices().find(({ id }) => String(id) === device.id) as RtAudioDevice;
    const outputChannels = outputChannelsFor(request.outputChannels, info.outputChannels);
    const inputChannels = Math.min(request.inputChannels, info.inputChannels);
    const wantedRate = request.sampleRate ?? playing?.sampleRate;
    const sampleRate = info.sampleRates.find((rate) => rate === wantedRate) ?? info.preferredSampleRate;
    const periodFrames = rtAudio.openStream(
      outputChannels > 0 ? { deviceId: info.id, nChannels: outputChannels } : null,
      inputChannels > 0 ? { deviceId: info.id, nChannels: inputChannels } : null,
      FORMAT_FLOAT32,
      sampleRate,
      request.bufferFrames,
      outputChannels > 0 ? 'ombak' : 'ombak-input',
      (period) => this.pass(period),
      // With an input, each period is answered when that has come, which is a moment later.
      () => (this.owed++, inputChannels > 0 || this.pass()),
      SCHEDULE_REALTIME,
    );
    const slackFrames = PERIODS_AHEAD * periodFrames;
    this.format = { device, sampleRate, periodFrames, slackFrames, outputChannels, inputChannels };
    this.periods = new PeriodPort(this.format);
  }

  async start(): Promise<string[]> {
    this.periods.prepare();
    if (this.format.outputChannels > 0) for (let count = 0; count < PERIODS_AHEAD; count++) this.write();
    this.rtAudio.start();
    return [];
  }

  async close(): Promise<void> {
    this.rtAudio.closeStream();
  }

  private pass(input?: Uint8Array): void {
    const { periods, format, owed } = this;
    if (input) periods.request.set(input, periods.input.byteOffset);
    // The callback found the queue empty, and played silence.
    if (format.outputChannels > 0 && owed === 0) periods.countDropout();
    periods.exchange(owed > 0 ? format.periodFrames : 0, input ? format.periodFrames : 0);
    if (owed === 0) return;
    this.owed--;
    this.write();
  }

  private write(): void {
    const { periodFrames, outputChannels } = this.format;
    this.rtAudio.write(Buffer.from(this.periods.reply.buffer, 0, 4 * periodFrames * outputChannels));
  }
}

const connections = new Map<keyof typeof APIS, RtAudio | undefined>();

/** RtAudio, through the audify package, which the user installs. */
export function rtAudioDriver(driver: keyof typeof APIS): Driver {
  // A device's number holds only within one instance.
  if (!connections.has(driver)) connections.set(driver, connect(driver));
  const rtAudio = connections.get(driver);
  const devices = (channels: 'outputChannels' | 'inputChannels'): Device[] =>
    defaultFirst(
      (rtAudio?.getDevices() ?? [])
        .filter((info) => info[channels] > 0)
        .map((info) => ({
          driver,
          id: String(info.id),
          name: info.name,
          system: (rtAudio as RtAudio).getApi(),
          isDefault: channels === 'outputChannels' ? info.isDefaultOutput : info.isDefaultInput,
          sampleRate: info.preferredSampleRate,
          channelCount: info[channels],
        })),
    );
  return {
    duplex: true,
    list: async (): Promise<Devices> => ({
      outputs: devices('outputChannels'),
      inputs: devices('inputChannels'),
    }),
    open: async (request) => new RtAudioStream(rtAudio as RtAudio, request),
  };
}
