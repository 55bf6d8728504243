import type { Command } from 'commander';
import { encodeWav } from '../../../src/audio-file/wav-writer.js';
import { morletFilter } from '../../../src/dsp/morlet-filter.js';
import { refuseToOverwrite } from '../../../src/io/overwrite-guard.js';
import { writeWhole } from '../../../src/io/write-whole.js';
import { readRecording } from '../files.js';
import { numberIn } from '../options.js';

interface Flags {
  output: string;
  center: number;
  width: number;
  gain: number;
  delay: number;
}

export function define(command: Command): void {
  command
    .argument('<recording>', 'the audio file to filter')
    .requiredOption('-o, --output <file>', 'the 32-bit float WAV file to write')
    .option('--center <hz>', 'peak of the triangular band', numberIn(0.1, 100_000), 1000)
    .option('--width <hz>', 'distance from the peak to each foot of the band', numberIn(0.1, 100_000), 500)
    .option('--gain <factor>', 'gain at the peak; 0 cuts it out', numberIn(0, 100), 1)
    .option('--delay <seconds>', 'how much later the peak sounds', numberIn(0, 60), 0)
    .action(async (path: string, { output, center, width, gain, delay }: Flags) => {
      refuseToOverwrite(output, [path]);
      const band = { centerHz: center, widthHz: width, gain, delaySeconds: delay };
      await writeWhole(output, encodeWav(morletFilter(await readRecording(path), band)));
    });
}
