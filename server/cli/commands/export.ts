import { Option, type Command } from 'commander';
import { writeFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { encodeWav } from '../../../src/audio-file/wav-writer.js';
import { OmbakError } from '../../../src/errors.js';
import { makeFolder } from '../../../src/io/make-folder.js';
import { refuseToOverwrite } from '../../../src/io/overwrite-guard.js';
import { writeWhole } from '../../../src/io/write-whole.js';
import { encodeCsv } from '../../../src/sound/csv.js';
import { encodeSdif } from '../../../src/sound/sdif/sdif.js';
import { MAX_TRACKS, type Sound } from '../../../src/sound/sound.js';
import { DEFAULT_STEP_SECONDS } from '../../../src/sound/track-frames.js';
import { tracksAudio } from '../../../src/sound/tracks-audio.js';
import { soundName } from '../../bank/names.js';
import { openSound } from '../../bank/open-sound.js';
import { say } from '../../terminal.js';
import { analysisFrom, defineAnalysisOptions, type AnalysisFlags } from '../analysis-options.js';
import { numberIn } from '../options.js';

const FORMATS = ['sdif', 'csv', 'wav'] as const;
type Format = (typeof FORMATS)[number];

interface Flags extends AnalysisFlags {
  output: string;
  format?: Format;
  tracks?: number;
  step: number;
}

export function define(command: Command): void {
  command
    .argument('<sound>', 'a .ombak file, an SDIF file or a recording')
    .requiredOption('-o, --output <path>', 'a .sdif or .csv file, or a folder for one WAV file a mode')
    .addOption(
      new Option('--format <name>', "what to write, if the output's ending does not say").choices(FORMATS),
    )
    .option('--tracks <count>', 'only so many of the strongest tracks', numberIn(1, MAX_TRACKS, true))
    .option(
      '--step <seconds>',
      'for sdif and csv: time between frames',
      numberIn(0.0001, 1),
      DEFAULT_STEP_SECONDS,
    );
  defineAnalysisOptions(command).action(async (path: string, flags: Flags) => {
    const { output, step, format = formatOf(output) } = flags;
    refuseToOverwrite(output, [path]);
    const whole = await openSound(path, analysisFrom(flags));
    const sound = { ...whole, tracks: whole.tracks.slice(0, flags.tracks) };
    if (sound.tracks.length === 0) throw new OmbakError(`${path}: it has no tracks, only noise`);

    if (format === 'sdif') await writeWhole(output, encodeSdif(sound, step));
    else if (format === 'csv') await writeWhole(output, (file) => writeFile(file, encodeCsv(sound, step)));
    else await writeModes(sound, soundName(path), output);
    say(`${output}: ${sound.tracks.length} of ${whole.tracks.length} tracks`);
  });
}

function formatOf(output: string): Format {
  const ending = extname(output).toLowerCase();
  if (ending === '.sdif') return 'sdif';
  if (ending === '.csv') return 'csv';
  if (ending === '') return 'wav';
  throw new OmbakError(
    `cannot tell what to write to ${output}: end it in .sdif or .csv, name a folder for the modes, or add --format`,
  );
}

async function writeModes(sound: Sound, name: string, folder: string): Promise<void> {
  await makeFolder(folder);
  for (const [index, track] of sound.tracks.entries()) {
    const file = `${name}-${String(index + 1).padStart(3, '0')}-${Math.round(track.frequencyHz)}Hz.wav`;
    await writeWhole(join(folder, file), encodeWav(tracksAudio(sound, [track])));
  }
}
