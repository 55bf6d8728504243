// One group's results as rows of cells.
import { countOf, printable } from '../../server/terminal.js';
import { median } from '../../src/dsp/median.js';
import type { Table } from '../support/docs-table.js';
import { FIGURE_KINDS, formatValue, type Figure, type FigureKind, type FigureName } from './figures.js';
import type { Result } from './survey.js';
import type { System } from './system.js';

/** One figure's values for one system, by recording. */
type Values = Map<string, number>;

const NONE = '–';

/** A name as Markdown code, with nothing in it that a terminal or a table would act on. */
export const nameCell = (name: string): string =>
  `\`${printable(name).replaceAll('`', '\\u0060').replaceAll('|', '\\|')}\``;

/** A row for each figure: each system's median and worst recording, and how often the first does worse than the second. */
export function summaryTable(results: Result[]): Table {
  const measured = withFigures(results);
  const systems = [...new Set(measured.map(({ system }) => system))];
  const compared = systems.length > 1;
  const recordings = new Set(measured.map(({ recording }) => recording));
  const head = [
    countOf(recordings.size, measured[0].group.material),
    ...systems.flatMap(({ name }) => [`${name}, median`, 'Worst']),
    ...(compared ? [`${systems[0].name} is behind on`] : []),
  ];
  const rows = figuresIn(measured).map((figure) => {
    const values = systems.map((system) => valuesOf(measured, system, figure));
    return [
      labelOf(figure),
      ...values.flatMap((one) => medianAndWorst(figure.name, one)),
      ...(compared ? [timesBehind(figure.name, values[0], values[1])] : []),
    ];
  });
  return [head, ...rows];
}

/** A row for each recording and system. */
export function recordingTable(results: Result[]): Table {
  const columns = figuresIn(results);
  const rows = withFigures(results).map((result) => [
    nameCell(result.recording),
    result.system.name,
    ...columns.map((figure) => {
      const value = valueIn(result, figure);
      return value === undefined ? NONE : formatValue(figure.name, value);
    }),
  ]);
  return [['Recording', 'System', ...columns.map(labelOf)], ...rows];
}

const withFigures = (results: Result[]): Result[] => results.filter(({ figures }) => figures.length > 0);

function labelOf({ name, change }: Figure): string {
  const { unit }: FigureKind = FIGURE_KINDS[name];
  return [`\`${name}\``, change, unit].filter(Boolean).join(', ');
}

/** One of each, with those of a kind together. */
function figuresIn(results: Result[]): Figure[] {
  const distinct = new Map(results.flatMap(({ figures }) => figures.map((one) => [labelOf(one), one])));
  return Object.keys(FIGURE_KINDS).flatMap((kind) =>
    [...distinct.values()].filter(({ name }) => name === kind),
  );
}

function valueIn({ figures }: Result, { name, change }: Figure): number | undefined {
  return figures.find((one) => one.name === name && one.change === change)?.value;
}

function valuesOf(results: Result[], system: System, figure: Figure): Values {
  const values: Values = new Map();
  for (const result of results) {
    const value = valueIn(result, figure);
    if (result.system === system && value !== undefined) values.set(result.recording, value);
  }
  return values;
}

/** Higher is worse. Values that print alike are alike, and one that is not a number is the worst of all. */
function badness(name: FigureName, value: number): number {
  if (Number.isNaN(value)) return Infinity;
  return Number(formatValue(name, value)) * (FIGURE_KINDS[name].better === 'lower' ? 1 : -1);
}

function medianAndWorst(name: FigureName, values: Values): string[] {
  if (values.size === 0) return [NONE, NONE];
  const ranked = [...values].sort(([, a], [, b]) => badness(name, b) - badness(name, a));
  const [recording, worst] = ranked[0];
  const allAlike =
    ranked.length > 1 && ranked.every(([, value]) => badness(name, value) === badness(name, worst));
  return [
    formatValue(name, median([...values.values()])),
    `${formatValue(name, worst)} ${allAlike ? 'in all' : nameCell(recording)}`,
  ];
}

function timesBehind(name: FigureName, ours: Values, theirs: Values): string {
  const both = [...ours].filter(([recording]) => theirs.has(recording));
  const behind = both.filter(
    ([recording, value]) => badness(name, value) > badness(name, theirs.get(recording)!),
  );
  return both.length > 0 ? `${behind.length} of ${both.length}` : NONE;
}
