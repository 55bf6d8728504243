import { readFile } from 'node:fs/promises';
import { format } from 'prettier';
import { OmbakError } from '../../src/errors.js';
import { writeWhole } from '../../src/io/write-whole.js';

/** Rows of cells, the headings first. */
export type Table = string[][];

/** Replaces what stands between the lines `<!-- table NAME -->` and `<!-- end of table -->` of a Markdown page. */
export async function writeTable(page: string, name: string, [head, ...rows]: Table): Promise<void> {
  const lines = (await readFile(page, 'utf8')).split(/\r?\n/);
  const start = lines.indexOf(`<!-- table ${name} -->`);
  const end = lines.indexOf('<!-- end of table -->', start);
  if (start < 0 || end < 0) throw new OmbakError(`${page} has no markers for the table "${name}"`);
  const table = [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  const text = [...lines.slice(0, start + 1), '', ...table, '', ...lines.slice(end)].join('\n');
  await writeWhole(page, await format(text, { filepath: page }));
}
