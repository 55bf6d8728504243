import type { Command } from 'commander';
import { PRESET_FOLDER } from '../../control/folders.js';
import { gather } from '../../control/gather.js';
import { say, warn } from '../../terminal.js';

export function define(command: Command): void {
  command
    .argument('[presets...]', 'their names or files (default: all in the preset folder)')
    .requiredOption('-o, --output <folder>', 'the folder to gather them in')
    .option('--preset-folder <folder>', 'where presets are kept', PRESET_FOLDER)
    .action(async (names: string[], { output, presetFolder }: { output: string; presetFolder: string }) => {
      const { presets, fileCount, faults } = await gather(names, presetFolder, output);
      faults.forEach(warn);
      if (faults.length > 0) process.exitCode = 1;
      if (presets.length === 0) return;
      say(`gathered ${presets.join(', ')} with ${fileCount} ${fileCount === 1 ? 'file' : 'files'}; to play:`);
      say(`  ombak serve --preset-folder ${JSON.stringify(output)} --preset ${JSON.stringify(presets[0])}`);
    });
}
