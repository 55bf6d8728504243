import { nextPowerOfTwo } from '../../dsp/fft.js';
import type { Noise, TrackCurves } from '../../sound/sound.js';
import { BandMeter } from './band-meter.js';
import { LONGEST_GAP_SECONDS, NoiseGrid, type NoiseFrame } from './noise-grid.js';
import type { PreparedRecording } from './prepare.js';
import { ResidualWindow } from './residual-window.js';

/**
 * How the residual is found: by subtracting the tracks' waveform from the recording or, for a method that does not
 * keep the recording's phases, their power from its power.
 */
export type ResidualKind = 'waveform' | 'power';

/** The low bands are narrow, and need a window four times as long. */
const [WINDOW_SECONDS, LOW_BANDS_HZ] = [0.016, 600];
/**
 * A residual below this share of its band's power is dropped. A waveform 40 dB below the tracks is masked by them,
 * and a small difference of powers is only the error in their amplitudes.
 */
const LEAST_SHARE: Record<ResidualKind, number> = { waveform: 1e-4, power: 0.4 };

/** What the tracks leave out; undefined if nothing audible is left. */
export function findNoise(
  { audio, strikeFrames }: PreparedRecording,
  tracks: TrackCurves[],
  kind: ResidualKind,
): Noise | undefined {
  const { sampleRate, channels } = audio;
  const grid = new NoiseGrid(audio, strikeFrames);
  const { edgesHz, bands } = grid;
  const lowBands = edgesHz.subarray(1).filter((hz) => hz < LOW_BANDS_HZ).length;
  const size = nextPowerOfTwo(WINDOW_SECONDS * sampleRate);
  const meters = [
    new BandMeter(4 * size, edgesHz, [0, lowBands], sampleRate),
    new BandMeter(size, edgesHz, [lowBands, bands], sampleRate),
  ];
  const reach = Math.ceil(LONGEST_GAP_SECONDS * sampleRate) + 4 * size;
  const recorded = new Float32Array(bands);
  let loudest = 0;
  channels.forEach((samples, channel) => {
    const view = new ResidualWindow(samples, tracks, channel, sampleRate, reach);
    const compared = kind === 'waveform' ? view.residual : view.synthesized;
    grid.frames.forEach((frame, index) => {
      const row = grid.row(channel, index);
      view.moveTo(frame.at);
      measure(meters, frame, view.recorded, view.start, recorded.fill(0));
      measure(meters, frame, compared, view.start, row);
      for (let band = 0; band < bands; band++) {
        if (kind === 'power') row[band] = recorded[band] - row[band];
        if (row[band] < LEAST_SHARE[kind] * recorded[band]) row[band] = 0;
        loudest = Math.max(loudest, recorded[band]);
      }
    });
  });
  return grid.finish(loudest);
}

/** The mean power over a frame's span. No window reaches into the next strike, or over the recording's end. */
function measure(
  meters: BandMeter[],
  frame: NoiseFrame,
  samples: Float64Array,
  start: number,
  powers: Float32Array,
): void {
  const { from, to, strikeStart, strikeEnd } = frame;
  for (const meter of meters) {
    const { size } = meter;
    const windows = Math.ceil((2 * (to - from)) / size);
    for (let window = 0; window < windows; window++) {
      const wanted = from + ((window + 0.5) * (to - from)) / windows;
      const centre = Math.max(strikeStart, Math.min(wanted, strikeEnd - size / 2));
      const sounding = windowShareAfter((centre - strikeStart) / size);
      meter.add(samples, Math.round(centre - size / 2) - start, 1 / (windows * sounding), powers);
    }
  }
}

/**
 * The share of a sine window's energy that lies after a strike's start, when its centre is `lengths` window lengths
 * after that start.
 */
function windowShareAfter(lengths: number): number {
  return lengths >= 0.5 ? 1 : 0.5 + lengths + Math.sin(2 * Math.PI * lengths) / (2 * Math.PI);
}
