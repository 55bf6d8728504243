import { expect } from 'vitest';
import { Engine } from '../../src/engine/engine.js';
import { renderSound } from '../../src/engine/render-sound.js';
import { Renderer } from '../../src/engine/renderer.js';
import { addTrack } from '../../src/sound/synthesize.js';
import { amplitudeAt, cents, decibels, strongestHz } from '../support/measure.js';

export const RATE = 48_000;

/** A partial that decays by `decay` nepers a second, with a twin `beatHz` above it of relative size `twin`. */
export function partial(hz, amplitude, options = {}) {
  const { seconds = 2, onset = 0, decay = 0, beatHz = 0, twin = 0, right, excessDb, rise = 0.005 } = options;
  const spacing = beatHz ? 0.004 : 0.02;
  const times = [0];
  for (let time = rise; time < seconds - onset - 1e-6; time += spacing) times.push(time);
  times.push(seconds - onset);
  const envelope = Float32Array.from(
    times.flatMap((time, knot) => {
      const level = knot === 0 ? 0 : amplitude * Math.exp(-decay * time);
      const angle = 2 * Math.PI * beatHz * time;
      return [level * (1 + twin * Math.cos(angle)), level * twin * Math.sin(angle)];
    }),
  );
  const levelDb = 20 * Math.log10(amplitude);
  return {
    timesSeconds: Float64Array.from(times, (time) => onset + time),
    carrierHz: Float32Array.of(hz),
    envelopes: right === undefined ? [envelope] : [envelope, envelope.map((value) => right * value)],
    frequencyHz: hz,
    levelDb,
    excessDb: excessDb ?? levelDb,
  };
}

export function soundOf(tracks, { seconds = 2, onset = 0, sampleRate = RATE, noise = undefined } = {}) {
  return {
    method: 'test',
    sampleRate,
    channelCount: tracks[0]?.envelopes.length ?? noise.levels.length,
    frameCount: Math.round(seconds * sampleRate),
    onsetSeconds: onset,
    pitchHz: tracks[0]?.frequencyHz ?? 1000,
    tracks,
    noise,
  };
}

/** A sound from [hz, amplitude, options?] rows that share `options`. */
export const tones = (rows, options = {}) =>
  soundOf(
    rows.map(([hz, amplitude, own]) => partial(hz, amplitude, { ...options, ...own })),
    options,
  );

/** Noise of one RMS level in each band, from the onset to `until`. */
export function steadyNoise(edgesHz, level, { onset = 0, until = 2, channels = 1 } = {}) {
  const levels = new Float32Array(2 * (edgesHz.length - 1)).fill(level);
  return {
    edgesHz: Float32Array.from(edgesHz),
    timesSeconds: Float64Array.of(onset, until),
    levels: Array(channels).fill(levels),
  };
}

/** The definition of a sound's tracks, in float64. */
export function reference(sound, channel = 0) {
  const output = new Float64Array(sound.frameCount);
  for (const track of sound.tracks) addTrack(track, channel, sound.sampleRate, output);
  return output;
}

/** An engine with a renderer in this thread. `run` renders the next seconds and returns the channels. */
export function makeEngine(options = {}) {
  const engine = new Engine({ sampleRate: RATE, limiter: false, voices: 16, ...options });
  const renderer = new Renderer(engine.share);
  const run = (seconds) => {
    const frames = Math.round(seconds * engine.sampleRate);
    const channels = Array.from({ length: engine.channelCount }, () => new Float32Array(frames));
    renderer.render(channels, frames);
    return channels;
  };
  const play = (sound, strike = {}) => engine.play({ sound: engine.addSound(sound), part: 1, ...strike });
  return { engine, renderer, run, play };
}

export const span = (samples, from, to) => samples.subarray(Math.round(from * RATE), Math.round(to * RATE));

/** Amplitude of a partial in a window about a moment. */
export const levelAt = (samples, hz, seconds, width = 0.1) =>
  amplitudeAt(span(samples, seconds - width / 2, seconds + width / 2), RATE, hz);

/** One strike with these values, as the first channel. */
export const strike = (sound, values = {}, options = {}) =>
  renderSound(sound, { values, ...options }).channels[0];

/** Peak of what lies above 6 kHz, in dBFS. A click or zipper shows there; the test sounds lie far below. */
export function clickDb(samples) {
  const taps = Array.from({ length: 97 }, (_, tap) => {
    const [offset, angle] = [tap - 48, (2 * Math.PI * tap) / 96];
    const window =
      0.35875 - 0.48829 * Math.cos(angle) + 0.14128 * Math.cos(2 * angle) - 0.01168 * Math.cos(3 * angle);
    return offset === 0 ? 0.75 : (-window * Math.sin(0.25 * Math.PI * offset)) / (Math.PI * offset);
  });
  let largest = 1e-12;
  for (let start = 0; start + taps.length <= samples.length; start++) {
    let sum = 0;
    for (let tap = 0; tap < taps.length; tap++) sum += taps[tap] * samples[start + tap];
    largest = Math.max(largest, Math.abs(sum));
  }
  return decibels(largest);
}

/** A partial's amplitude a hundred times a second. */
export const contour = (samples, hz, from, to) =>
  Array.from({ length: Math.round(100 * (to - from)) }, (_, step) =>
    levelAt(samples, hz, from + step / 100, 0.02),
  );

/** Rate and depth of a partial's beating, after its decay is divided out. */
export function beating(samples, hz, from, to, decay = 0) {
  const levels = contour(samples, hz, from, to).map((level, step) => level * Math.exp((decay * step) / 100));
  const mean = levels.reduce((sum, level) => sum + level) / levels.length;
  const [low, high] = [Math.min(...levels), Math.max(...levels)];
  const swings = levels.map((level) => level - mean);
  return { hz: strongestHz(swings, 100, 0.5, 40), depth: (high - low) / (high + low) };
}

export function expectWithin(value, wanted, tolerance) {
  expect(Math.abs(value - wanted), `${value} should be ${wanted} ± ${tolerance}`).toBeLessThanOrEqual(
    tolerance,
  );
}

export const expectLevel = (amplitude, wanted, toleranceDb = 0.1) =>
  expectWithin(decibels(amplitude), decibels(wanted), toleranceDb);

/** The strongest line within 3 % of `hz` lies on it, and is more than a trace. */
export function expectPartial(samples, hz, toleranceCents = 0.5) {
  const found = strongestHz(samples, RATE, 0.97 * hz, 1.03 * hz);
  expectWithin(cents(found, hz), 0, toleranceCents);
  expect(amplitudeAt(samples, RATE, found)).toBeGreaterThan(0.005);
}
