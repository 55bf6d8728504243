import { Argument, type Command } from 'commander';
import { resolve } from 'node:path';
import { packagePath } from '../../../src/io/package-path.js';
import { nativePath } from '../../max/paths.js';
import { copyPatches } from '../../patches/copy.js';
import { say, warn } from '../../terminal.js';

const HOSTS = ['max', 'pd', 'touchosc'];

async function run(
  chosen: string | undefined,
  { to, force }: { to?: string; force?: boolean },
): Promise<void> {
  for (const host of chosen ? [chosen] : HOSTS) {
    // Quotes keep a shell from expanding ~, and the name of Max's folder needs them.
    const folder = to === undefined ? packagePath('patches', host) : resolve(nativePath(to), `ombak-${host}`);
    const kept = to === undefined ? [] : await copyPatches(host, folder, force ?? false);
    for (const path of kept) warn(`kept your edited ${path}; --force replaces it`);
    say(folder);
  }
}

export function define(command: Command): void {
  command
    .addArgument(new Argument('[host]', 'only the patches for this program').choices(HOSTS))
    .option('--to <folder>', "copy them into a folder ombak-HOST in this one, such as Max's Packages")
    .option('--force', 'replace copies that you have edited')
    .action(run);
}
