import type { Audio } from '../../dsp/audio.js';
import { peakOf, peakOfAll } from '../../dsp/peak.js';
import { OmbakError } from '../../errors.js';
import { findOnsetFrame } from './onset.js';
import { findStrikeFrames } from './strikes.js';

const [MIN_SAMPLE_RATE, MAX_SAMPLE_RATE] = [1000, 768_000];
/** Below the last bit of a 24-bit recording. */
const SILENT_PEAK = 1e-8;
/** Float files may pass full scale, but not by 120 dB. */
const ABSURD_PEAK = 1e6;
/** An offset this far below the peak does no harm, and leaving it spares a copy of the recording. */
const HARMLESS_OFFSET = 1e-3;

export interface PreparedRecording {
  /** One or two channels, finite, not silent and free of DC. It starts where the source does. */
  audio: Audio;
  /** On a sample. No track may have a knot before it. */
  onsetSeconds: number;
  /** Where each strike begins, the first at the onset. */
  strikeFrames: number[];
}

/** Checks a recording, folds it to two channels at most, removes DC and finds the strikes. It leaves `source` as it is. */
export function prepare(source: Audio): PreparedRecording {
  check(source);
  const channels = foldToStereo(source.channels).map(withoutOffset);
  const peak = peakOfAll(channels);
  if (peak < SILENT_PEAK) throw new OmbakError('the recording is silent');
  const audio = { sampleRate: source.sampleRate, channels };
  const onset = findOnsetFrame(audio, peak);
  return {
    audio,
    onsetSeconds: onset / audio.sampleRate,
    strikeFrames: findStrikeFrames(audio, onset, peak),
  };
}

function check({ sampleRate, channels }: Audio): void {
  if (!(sampleRate >= MIN_SAMPLE_RATE && sampleRate <= MAX_SAMPLE_RATE))
    throw new OmbakError(
      `the sample rate of ${sampleRate} Hz is not between ${MIN_SAMPLE_RATE} and ${MAX_SAMPLE_RATE} Hz`,
    );
  if (channels.every(({ length }) => length === 0))
    throw new OmbakError('the recording is empty: it has no samples');
  if (channels.some(({ length }) => length !== channels[0].length))
    throw new OmbakError("the recording's channels differ in length");
  for (const samples of channels)
    for (let frame = 0; frame < samples.length; frame++) {
      if (Math.abs(samples[frame]) <= ABSURD_PEAK) continue;
      const fault = Number.isFinite(samples[frame]) ? 'far beyond full scale' : 'that are NaN or infinite';
      const seconds = (frame / sampleRate).toFixed(3);
      throw new OmbakError(`the recording has samples ${fault}, the first at ${seconds} s`);
    }
}

/**
 * Odd channels go left and even ones right, averaged. Unused channels do not count, and one that is out of phase
 * with its side is inverted, so that nothing cancels.
 */
function foldToStereo(channels: Float32Array[]): Float32Array[] {
  if (channels.length <= 2) return channels;
  return [0, 1].map((side) => {
    const members = channels.filter((samples, index) => index % 2 === side && peakOf(samples) > 0);
    const mix = new Float32Array(channels[0].length);
    for (const samples of members) {
      let correlation = 0;
      for (let frame = 0; frame < mix.length; frame++) correlation += mix[frame] * samples[frame];
      const gain = (correlation < 0 ? -1 : 1) / members.length;
      for (let frame = 0; frame < mix.length; frame++) mix[frame] += gain * samples[frame];
    }
    return mix;
  });
}

/** Removes DC. The mean is weighted toward the middle, so that a half cycle at either end does not pass for an offset. */
function withoutOffset(samples: Float32Array): Float32Array {
  let [sum, weights] = [0, 0];
  for (let frame = 0; frame < samples.length; frame++) {
    const weight = ((frame + 1) * (samples.length - frame)) ** 2;
    sum += weight * samples[frame];
    weights += weight;
  }
  const offset = Math.fround(sum / weights);
  if (Math.abs(offset) <= HARMLESS_OFFSET * peakOf(samples)) return samples;
  return samples.map((sample) => sample - offset);
}
