import { countOf } from '../../server/terminal.js';
import { median } from '../../src/dsp/median.js';
import { excerptOf } from '../sound/excerpt.js';
import { formatValue, type Figure, type FigureName } from '../sound/figures.js';
import { CHANGES, strikeFigures } from '../sound/groups.js';
import { ombakSystem } from '../sound/ombak.js';
import type { Table } from '../support/docs-table.js';
import { mapRecordings, type RecordingFile } from '../support/recordings.js';
import type { Variant } from './variants.js';

const COLUMNS: FigureName[] = ['snr', 'size', 'bands', 'fine', 'pre'];

/** Each variant's medians over the recordings, by the sound benchmark's measures for strikes. */
export async function qualityTable(variants: Variant[], files: RecordingFile[]): Promise<Table> {
  const recordings = await mapRecordings(files, async (audio) => {
    const excerpt = excerptOf(audio);
    const byVariant: Figure[][] = [];
    for (const { options } of variants) byVariant.push(await strikeFigures(excerpt, ombakSystem(options)));
    return byVariant;
  });
  const rows = variants.map(({ name }, variant) => {
    const figures = recordings.flatMap((byVariant) => byVariant[variant]);
    return [`\`${name}\``, ...COLUMNS.map((column) => cellOf(column, figures))];
  });
  return [[countOf(recordings.length, 'recording'), ...COLUMNS.map((name) => `\`${name}\``)], ...rows];
}

/** The median under each change. Of `pre` only the worst is shown, since it is mostly at its floor. */
function cellOf(name: FigureName, figures: Figure[]): string {
  const medians = [undefined, ...Object.keys(CHANGES)]
    .map((change) => figures.filter((one) => one.name === name && one.change === change))
    .filter((alike) => alike.length > 0)
    .map((alike) => median(alike.map(({ value }) => value!)));
  return (name === 'pre' ? [Math.max(...medians)] : medians)
    .map((value) => formatValue(name, value))
    .join(' / ');
}
