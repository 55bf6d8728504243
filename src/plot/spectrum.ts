import type { Audio } from '../dsp/audio.js';
import { nextPowerOfTwo, realFft } from '../dsp/fft.js';
import {
  findTonalComponents,
  levelExcessesDb,
  maskingThreshold,
  type TonalComponent,
} from '../dsp/terhardt.js';
import { OmbakError } from '../errors.js';
import { drawAxes, frequencyAxis, heading, linearAxis, timeRange, type PlotOptions } from './axes.js';
import { DATA_COLOUR, INK, LEFT, RIGHT, TOP, element, linePath, svgDocument, text } from './svg.js';

const BOTTOM = 540;
const RANGE_DB = 110;
const [LOWEST_HZ, HIGHEST_HZ] = [20, 20_000];

/** The partials that make a strike's colour are all alive within this long. */
const DEFAULT_SECONDS = 1;
const LEAST_FRAMES = 64;

/** Terhardt's 8 dB, which a broad or doubled peak need only clear against the bins this far away. */
const PROMINENCE_DB = 8;
const [NEAR_BINS, FAR_BINS] = [6, 12];

/** The room on the page that a component's label needs. */
const LABEL_WIDTH = 36;

const SPECTRUM = { stroke: DATA_COLOUR, fill: 'none', 'stroke-linejoin': 'round' };
const THRESHOLD = { stroke: '#d1495b', fill: 'none', 'stroke-width': 1.6, 'stroke-dasharray': '6 3' };
const AUDIBLE = { r: 3.5, fill: INK };
const MASKED = { r: 2.5, fill: 'white', stroke: '#7a8591' };

/** The spectrum with Terhardt's tonal components and their masking threshold, as SVG. One second unless told. */
export function plotSpectrum(audio: Audio, options: PlotOptions = {}): string {
  const { sampleRate, channels } = audio;
  const { fromSeconds = 0, toSeconds = fromSeconds + DEFAULT_SECONDS } = options;
  const range = timeRange({ fromSeconds, toSeconds }, channels[0].length / sampleRate);
  const excerpt = channels.map((samples) => samples.subarray(range[0] * sampleRate, range[1] * sampleRate));
  const levelsDb = meanLevelsDb(excerpt, nextPowerOfTwo(sampleRate / 2));
  const binHz = sampleRate / 2 / (levelsDb.length - 1);

  const topHz = Math.min(HIGHEST_HZ, sampleRate / 2);
  const topDb = 10 * Math.ceil(levelsDb.reduce((a, b) => Math.max(a, b)) / 10 + 0.5);
  const frequency = frequencyAxis([LOWEST_HZ, topHz], [LEFT, RIGHT]);
  const level = linearAxis('Level (dBFS)', [topDb - RANGE_DB, topDb], [BOTTOM, TOP]);
  const point = (hz: number, db: number): [number, number] => [frequency.place(hz), level.place(db)];
  const inView = (hz: number): boolean => hz >= LOWEST_HZ && hz <= topHz;

  const components = componentsOf(levelsDb, binHz).filter(
    ({ frequencyHz, levelDb }) => inView(frequencyHz) && levelDb > topDb - RANGE_DB,
  );
  const thresholdDb = maskingThreshold(components);
  const columnsHz = Array.from({ length: 801 }, (_, step) => LOWEST_HZ * (topHz / LOWEST_HZ) ** (step / 800));
  const spectrum = Array.from(levelsDb).flatMap((db, bin) =>
    inView(bin * binHz) ? [point(bin * binHz, db)] : [],
  );
  const span = range.map((seconds) => seconds.toFixed(2)).join(' to ');
  return svgDocument(heading(`spectrum and masking threshold, ${span} s`, options), BOTTOM, [
    ...drawAxes(frequency, level, [TOP, BOTTOM]),
    element('path', { d: linePath(spectrum), ...SPECTRUM }),
    element('path', { d: linePath(columnsHz.map((hz) => point(hz, thresholdDb(hz)))), ...THRESHOLD }),
    ...marks(components, point),
    ...legend(),
  ]);
}

/** Terhardt's test alone would miss a gong's beating pair, often its strongest component. */
function componentsOf(levelsDb: Float64Array, binHz: number): TonalComponent[] {
  const narrow = new Set(
    findTonalComponents(levelsDb, binHz, PROMINENCE_DB).map(({ frequencyHz }) => frequencyHz),
  );
  return findTonalComponents(levelsDb, binHz, -Infinity).filter(({ frequencyHz }) => {
    const bin = Math.round(frequencyHz / binHz);
    for (let offset = -FAR_BINS; offset <= FAR_BINS; offset++)
      if (levelsDb[bin + offset] + (Math.abs(offset) < NEAR_BINS ? 0 : PROMINENCE_DB) > levelsDb[bin])
        return narrow.has(frequencyHz);
    return true;
  });
}

/** A dot for each component. The most audible have their frequency above it, as far as there is room. */
function marks(components: TonalComponent[], point: (hz: number, db: number) => [number, number]): string[] {
  const labelled: number[] = [];
  return levelExcessesDb(components)
    .map((excessDb, at) => ({ excessDb, ...components[at] }))
    .sort((a, b) => b.excessDb - a.excessDb)
    .flatMap(({ excessDb, frequencyHz, levelDb }) => {
      const [cx, cy] = point(frequencyHz, levelDb);
      const mark = element('circle', { cx, cy, ...(excessDb > 0 ? AUDIBLE : MASKED) });
      if (excessDb <= 0 || labelled.some((x) => Math.abs(x - cx) < LABEL_WIDTH)) return [mark];
      labelled.push(cx);
      return [mark, text(cx, cy - 8, frequencyHz.toFixed(0), { 'text-anchor': 'middle', 'font-size': 11 })];
    });
}

/** Power averaged over the channels and over Hann windows of up to `longest` samples. A full-scale sine has 0 dB. */
function meanLevelsDb(channels: Float32Array[], longest: number): Float64Array {
  const { length } = channels[0];
  if (length < LEAST_FRAMES) throw new OmbakError(`a spectrum needs at least ${LEAST_FRAMES} samples`);
  const size = Math.min(longest, nextPowerOfTwo(length + 1) / 2);
  const window = new Float64Array(size).map((_, at) => Math.sin((Math.PI * at) / size) ** 2);
  const count = Math.ceil((2 * (length - size)) / size) + 1;
  const power = new Float64Array(size / 2 + 1);
  for (const samples of channels)
    for (let index = 0; index < count; index++) {
      const start = Math.floor((index * (length - size)) / Math.max(1, count - 1));
      const spectrum = realFft(window.map((weight, at) => weight * samples[start + at]));
      spectrum.forEach((part, at) => (power[at >> 1] += ((4 * part) / size) ** 2));
    }
  return power.map((sum) => 10 * Math.log10(sum / (count * channels.length) + 1e-30));
}

function legend(): string[] {
  const x = RIGHT + 12;
  const rowY = (row: number): number => TOP + 10 + 22 * row;
  return [
    ...[SPECTRUM, THRESHOLD].map((pen, row) => element('path', { d: `M${x} ${rowY(row)}h20`, ...pen })),
    ...[AUDIBLE, MASKED].map((mark, row) => element('circle', { cx: x + 10, cy: rowY(2 + row), ...mark })),
    ...['spectrum', 'threshold', 'audible', 'masked'].map((word, row) => text(x + 28, rowY(row) + 4, word)),
  ];
}
