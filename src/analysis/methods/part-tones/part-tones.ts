import { barkToHz, hzToBark } from '../../../dsp/auditory.js';

// What the FTT and EESA share: spectra on the Bark scale, and the part-tones that are their maxima.

const HIGHEST_HZ = 20_000;

/** One moment of a filter bank's output. Its arrays are reused for later moments. */
export interface AuditorySpectrum {
  seconds: number;
  /** The place of each filter, evenly spaced. */
  barks: Float64Array;
  /** How long ago the sound that each filter shows took place. */
  delaysSeconds: Float64Array;
  /** Each filter's smoothed squared amplitude, averaged over the channels. */
  power: Float32Array;
  /** For each channel, its own power, and each filter's complex output, interleaved. */
  channels: { power: Float32Array; outputs: Float32Array }[];
}

/** One point of the part-tone time pattern (Heinbach's Teiltonzeitmuster). */
export interface PartTone {
  /** In the source's time: the filter's delay is taken off. */
  seconds: number;
  bark: number;
  frequencyHz: number;
  /** The RMS over the channels. */
  amplitude: number;
  /** The filter at whose place it peaks. */
  filter: number;
}

/** Filters every `spacingBark`, from the lowest gong to the end of hearing or of the sample rate. */
export function filterBarks(spacingBark: number, sampleRate: number): Float64Array {
  const length = Math.floor(hzToBark(Math.min(HIGHEST_HZ, 0.49 * sampleRate)) / spacingBark);
  return Float64Array.from({ length }, (_, filter) => (filter + 1) * spacingBark);
}

/** Holds a run of spectra, which a bank fills filter by filter at `frame * barks.length + filter`. */
export class SpectrumBlock {
  readonly channels: AuditorySpectrum['channels'];
  private readonly power: Float32Array;

  constructor(
    private readonly barks: Float64Array,
    channelCount: number,
    frameCount: number,
    private readonly delaysSeconds: Float64Array = new Float64Array(barks.length),
  ) {
    this.power = new Float32Array(barks.length);
    this.channels = Array.from({ length: channelCount }, () => ({
      power: new Float32Array(frameCount * barks.length),
      outputs: new Float32Array(2 * frameCount * barks.length),
    }));
  }

  spectrum(frame: number, seconds: number): AuditorySpectrum {
    const { barks, delaysSeconds, power } = this;
    const [from, to] = [frame * barks.length, (frame + 1) * barks.length];
    power.fill(0);
    const channels = this.channels.map((channel) => {
      for (let at = from; at < to; at++) power[at - from] += channel.power[at] / this.channels.length;
      return { power: channel.power.subarray(from, to), outputs: channel.outputs.subarray(2 * from, 2 * to) };
    });
    return { seconds, barks, delaysSeconds, power, channels };
  }
}

/** The filters whose power stands at least `prominenceDb` above the valley on each side, lowest first. */
export function findMaxima(power: Float32Array, prominenceDb: number): number[] {
  const ratio = 10 ** (prominenceDb / 10);
  const maxima: number[] = [];
  let rising = false;
  let turn = 0;
  for (let filter = 1; filter < power.length; filter++) {
    if (rising ? power[filter] > power[turn] : power[filter] < power[turn]) turn = filter;
    else if (rising ? power[filter] * ratio < power[turn] : power[filter] > power[turn] * ratio) {
      if (rising) maxima.push(turn);
      rising = !rising;
      turn = filter;
    }
  }
  return maxima;
}

/** The vertex of the parabola through values at −1, 0 and 1. */
export function vertex(below: number, middle: number, above: number): { offset: number; value: number } {
  const offset = (0.5 * (below - above)) / (below - 2 * middle + above) || 0;
  return { offset, value: middle + 0.25 * (above - below) * offset };
}

export function partTone(
  spectrum: AuditorySpectrum,
  filter: number,
  offset: number,
  amplitude: number,
): PartTone {
  const { seconds, barks, delaysSeconds } = spectrum;
  const bark = barks[filter] + offset * (barks[1] - barks[0]);
  return {
    seconds: seconds - delaysSeconds[filter],
    bark,
    frequencyHz: tabulatedHz(bark),
    amplitude,
    filter,
  };
}

const STEPS_PER_BARK = 200;
const tableHz: Float64Array = new Float64Array(26 * STEPS_PER_BARK);

/** `barkToHz` within 0.02 cent, and fast enough for every maximum of every spectrum. */
function tabulatedHz(bark: number): number {
  const step = Math.floor(bark * STEPS_PER_BARK);
  const fromHz = (tableHz[step] ||= barkToHz(step / STEPS_PER_BARK));
  const toHz = (tableHz[step + 1] ||= barkToHz((step + 1) / STEPS_PER_BARK));
  return fromHz + (toHz - fromHz) * (bark * STEPS_PER_BARK - step);
}
