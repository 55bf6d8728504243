import { OmbakError } from '../errors.js';
import { INK, LEFT, RIGHT, element, linePath, text } from './svg.js';

const GRID_COLOUR = '#e2e6ea';

/** What every plot can be told. Times are from the start of the source. */
export interface PlotOptions {
  /** The sound's name, for the heading. */
  name?: string;
  fromSeconds?: number;
  toSeconds?: number;
}

export interface Axis {
  label: string;
  ticks: number[];
  /** A value's position on the page. Values beyond the axis stay at its end. */
  place(value: number): number;
}

type Range = [from: number, to: number];

/** Ticks fall on multiples of 1, 2 or 5 times a power of ten. */
export function linearAxis(label: string, [low, high]: Range, page: Range): Axis {
  const decade = 10 ** Math.floor(Math.log10((high - low) / 10));
  const step = decade * ([1, 2, 5].find((factor) => (high - low) / (factor * decade) <= 10) ?? 10);
  const ticks: number[] = [];
  for (let count = Math.ceil(low / step - 1e-9); count <= high / step + 1e-9; count++)
    ticks.push(Number((count * step).toPrecision(12)));
  return { label, ticks, place: (value) => along(page, (value - low) / (high - low)) };
}

export function frequencyAxis([lowHz, highHz]: Range, page: Range): Axis {
  const ticks = [1, 10, 100, 1000, 10_000].flatMap((decade) => [decade, 2 * decade, 5 * decade]);
  return {
    label: 'Frequency (Hz)',
    ticks: ticks.filter((hz) => hz >= lowHz && hz <= highHz),
    place: (hz) => along(page, Math.log(Math.max(hz, lowHz) / lowHz) / Math.log(highHz / lowHz)),
  };
}

/** The span of time to draw: what was asked for, as far as the sound goes. */
export function timeRange({ fromSeconds = 0, toSeconds = Infinity }: PlotOptions, endSeconds: number): Range {
  const range: Range = [Math.max(0, fromSeconds), Math.min(endSeconds, toSeconds)];
  if (range[1] - range[0] >= 1e-6) return range;
  throw new OmbakError(
    `there is nothing to draw in that span of time; the sound lasts ${endSeconds.toFixed(3)} s`,
  );
}

export function heading(subject: string, { name }: PlotOptions): string {
  return name ? `${name}: ${subject}` : subject;
}

/** The frame, grid, ticks and labels of the data between heights `top` and `bottom`. */
export function drawAxes(x: Axis, y: Axis, [top, bottom]: Range): string[] {
  const grid = [
    ...x.ticks.map((tick) => linePath([[x.place(tick), top], [x.place(tick), bottom]])), // prettier-ignore
    ...y.ticks.map((tick) => linePath([[LEFT, y.place(tick)], [RIGHT, y.place(tick)]])), // prettier-ignore
  ];
  return [
    element('path', { d: grid.join(''), stroke: GRID_COLOUR, fill: 'none' }),
    element('rect', {
      x: LEFT,
      y: top,
      width: RIGHT - LEFT,
      height: bottom - top,
      stroke: INK,
      fill: 'none',
    }),
    ...x.ticks.map((tick) => text(x.place(tick), bottom + 18, String(tick), { 'text-anchor': 'middle' })),
    ...y.ticks.map((tick) => text(LEFT - 8, y.place(tick) + 4, String(tick), { 'text-anchor': 'end' })),
    text((LEFT + RIGHT) / 2, bottom + 42, x.label, { 'text-anchor': 'middle' }),
    verticalLabel(22, (top + bottom) / 2, y.label),
  ];
}

/** Words that read upward, centred on a point. */
export function verticalLabel(x: number, y: number, words: string): string {
  return text(0, 0, words, { 'text-anchor': 'middle', transform: `translate(${x} ${y}) rotate(-90)` });
}

function along([from, to]: Range, share: number): number {
  return from + (to - from) * Math.min(1, Math.max(0, share));
}
