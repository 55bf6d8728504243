import { Option, type Command } from 'commander';
import { prepare } from '../../../src/analysis/common/prepare.js';
import { isRecording } from '../../../src/audio-file/formats.js';
import { OmbakError, withErrorContext } from '../../../src/errors.js';
import { withFile } from '../../../src/io/byte-source.js';
import { refuseToOverwrite } from '../../../src/io/overwrite-guard.js';
import { writeWhole } from '../../../src/io/write-whole.js';
import type { PlotOptions } from '../../../src/plot/axes.js';
import { plotHilbertSpectrum } from '../../../src/plot/hilbert.js';
import { plotModes } from '../../../src/plot/modes.js';
import { plotSpectrum } from '../../../src/plot/spectrum.js';
import { MAX_TRACKS } from '../../../src/sound/sound.js';
import { tracksAudio } from '../../../src/sound/tracks-audio.js';
import { soundName } from '../../bank/names.js';
import { openSound } from '../../bank/open-sound.js';
import { analysisFrom, defineAnalysisOptions, type AnalysisFlags } from '../analysis-options.js';
import { readRecording } from '../files.js';
import { numberIn } from '../options.js';

const KINDS = ['hilbert', 'modes', 'spectrum'] as const;

interface Flags extends AnalysisFlags {
  output: string;
  kind: (typeof KINDS)[number];
  modes?: number;
  from?: number;
  to?: number;
}

export function define(command: Command): void {
  const kind = new Option(
    '--kind <name>',
    "the Hilbert spectrum, the modes' waveforms, or the spectrum with its masking threshold",
  );
  command
    .argument('<sound>', 'a .ombak file, an SDIF file or a recording')
    .requiredOption('-o, --output <file>', 'the SVG file to write')
    .addOption(kind.choices(KINDS).default('hilbert'))
    .option(
      '--modes <count>',
      'for modes: how many of the strongest to draw (default: 10)',
      numberIn(1, MAX_TRACKS, true),
    )
    .option('--from <seconds>', 'where to start (default: 0; for spectrum, the onset)', numberIn(0, 86_400))
    .option(
      '--to <seconds>',
      'where to stop (default: the end; for spectrum, a second later)',
      numberIn(0, 86_400),
    );
  defineAnalysisOptions(command).action(async (path: string, flags: Flags) => {
    if (flags.modes !== undefined && flags.kind !== 'modes')
      throw new OmbakError('--modes goes with --kind modes');
    if (/\.(png|jpe?g|pdf)$/i.test(flags.output))
      throw new OmbakError('plots are SVG: end the output in .svg');
    refuseToOverwrite(flags.output, [path]);
    await writeWhole(flags.output, await draw(path, flags));
  });
}

async function draw(path: string, flags: Flags): Promise<string> {
  const analysis = analysisFrom(flags);
  const options: PlotOptions = { name: soundName(path), fromSeconds: flags.from, toSeconds: flags.to };
  if (flags.kind === 'spectrum' && (await withErrorContext(path, () => withFile(path, isRecording)))) {
    const { audio, onsetSeconds } = prepare(await readRecording(path));
    return plotSpectrum(audio, { ...options, fromSeconds: flags.from ?? onsetSeconds });
  }
  const sound = await openSound(path, analysis);
  if (flags.kind === 'hilbert') return plotHilbertSpectrum(sound, options);
  if (flags.kind === 'modes') return plotModes(sound, { ...options, count: flags.modes });
  return plotSpectrum(tracksAudio(sound), { ...options, fromSeconds: flags.from ?? sound.onsetSeconds });
}
