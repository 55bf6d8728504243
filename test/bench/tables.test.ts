import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { GROUPS } from '../../bench/sound/groups.js';
import { ombakSystem } from '../../bench/sound/ombak.js';
import type { Result } from '../../bench/sound/survey.js';
import type { System } from '../../bench/sound/system.js';
import { summaryTable } from '../../bench/sound/tables.js';
import { writeTable } from '../../bench/support/docs-table.js';
import { packagePath } from '../../src/io/package-path.js';
import { scratchFolder } from '../support/cli.js';

describe('a summary', () => {
  const ours = ombakSystem();
  const theirs: System = { ...ours, name: 'Other' };
  const result = (recording: string, system: System, bands: number, attack?: number): Result => ({
    recording,
    system,
    group: GROUPS[0],
    figures: [
      { name: 'bands', value: bands },
      { name: 'attack', value: attack },
    ],
  });

  it('names the worst recording whichever way a figure points, and leaves out what was not measured', () => {
    const table = summaryTable([
      result('a', ours, 1, 0.5),
      result('b', ours, 9, 0.7),
      result('c', ours, 2),
      ...['a', 'b', 'c'].map((name) => result(name, theirs, 2)),
    ]);
    expect(table).toEqual([
      ['3 strikes', 'Ombak, median', 'Worst', 'Other, median', 'Worst', 'Ombak is behind on'],
      ['`attack`', '0.60', '0.50 `a`', '–', '–', '–'],
      ['`bands`, dB', '2.00', '9.00 `b`', '2.00', '2.00 in all', '1 of 3'],
    ]);
  });
});

describe('a table in a page', () => {
  const pageWith = (text: string): string => {
    const page = join(scratchFolder(), 'page.md');
    writeFileSync(page, text);
    return page;
  };
  const marked = (name: string, body: string): string =>
    `<!-- table ${name} -->\n\n${body}\n\n<!-- end of table -->\n`;

  it('is replaced between its own markers only', async () => {
    const page = pageWith(`${marked('one', 'old')}\n${marked('two', 'old')}`);
    await writeTable(page, 'two', [['key'], ['$&']]);
    expect(readFileSync(page, 'utf8')).toBe(
      `${marked('one', 'old')}\n${marked('two', '| key |\n| --- |\n| $&  |')}`,
    );
    await expect(writeTable(page, 'three', [['key']])).rejects.toThrow('no markers');
  });

  it.each(GROUPS)('is there for the group $name', ({ name }) => {
    expect(readFileSync(packagePath('docs', 'sound-quality.md'), 'utf8')).toContain(`<!-- table ${name} -->`);
  });
});
