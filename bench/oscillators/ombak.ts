import { pathToFileURL } from 'node:url';
import type { ParameterValues } from '../../src/engine/parameters.js';
import { packagePath } from '../../src/io/package-path.js';
import type { Sound, Track } from '../../src/sound/sound.js';
import { rmsOf } from './peer.js';
import * as work from './workload.js';

export const built = (path: string): string => pathToFileURL(packagePath('dist', path)).href;

export const { Engine } = (await import(
  built('src/engine/engine.js')
)) as typeof import('../../src/engine/engine.js');
export const { Renderer } = (await import(
  built('src/engine/renderer.js')
)) as typeof import('../../src/engine/renderer.js');

const KNOT_SECONDS = 0.05;
export const PERIOD_FRAMES = 256;

function partialTrack(partial: number, seconds: number): Track {
  const count = Math.ceil(seconds / KNOT_SECONDS) + 1;
  const envelope = new Float32Array(2 * count);
  // In sine phase, as the others start.
  for (let knot = 0; knot < count; knot++)
    envelope[2 * knot + 1] = -work.amplitudeOf(partial, knot / (count - 1));
  const frequencyHz = work.ROOT_HZ * work.ratioOf(partial);
  return {
    timesSeconds: Float64Array.from({ length: count }, (_, knot) => (seconds * knot) / (count - 1)),
    carrierHz: Float32Array.of(frequencyHz),
    envelopes: [envelope],
    frequencyHz,
    levelDb: 0,
    excessDb: 0,
  };
}

/**
 * The whole engine as it runs live: commands, voices, panning into stereo, the limiter and the meters. Only a whole
 * block of 128 frames goes through the shared inverse FFT, so shorter `blockFrames` measure the sample loop.
 */
export function runOmbak(seconds: number, blockFrames: number): work.Run {
  const engine = new Engine({ sampleRate: work.SAMPLE_RATE, voices: work.VOICES, limiter: true });
  const frameCount = seconds * work.SAMPLE_RATE;
  const sound = engine.addSound({
    ...{ method: 'benchmark', sampleRate: work.SAMPLE_RATE, channelCount: 1, frameCount },
    ...{ onsetSeconds: 0, pitchHz: work.ROOT_HZ },
    tracks: Array.from({ length: work.PARTIALS }, (_, partial) => partialTrack(partial, seconds)),
  });
  const renderer = new Renderer(engine.share);
  const block = [new Float32Array(blockFrames), new Float32Array(blockFrames)];
  const left = new Float32Array(frameCount);
  const started = performance.now();
  for (let voice = 0; voice < work.VOICES; voice++) {
    engine.play({ sound, part: 1, values: { pitch: work.semitonesOf(voice) } });
  }
  for (let start = 0; start + blockFrames <= frameCount; start += blockFrames) {
    renderer.render(block, blockFrames);
    left.set(block[0], start);
  }
  const taken = (performance.now() - started) / 1000;
  if (engine.stats().oscillators !== work.VOICES * work.PARTIALS)
    throw new Error('some partials were skipped');
  return { seconds: taken, rms: rmsOf(left) };
}

export interface Performance {
  voices: number;
  strikesPerSecond: number;
  seconds: number;
  values?: ParameterValues;
  /** Bends the part in every period. That asks for short steps, which the detail budget grants only to few voices. */
  bending?: boolean;
}

/** In semitones: each strike's own pitch, and the part's bend in each period. */
export const pitchOf = (strike: number): number => (strike % 13) - 6;
export const bendAt = (period: number): number => Math.sin(period / 50);

/** Strikes the sounds in turn. Returns each period's share of real time, in ascending order, and the mean voices. */
export function perform(sounds: Sound[], how: Performance): { loads: Float64Array; voices: number } {
  const engine = new Engine({ sampleRate: work.SAMPLE_RATE, voices: how.voices, limiter: true });
  const handles = sounds.map((sound) => engine.addSound(sound));
  const renderer = new Renderer(engine.share);
  const outputs = [new Float32Array(PERIOD_FRAMES), new Float32Array(PERIOD_FRAMES)];
  const periodSeconds = PERIOD_FRAMES / work.SAMPLE_RATE;
  const filling = Math.ceil((2 * how.voices) / how.strikesPerSecond / periodSeconds);
  const loads = new Float64Array(Math.round(how.seconds / periodSeconds));
  let voices = 0;
  for (let period = 0, strikes = 0; period < filling + loads.length; period++) {
    for (; strikes < period * periodSeconds * how.strikesPerSecond; strikes++) {
      const [sound, target] = [strikes, strikes + 1].map((turn) => handles[turn % handles.length]);
      engine.play({ sound, target, part: 1, values: { ...how.values, pitch: pitchOf(strikes) } });
    }
    if (how.bending) engine.set({ part: 1 }, 'pitch', bendAt(period));
    const started = performance.now();
    renderer.render(outputs, PERIOD_FRAMES);
    if (period < filling) continue;
    loads[period - filling] = (performance.now() - started) / 1000 / periodSeconds;
    voices += engine.stats().voices / loads.length;
  }
  return { loads: loads.sort(), voices };
}
