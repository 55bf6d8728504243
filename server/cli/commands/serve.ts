import type { Command, OptionValues } from 'commander';
import { defineServeOptions, runServer } from '../run-server.js';

export function define(command: Command): void {
  defineServeOptions(command)
    .argument('[paths...]', 'recordings, .ombak sounds, or folders and SFZ files of them, which become kits')
    .action(async (paths: string[], flags: OptionValues) => void (await runServer(paths, flags)));
}
