// How Ombak sounds, beside Rubber Band, on any recordings. docs/sound-quality.md explains the figures.
//   npm run bench -- sound PATH...      folders or files
//     --only strikes,comb               some of the groups strikes, comb, freeze and passages
//     --each                            also the figures of each recording
//     --write                           puts the tables into docs/sound-quality.md
import { parseArgs } from 'node:util';
import { warn } from '../server/terminal.js';
import { OmbakError } from '../src/errors.js';
import { packagePath } from '../src/io/package-path.js';
import { printTable } from './live/rig.js';
import { GROUPS } from './sound/groups.js';
import { ombakSystem } from './sound/ombak.js';
import { findRubberBand } from './sound/rubber-band.js';
import { survey } from './sound/survey.js';
import { recordingTable, summaryTable } from './sound/tables.js';
import { chosen, runCommand } from './support/command.js';
import { writeTable } from './support/docs-table.js';
import { findRecordings } from './support/recordings.js';

const PAGE: string = packagePath('docs', 'sound-quality.md');
const USAGE = 'npm run bench -- sound PATH... [--only GROUP,...] [--each] [--write]';
const NO_RUBBER_BAND = 'rubberband 3 or later was not found';

await runCommand(async () => {
  const { values: flags, positionals: paths } = parseArgs({
    allowPositionals: true,
    options: {
      only: { type: 'string' },
      each: { type: 'boolean' },
      write: { type: 'boolean' },
      help: { type: 'boolean', short: 'h' },
    },
  });
  if (flags.help) return console.log(`${USAGE}\nThe groups: ${GROUPS.map(({ name }) => name).join(', ')}`);
  if (paths.length === 0) throw new OmbakError(`name a folder or files of recordings: ${USAGE}`);
  const groups = chosen(GROUPS, flags.only);
  const files = await findRecordings(paths);

  const rubberBand = findRubberBand();
  if (!rubberBand && flags.write) throw new OmbakError(`${NO_RUBBER_BAND}, and the page needs its figures`);
  if (!rubberBand) warn(`${NO_RUBBER_BAND}, so Ombak is measured alone`);
  const results = await survey(files, groups, [ombakSystem(), ...(rubberBand ? [rubberBand] : [])]);

  for (const group of groups) {
    const own = results.filter((result) => result.group === group);
    console.log(`\n## ${group.name}\n`);
    if (own.length === 0) {
      console.log('Not measured: every recording has several strikes, and so counts as a passage.');
      continue;
    }
    const summary = summaryTable(own);
    printTable(summary);
    if (flags.write) await writeTable(PAGE, group.name, summary);
    if (!flags.each) continue;
    console.log();
    printTable(recordingTable(own));
  }
});
