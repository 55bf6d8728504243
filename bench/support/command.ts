import { warn } from '../../server/terminal.js';
import { OmbakError, messageOf } from '../../src/errors.js';

/** Runs a benchmark. A mistake in its arguments or files ends it with one line and a failing exit code. */
export async function runCommand(main: () => Promise<void>): Promise<void> {
  try {
    await main();
  } catch (error) {
    const badArguments = (error as NodeJS.ErrnoException).code?.startsWith('ERR_PARSE_ARGS');
    if (!(error instanceof OmbakError || badArguments)) throw error;
    warn(messageOf(error));
    process.exitCode = 1;
  }
}

/** Those that `--only` names, with commas between them; all if it is not given. */
export function chosen<Item extends { name: string }>(items: Item[], only?: string): Item[] {
  // A name that is itself a flag is given without its dashes.
  const known = items.map(({ name }) => name.replace(/^--/, ''));
  const wanted = only?.split(',') ?? known;
  const unknown = wanted.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new OmbakError(`--only has no "${unknown}": choose from ${known.join(', ')}`);
  return items.filter((_, index) => wanted.includes(known[index]));
}
