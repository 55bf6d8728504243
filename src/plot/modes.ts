import { strongerChannel } from '../sound/sample-track.js';
import { durationSeconds, type Sound } from '../sound/sound.js';
import { addTrack } from '../sound/synthesize.js';
import { drawAxes, heading, linearAxis, timeRange, type PlotOptions } from './axes.js';
import { DATA_COLOUR, LEFT, RIGHT, TOP, element, linePath, svgDocument, text } from './svg.js';

const DEFAULT_COUNT = 10;
const ROW_HEIGHT = 64;
const LEAST_HEIGHT = 240;

/** The waveforms of the `count` strongest modes as SVG, the highest on top as sifting finds them, each to its own scale. */
export function plotModes(sound: Sound, options: PlotOptions & { count?: number } = {}): string {
  const range = timeRange(options, durationSeconds(sound));
  const rows = sound.tracks
    .map((track, index) => ({ track, number: index + 1 }))
    .slice(0, options.count ?? DEFAULT_COUNT)
    .sort((a, b) => b.track.frequencyHz - a.track.frequencyHz);
  const height = Math.max(LEAST_HEIGHT, rows.length * ROW_HEIGHT);
  const time = linearAxis('Time (s)', range, [LEFT, RIGHT]);
  const parts = drawAxes(time, { label: 'Amplitude (full scale is 1)', ticks: [], place: () => TOP }, [
    TOP,
    TOP + height,
  ]);

  const samples = new Float32Array(Math.ceil(range[1] * sound.sampleRate));
  const firstFrame = Math.floor(range[0] * sound.sampleRate);
  rows.forEach(({ track, number }, row) => {
    addTrack(track, strongerChannel(track), sound.sampleRate, samples.fill(0));
    const outline = extremes(samples, firstFrame);
    const peak = Math.max(...outline.map((frame) => Math.abs(samples[frame])));
    const middle = TOP + ((row + 0.5) * height) / rows.length;
    const reach = (0.42 * height) / rows.length / (peak || 1);
    const d = linePath(
      outline.map((frame) => [time.place(frame / sound.sampleRate), middle - reach * samples[frame]]),
    );
    parts.push(
      element('path', { d, stroke: DATA_COLOUR, fill: 'none', 'stroke-linejoin': 'round' }),
      text(LEFT - 6, middle + 4, `±${peak < 0.001 ? peak.toExponential(0) : peak.toPrecision(2)}`, {
        'text-anchor': 'end',
        'font-size': 11,
      }),
      text(RIGHT + 10, middle - 3, `track ${number}`),
      text(RIGHT + 10, middle + 13, `${track.frequencyHz.toFixed(1)} Hz`),
    );
  });
  return svgDocument(
    heading(`${rows.length} of ${sound.tracks.length} modes (${sound.method})`, options),
    TOP + height,
    parts,
  );
}

/** The frames of the lowest and the highest sample under each column of the page, in order. */
function extremes(samples: Float32Array, firstFrame: number): number[] {
  const framesPerColumn = Math.ceil((samples.length - firstFrame) / (RIGHT - LEFT) / 2);
  const frames: number[] = [];
  for (let start = firstFrame; start < samples.length; start += framesPerColumn) {
    let [lowest, highest] = [start, start];
    for (let frame = start; frame < Math.min(samples.length, start + framesPerColumn); frame++) {
      if (samples[frame] < samples[lowest]) lowest = frame;
      if (samples[frame] > samples[highest]) highest = frame;
    }
    frames.push(Math.min(lowest, highest), Math.max(lowest, highest));
  }
  return frames;
}
