import type { Command, OptionValues } from 'commander';
import { loadDemo, playPhrase, saveDemo } from '../../demo/demo.js';
import { DEFAULT_PORT } from '../../osc/limits.js';
import { say } from '../../terminal.js';
import { defineServeOptions, runServer } from '../run-server.js';

const SUGGESTIONS: string[] = [
  '/play gong-ageng',
  '/play saron-pelog-3 pitch -12 stretch 4 ombak 6',
  '/play kempul-6 id held freeze 1 position 0.1',
  '/voice/held/pitch 7 3',
  '/panic',
];

export function define(command: Command): void {
  defineServeOptions(command)
    .argument('[paths...]', 'recordings, sounds or folders to load as well')
    .option('--no-phrase', 'start in silence')
    .option('--save <folder>', 'only write the synthetic strikes there, as WAV files')
    .action(async (paths: string[], flags: OptionValues) => {
      if (flags.save !== undefined)
        return say(`wrote ${await saveDemo(flags.save)} synthetic strikes to ${flags.save}`);
      say('The demo gamelan is synthetic: a modal model, analysed as a recording would be.');
      const server = await runServer(paths, flags, loadDemo);
      if (flags.phrase && !flags.resume) playPhrase(server);
      say('Open the page, or try these from another terminal in this folder. Ctrl-C stops the server.');
      const port = server.port === DEFAULT_PORT ? '' : ` --port ${server.port}`;
      for (const message of SUGGESTIONS) say(`  ${ownCommand()} send${port} ${message}`);
    });
}

/** In a checkout `ombak` may not be on the path yet, and `npx ombak` would first build it again. */
function ownCommand(): string {
  if (process.env.npm_lifecycle_event === 'start') return 'node dist/server/cli/main.js';
  return process.env.npm_lifecycle_event === 'npx' ? 'npx ombak' : 'ombak';
}
