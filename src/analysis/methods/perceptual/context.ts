import { inverseRealFft, nextPowerOfTwo, realFft } from '../../../dsp/fft.js';
import { predict } from '../../../dsp/predict.js';
import { rise } from './fade.js';

// What the band filters see beyond a strike's ends. A partial that starts or stops at once would splash into every
// band, and the next strike would ring back into this one, so the sound is continued by prediction. Any context adds
// up to the recording; it decides how the sound is shared among the bands, and so how it is transposed.

/** How far back the predictor looks: most of a period of the lowest gong. */
const MEMORY_SECONDS = 0.02;
/** A track moves to a later strike's value within this time before it, at most. */
export const RAMP_SECONDS = 0.002;
/** Bands below this ring for longer than a prediction holds. */
const NARROW_HZ = 1000;
/** A strike leaves a frequency as it was if it raises its power by less than this factor. */
const UNTOUCHED = 2;
/** Levels are compared through windows with this much of a fade at each end, and over this many hertz each way. */
const [TAPER_SECONDS, REACH_HZ] = [0.02, 12];
/** A mallet's click lasts this long, and lies above this frequency. */
const [CLICK_SECONDS, CLICK_HZ] = [0.006, 1500];
/** What rang before it is learnt from a span this many times as long. */
const CLICK_SPANS = 5;

/** One channel of a recording, and the frames of one strike in it. */
export interface StrikeSpan {
  samples: Float32Array;
  sampleRate: number;
  start: number;
  end: number;
}

/** The `count` samples that lead up to the first strike. */
export function openingContext(strike: StrikeSpan, count: number): Float64Array {
  return predictBackward(strike, count).reverse();
}

/** The `count` samples that lead up to a later strike. */
export function leadContext(strike: StrikeSpan, count: number): Float64Array {
  const { samples, sampleRate, start } = strike;
  const recorded = excerpt(samples, start - count, count).reverse();
  const lead = predictBackward(strike, count);
  keepUntouched(lead, recorded, untouchedShares(strike, start, count));
  // The tracks' ramps add up to the context, so there it must be the recording.
  const rampFrames = RAMP_SECONDS * sampleRate;
  for (let back = 0; back < Math.min(count, 2 * rampFrames); back++)
    lead[back] += rise(Math.min(1, 2 - back / rampFrames)) * (recorded[back] - lead[back]);
  // Half of a click's energy rings ahead of it and is cut off, which shows once the bands are out of phase. Its mirror
  // image rings as much back in.
  clickOf(strike).forEach((sample, back) => (lead[back] += sample));
  return lead.reverse();
}

/** The `count` samples that follow a strike. */
export function tailContext(strike: StrikeSpan, count: number): Float64Array {
  const { samples, sampleRate, start, end } = strike;
  const tail = continuation(samples.subarray(Math.max(start, end - 2 * count), end), count, sampleRate);
  if (end < samples.length)
    keepUntouched(tail, excerpt(samples, end, count), untouchedShares(strike, end, count));
  return tail;
}

/** The nearest sample first. */
function predictBackward({ samples, sampleRate, start, end }: StrikeSpan, count: number): Float64Array {
  return continuation(samples.slice(start, Math.min(end, start + 2 * count)).reverse(), count, sampleRate);
}

function continuation(past: Float32Array, count: number, sampleRate: number): Float64Array {
  return predict(new Float64Array(past), Math.round(MEMORY_SECONDS * sampleRate), count);
}

/** What is bright and new in a strike's first moment. */
function clickOf({ samples, sampleRate, start }: StrikeSpan): Float64Array {
  const length = Math.ceil(CLICK_SECONDS * sampleRate);
  const pastLength = CLICK_SPANS * length;
  const span = tapered(excerpt(samples, start - pastLength, pastLength + 2 * length), length);
  const size = nextPowerOfTwo(span.length);
  const highPass = Float64Array.from({ length: size / 2 + 1 }, (_, bin) =>
    rise(Math.max(0, Math.min(1, (bin * sampleRate) / size / CLICK_HZ - 0.5))),
  );
  const bright = filtered(span, highPass);
  return predict(bright.subarray(0, pastLength), length, length).map(
    (ringing, at) => (bright[pastLength + at] - ringing) * rise(Math.min(1, 2 - (2 * at) / length)),
  );
}

/**
 * For each bin, how far the strike at `frame` leaves the low notes as they were, from 0 to 1. There the recording is
 * its own best continuation: a gong rings on evenly under fast strokes.
 */
function untouchedShares({ samples, sampleRate }: StrikeSpan, frame: number, count: number): Float64Array {
  const size = nextPowerOfTwo(1.5 * count);
  const binHz = sampleRate / size;
  const reach = Math.round(REACH_HZ / binHz);
  const [before, after] = [frame - count, frame].map((from) =>
    realFft(tapered(excerpt(samples, from, count), TAPER_SECONDS * sampleRate), size),
  );
  const shares = new Float64Array(size / 2 + 1);
  for (let bin = 0; bin < Math.min(shares.length, (2 * NARROW_HZ) / binHz); bin++) {
    const [was, is] = [before, after].map((spectrum) =>
      spectrum
        .subarray(2 * Math.max(0, bin - reach), 2 * (bin + reach + 1))
        .reduce((sum, part) => sum + part * part, 0),
    );
    shares[bin] = rise(Math.min(1, 2 - (bin * binHz) / NARROW_HZ)) * Math.min(1, (UNTOUCHED * was) / is || 0);
  }
  return shares;
}

/** Moves a prediction toward the recording by the share for each bin, in place. Both run away from the strike's end. */
function keepUntouched(predicted: Float64Array, recorded: Float64Array, shares: Float64Array): void {
  const errors = new Float64Array(recorded.length);
  for (let at = 0; at < errors.length; at++) errors[at] = recorded[at] - predicted[at];
  const fadeFrames = errors.length / 4;
  for (let at = 0; at < fadeFrames; at++) errors[errors.length - 1 - at] *= rise(at / fadeFrames);
  const kept = filtered(errors, shares);
  for (let at = 0; at < kept.length; at++) predicted[at] += kept[at];
}

/** Through the zero-phase filter that has these gains from 0 Hz to half the sample rate. */
function filtered(samples: Float64Array, gains: Float64Array): Float64Array {
  const spectrum = realFft(samples, 2 * (gains.length - 1));
  for (let at = 0; at < spectrum.length; at++) spectrum[at] *= gains[at >> 1];
  return inverseRealFft(spectrum).subarray(0, samples.length);
}

/** In place. */
function tapered(samples: Float64Array, fadeFrames: number): Float64Array {
  for (let at = 0; at < fadeFrames; at++) {
    samples[at] *= rise(at / fadeFrames);
    samples[samples.length - 1 - at] *= rise(at / fadeFrames);
  }
  return samples;
}

/** Silent beyond the recording's ends. */
function excerpt(samples: Float32Array, from: number, count: number): Float64Array {
  const part = new Float64Array(count);
  part.set(samples.subarray(Math.max(0, from), from + count), Math.max(0, -from));
  return part;
}
