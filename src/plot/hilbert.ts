import { TrackSampler } from '../sound/sample-track.js';
import { durationSeconds, type Sound } from '../sound/sound.js';
import {
  drawAxes,
  frequencyAxis,
  heading,
  linearAxis,
  timeRange,
  verticalLabel,
  type PlotOptions,
} from './axes.js';
import { LEFT, RIGHT, TOP, WIDTH, element, linePath, svgDocument, text } from './svg.js';

const BOTTOM = 600;
const RANGE_DB = 70;
const SHADES = 28;

/** From weak to strong, pale to dark, so that the order survives printing in grey. */
const RAMP: number[][] = [
  [250, 232, 170],
  [245, 150, 60],
  [200, 50, 90],
  [90, 25, 120],
  [10, 10, 40],
];

/** Each track's instantaneous frequency over time, with its level as colour, as SVG. */
export function plotHilbertSpectrum(sound: Sound, options: PlotOptions = {}): string {
  const [fromSeconds, toSeconds] = timeRange(options, durationSeconds(sound));
  const topDb = 10 * Math.ceil((sound.tracks[0]?.levelDb ?? 0) / 10);
  const shownHz = sound.tracks
    .filter(({ levelDb }) => levelDb > topDb - RANGE_DB)
    .map((track) => track.frequencyHz);
  const time = linearAxis('Time (s)', [fromSeconds, toSeconds], [LEFT, RIGHT]);
  const frequency = frequencyAxis(
    [Math.max(1, Math.min(100, ...shownHz) / 1.5), 1.5 * Math.max(1000, ...shownHz)],
    [BOTTOM, TOP],
  );

  const stepSeconds = (toSeconds - fromSeconds) / (RIGHT - LEFT);
  const runsByShade = Array.from({ length: SHADES }, (): [number, number][][] => []);
  for (const track of sound.tracks) {
    const sampler = new TrackSampler(track);
    let run: [number, number][] = [];
    let runShade = -1;
    for (let column = 0; column <= RIGHT - LEFT; column++) {
      const seconds = fromSeconds + column * stepSeconds;
      const { frequencyHz, amplitude } = sampler.at(seconds, stepSeconds);
      const shade = Math.min(
        SHADES - 1,
        Math.floor(SHADES * (1 + (20 * Math.log10(amplitude) - topDb) / RANGE_DB)),
      );
      const point: [number, number] = [time.place(seconds), frequency.place(frequencyHz)];
      if (shade >= 0) run.push(point);
      if (shade === runShade) continue;
      [run, runShade] = [[point, point], shade];
      if (shade >= 0) runsByShade[shade].push(run);
    }
  }

  // The strongest lines are drawn last and widest.
  const lines = runsByShade.flatMap((runs, shade) => {
    const pen = {
      stroke: colour(shade),
      'stroke-width': 1 + (2 * shade) / SHADES,
      'stroke-linecap': 'round',
    };
    return runs.length > 0 ? element('path', { d: runs.map(linePath).join(''), ...pen, fill: 'none' }) : [];
  });
  const parts = [...drawAxes(time, frequency, [TOP, BOTTOM]), ...lines, ...colourBar(topDb)];
  return svgDocument(heading(`Hilbert spectrum (${sound.method})`, options), BOTTOM, parts);
}

function colourBar(topDb: number): string[] {
  const level = linearAxis('Level (dBFS)', [topDb - RANGE_DB, topDb], [BOTTOM, TOP]);
  const height = (BOTTOM - TOP) / SHADES;
  return [
    ...Array.from({ length: SHADES }, (_, shade) =>
      element('rect', {
        x: RIGHT + 20,
        y: BOTTOM - (shade + 1) * height,
        width: 16,
        height: height + 0.5,
        fill: colour(shade),
      }),
    ),
    ...level.ticks.map((tick) => text(RIGHT + 42, level.place(tick) + 4, String(tick))),
    verticalLabel(WIDTH - 26, (TOP + BOTTOM) / 2, level.label),
  ];
}

function colour(shade: number): string {
  const position = ((shade + 0.5) / SHADES) * (RAMP.length - 1);
  const [from, to] = RAMP.slice(Math.floor(position));
  return `rgb(${from.map((value, at) => Math.round(value + (position % 1) * (to[at] - value))).join(',')})`;
}
