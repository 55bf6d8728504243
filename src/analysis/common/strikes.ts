import type { Audio } from '../../dsp/audio.js';
import { median } from '../../dsp/median.js';
import { peakOf } from '../../dsp/peak.js';
import { predictorWeights } from '../../dsp/predict.js';
import { spectralFlux, type SpectralFlux } from './spectral-flux.js';

/** Blows that are nearer than this count as one strike. */
const LEAST_GAP_SECONDS = 0.05;
/**
 * A strike's spectral flux stands above the median of the AROUND_SECONDS on either side by this many of the deviations
 * of noise: a faint one, and a clear one.
 */
const [FAINT_DEVIATIONS, CLEAR_DEVIATIONS, AROUND_SECONDS] = [3.5, 7, 0.15];
/** A clear strike also brings this share of the power that sounds, and comes within 40 dB of the loudest moment. */
const [CLEAR_SHARE, SOFTEST] = [0.2, 1e-4];
/** It has come into the window this many hops after its flux peaks. */
const SWELL_HOPS = 3;
/** A faint one counts only this near a clear one, in music. After a lone strike it is a rattle or a bounce. */
const PHRASE_SECONDS = 3;
/** The flux peaks when a strike lies no more than this many hops before the window's end. */
const SEARCH_HOPS = 5;
/** The predictor that takes out what rings already: its order, the hops that it learns from, and its depth, 60 dB. */
const [ORDER, LEARNING_HOPS, NOISE_SHARE] = [48, 4, 1e-6];
/** Fewer may be one stroke with its bounces. */
const MUSIC_STRIKES = 6;

/** The frames at which strikes begin, the first being the onset. */
export function findStrikeFrames(audio: Audio, onset: number, peak: number): number[] {
  const { sampleRate, channels } = audio;
  const flux = spectralFlux(audio, onset, peak);
  const { hopFrames } = flux;
  const gapFrames = LEAST_GAP_SECONDS * sampleRate;
  const strikes = [onset];
  for (const hop of strikeHops(flux, sampleRate / hopFrames)) {
    const end = onset + (hop + 1) * hopFrames;
    const frame = strikeStart(audio, end - SEARCH_HOPS * hopFrames, end, LEARNING_HOPS * hopFrames);
    if (frame - strikes.at(-1)! >= gapFrames && channels[0].length - frame >= gapFrames) strikes.push(frame);
  }
  return strikes;
}

export function isMusic(strikeFrames: number[]): boolean {
  return strikeFrames.length >= MUSIC_STRIKES;
}

function strikeHops(flux: SpectralFlux, hopsPerSecond: number): number[] {
  const { risesDb, deviationDb, powers, newPowers } = flux;
  const around = (hop: number, seconds: number): Float32Array => {
    const reach = Math.round(seconds * hopsPerSecond);
    return risesDb.subarray(Math.max(0, hop - reach), hop + reach + 1);
  };
  const standsOut = (hop: number, deviations: number): boolean =>
    risesDb[hop] > deviations * deviationDb + median(around(hop, AROUND_SECONDS));
  const isPeak = (hop: number): boolean =>
    risesDb[hop] > FAINT_DEVIATIONS * deviationDb &&
    risesDb[hop] === peakOf(around(hop, LEAST_GAP_SECONDS / 2)) &&
    standsOut(hop, FAINT_DEVIATIONS);
  const softest = SOFTEST * peakOf(powers);
  const isClear = (hop: number): boolean =>
    standsOut(hop, CLEAR_DEVIATIONS) &&
    newPowers
      .subarray(hop, hop + SWELL_HOPS + 1)
      .some((power, later) => power > Math.max(softest, CLEAR_SHARE * powers[hop + later]));
  const peaks = [...risesDb.keys()].filter(isPeak);
  const clear = peaks.filter(isClear);
  return peaks.filter((hop) => clear.some((other) => Math.abs(other - hop) < PHRASE_SECONDS * hopsPerSecond));
}

/** The frame between `from` and `to` at which the sound stops following from the `learningFrames` before `from`. */
function strikeStart({ channels }: Audio, from: number, to: number, learningFrames: number): number {
  const errors = new Float64Array(to - from);
  for (const samples of channels) {
    const past = new Float64Array(samples.subarray(Math.max(0, from - learningFrames), from));
    const weights = predictorWeights(past, ORDER, NOISE_SHARE);
    for (let frame = from; frame < to; frame++) {
      let error = samples[frame];
      for (let lag = 0; lag < weights.length; lag++) error -= weights[lag] * samples[frame - lag - 1];
      errors[frame - from] += error * error;
    }
  }
  return from + likeliestRise(errors);
}

/** Where squares of Gaussian noise are best divided into two steady levels, the second the louder. */
function likeliestRise(squares: Float64Array): number {
  const total = squares.reduce((sum, square) => sum + square, 0);
  const floor = (NOISE_SHARE * total) / squares.length;
  let [best, leastCost] = [squares.length >> 1, Infinity];
  for (let at = 1, sum = squares[0]; at < squares.length; sum += squares[at++]) {
    const [before, after] = [sum / at + floor, (total - sum) / (squares.length - at) + floor];
    const cost = at * Math.log(before) + (squares.length - at) * Math.log(after);
    if (after > before && cost < leastCost) [best, leastCost] = [at, cost];
  }
  return best;
}
