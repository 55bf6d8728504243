import { InvalidArgumentError, Option, type Command } from 'commander';
import { METHODS } from '../../src/analysis/options.js';
import { CUTOFF_RULES } from '../../src/emd/cutoffs.js';
import { OmbakError } from '../../src/errors.js';
import type { AnalysisSettings } from '../bank/job.js';
import { numberIn } from './options.js';

/** A command's parsed options, of which those defined here are read. */
export type AnalysisFlags = object;

interface MethodFlag {
  usage: string;
  help: string;
  parse?: (text: string) => unknown;
  /** For each method that takes the flag, where its value goes: "key", "group.key", or "group." for an empty group. */
  into: Record<string, string>;
}

const FLAGS: MethodFlag[] = [
  { usage: '--no-sifting', help: 'keep the bare band split', into: { perceptual: 'sifting' } },
  {
    usage: '--wallinger',
    help: "Wallinger's chain as published; each of the next eight options implies it",
    into: { perceptual: 'wallinger.' },
  },
  {
    usage: '--cutoffs <rule>',
    help: `${CUTOFF_RULES.join(', ')}, or a list of Hz such as 800,400,200`,
    parse: parseCutoffs,
    into: { perceptual: 'wallinger.cutoffs' },
  },
  {
    usage: '--lowest-cutoff <hz>',
    help: 'no cutoff lies below this',
    parse: numberIn(1, 100_000),
    into: { perceptual: 'wallinger.lowestHz' },
  },
  {
    usage: '--highest-cutoff <hz>',
    help: 'no cutoff lies above this',
    parse: numberIn(1, 100_000),
    into: { perceptual: 'wallinger.highestHz' },
  },
  {
    usage: '--playback-level <db>',
    help: 'dB SPL at which masking is judged (default: 60)',
    parse: numberIn(20, 110),
    into: { perceptual: 'wallinger.playbackDb' },
  },
  {
    usage: '--filter-order <n>',
    help: 'order of the Butterworth filter',
    parse: numberIn(1, 64, true),
    into: { perceptual: 'wallinger.filterOrder' },
  },
  {
    usage: '--filter-passes <n>',
    help: 'how often the filter is applied',
    parse: numberIn(1, 16, true),
    into: { perceptual: 'wallinger.filterPasses' },
  },
  {
    usage: '--ssb-shift <share>',
    help: 'shift toward DC, as a share of the cutoff',
    parse: numberIn(0, 1),
    into: { perceptual: 'wallinger.shift' },
  },
  {
    usage: '--siftings <n>',
    help: 'siftings for each mode',
    parse: numberIn(0, 1000, true),
    into: { perceptual: 'wallinger.siftings', emd: 'emd.siftings' },
  },
  {
    usage: '--sd <limit>',
    help: "stop sifting by Huang's SD",
    parse: numberIn(0, 1),
    into: { emd: 'emd.sd' },
  },
  {
    usage: '--keep-modes',
    help: 'a track for each mode as it was sifted, not for each partial',
    into: { emd: 'keepModes', hvd: 'keepModes' },
  },
  {
    usage: '--phase-share <share>',
    help: "Klügel's post-processing of the phase, 0 to 1",
    parse: numberIn(0, 1),
    into: { hvd: 'hvd.phaseShare' },
  },
  {
    usage: '--amplitude-share <share>',
    help: 'the same for the amplitude',
    parse: numberIn(0, 1),
    into: { hvd: 'hvd.amplitudeShare' },
  },
  {
    usage: '--window-order <n>',
    help: 'order of the window, 1 to 4 (default: 2)',
    parse: numberIn(1, 4, true),
    into: { ftt: 'windowOrder' },
  },
];

/** Adds --method and the methods' own flags. */
export function defineAnalysisOptions(command: Command): Command {
  const method = new Option('--method <name>', 'how recordings are analysed (default: perceptual)').choices(
    METHODS,
  );
  for (const option of [method, ...FLAGS.map(optionOf)]) command.addOption(option.helpGroup('Analysis:'));
  return command;
}

/** The analysis that a command's parsed options ask for. */
export function analysisFrom(flags: AnalysisFlags): AnalysisSettings {
  const values = flags as Record<string, unknown>;
  const method = String(values.method ?? 'perceptual');
  const analysis: Record<string, unknown> = { method };
  for (const flag of FLAGS) {
    const option = optionOf(flag);
    const value = values[option.attributeName()];
    if (value === undefined || (option.negate && value)) continue;
    if (!flag.into[method]) {
      throw new OmbakError(`${option.long} goes with --method ${Object.keys(flag.into).join(' or ')}`);
    }
    const [group, key] = flag.into[method].split('.');
    analysis[group] =
      key === undefined ? value : { ...(analysis[group] as object), ...(key && { [key]: value }) };
  }
  return analysis;
}

function optionOf({ usage, help, parse, into }: MethodFlag): Option {
  const option = new Option(usage, `${Object.keys(into).join(', ')}: ${help}`);
  return parse ? option.argParser(parse) : option;
}

function parseCutoffs(text: string): string | number[] {
  if (CUTOFF_RULES.some((rule) => rule === text)) return text;
  const list = text.split(',').map(Number);
  if (list.every((hz) => hz > 0 && hz < Infinity)) return list;
  throw new InvalidArgumentError(
    `It must be ${CUTOFF_RULES.join(', ')}, or frequencies with commas between them.`,
  );
}
