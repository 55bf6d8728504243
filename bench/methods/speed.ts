import { pathToFileURL } from 'node:url';
import type { Audio } from '../../src/dsp/audio.js';
import { packagePath } from '../../src/io/package-path.js';
import type { Table } from '../support/docs-table.js';
import type { Variant } from './variants.js';

const STRIKE_SECONDS = 5;

const built = pathToFileURL(packagePath('dist/src/analysis/analyze.js')).href;
const { analyze } = (await import(built)) as typeof import('../../src/analysis/analyze.js');

/** Inharmonic partials over room noise, for when no recording is named. */
export function syntheticStrike(): Audio {
  const sampleRate = 44_100;
  const channel = (): Float32Array =>
    new Float32Array(STRIKE_SECONDS * sampleRate).map((_, frame) => {
      const seconds = frame / sampleRate;
      let sample = 3e-4 * (Math.random() - 0.5);
      for (let partial = 1; partial <= 20; partial++)
        sample +=
          (0.2 / partial) * Math.exp(-0.3 * partial * seconds) * Math.sin(700 * partial ** 1.3 * seconds);
      return sample;
    });
  return { sampleRate, channels: [channel(), channel()] };
}

/** The time that each variant takes for the first seconds of a recording, on one thread. */
export function speedTable(variants: Variant[], { sampleRate, channels }: Audio, title: string): Table {
  const opening = (seconds: number): Audio => ({
    sampleRate,
    channels: channels.map((samples) => samples.subarray(0, seconds * sampleRate)),
  });
  const strike = opening(STRIKE_SECONDS);
  const strikeSeconds = strike.channels[0].length / sampleRate;
  const rows = variants.map(({ name, options }) => {
    // A shorter run comes first, so that no row pays for compiling the code that they share.
    analyze(opening(1), options);
    const startedAtMs = performance.now();
    const { tracks } = analyze(strike, options);
    const seconds = (performance.now() - startedAtMs) / 1000;
    return [`\`${name}\``, String(tracks.length), seconds.toFixed(2), (strikeSeconds / seconds).toFixed(1)];
  });
  return [[`${strikeSeconds.toFixed(1)} s of ${title}`, 'tracks', 'seconds', '× real time'], ...rows];
}
