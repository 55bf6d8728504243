import { prepare } from '../../src/analysis/common/prepare.js';
import type { Audio } from '../../src/dsp/audio.js';
import { peakOf } from '../../src/dsp/peak.js';
import type { Clip } from './clip.js';
import { energyOf } from './measures/sums.js';

/** The silence before an excerpt's first strike, in which a pre-echo shows. */
export const LEAD_SECONDS = 0.1;
export const EXCERPT_SECONDS = 5;
const FADE_SECONDS = 0.05;
/** Leaves room for a transposition to peak higher without clipping. */
const PEAK = 0.5;
/** A file whose strike comes sooner than this is taken as its maker cut it. */
const LATE_ONSET_SECONDS = 0.03;
/** A mono mix that keeps less of the louder channel's energy has cancelled. */
const CANCELLED = 0.01;

/** What is measured of a recording: its first seconds from the first strike on, in mono. Silence is refused. */
export function excerptOf(recording: Audio): Clip {
  const { sampleRate } = recording;
  const { onsetSeconds } = prepare(recording);
  const start = onsetSeconds > LATE_ONSET_SECONDS ? Math.round(onsetSeconds * sampleRate) : 0;
  const end = start + Math.round(EXCERPT_SECONDS * sampleRate);
  return framed({ sampleRate, samples: monoOf(recording.channels.map((all) => all.subarray(start, end))) });
}

/** At the standard level, with the lead before it and a fade at its end. */
export function framed({ sampleRate, samples }: Clip): Clip {
  const leadFrames = Math.round(LEAD_SECONDS * sampleRate);
  const fadeFrames = Math.floor(Math.min(FADE_SECONDS * sampleRate, samples.length / 4));
  const gain = PEAK / peakOf(samples);
  const result = new Float32Array(leadFrames + samples.length);
  result.set(
    samples.map((sample) => gain * sample),
    leadFrames,
  );
  for (let left = 0; left < fadeFrames; left++) result[result.length - 1 - left] *= left / fadeFrames;
  return { sampleRate, samples: result };
}

function monoOf(channels: Float32Array[]): Float32Array {
  const mix = channels[0].map(
    (_, frame) => channels.reduce((sum, samples) => sum + samples[frame], 0) / channels.length,
  );
  const [loudest] = channels.toSorted((a, b) => energyOf(b) - energyOf(a));
  return energyOf(mix) < CANCELLED * energyOf(loudest) ? loudest : mix;
}
