// The methods of analysis side by side.
//   npm run bench -- methods [PATH...]      the time each takes, and its sound on these folders or files (minutes)
//     --timed FILE                          the recording to time; a synthetic strike unless given
//     --no-time                             leaves the times out
//     --only ftt,no-sifting                 some of the rows
//     --write                               puts the tables into docs/methods.md
import { parseArgs } from 'node:util';
import { soundName } from '../server/bank/names.js';
import { readAudio } from '../src/audio-file/read.js';
import { OmbakError } from '../src/errors.js';
import { packagePath } from '../src/io/package-path.js';
import { printTable } from './live/rig.js';
import { qualityTable } from './methods/quality.js';
import { speedTable, syntheticStrike } from './methods/speed.js';
import { VARIANTS } from './methods/variants.js';
import { nameCell } from './sound/tables.js';
import { chosen, runCommand } from './support/command.js';
import { writeTable, type Table } from './support/docs-table.js';
import { findRecordings } from './support/recordings.js';

const PAGE: string = packagePath('docs', 'methods.md');

await runCommand(async () => {
  const { values: flags, positionals: paths } = parseArgs({
    allowPositionals: true,
    options: {
      timed: { type: 'string' },
      'no-time': { type: 'boolean' },
      only: { type: 'string' },
      write: { type: 'boolean' },
    },
  });
  if (flags.write && flags.only)
    throw new OmbakError('--write replaces whole tables, so it cannot go with --only');
  if (flags['no-time'] && paths.length === 0)
    throw new OmbakError('with --no-time, name recordings to measure');
  const variants = chosen(VARIANTS, flags.only);
  const files = await findRecordings(paths);

  async function show(name: string, table: Table): Promise<void> {
    console.log();
    printTable(table);
    if (flags.write) await writeTable(PAGE, name, table);
  }
  if (!flags['no-time']) {
    const audio = flags.timed ? await readAudio(flags.timed) : syntheticStrike();
    const title = flags.timed ? nameCell(soundName(flags.timed)) : 'a synthetic strike';
    await show('speed', speedTable(variants, audio, title));
  }
  if (files.length > 0) await show('quality', await qualityTable(variants, files));
});
