import type { Command } from 'commander';
import { OmbakError } from '../../../src/errors.js';
import { soundsOf, type Kit, type KitKey } from '../../../src/kit/kit.js';
import { strokesOf } from '../../../src/kit/strokes.js';
import { SoundBank } from '../../bank/bank.js';
import { problemText } from '../../bank/location.js';
import { withProgressBar } from '../../bank/progress-bar.js';
import { countOf, say, warn } from '../../terminal.js';
import { analysisFrom, defineAnalysisOptions, type AnalysisFlags } from '../analysis-options.js';
import { writeSfz } from '../sfz-output.js';

interface Flags extends AnalysisFlags {
  json?: boolean;
  sfz?: string;
}

interface NamedKit {
  name: string;
  kit: Kit;
}

export function define(command: Command): void {
  command
    .argument('<paths...>', 'folders of recordings, or SFZ files')
    .option('--json', 'print JSON')
    .option('--sfz <folder>', 'write an SFZ file for each kit there, to be corrected by hand');
  defineAnalysisOptions(command).action(async (paths: string[], flags: Flags) => {
    const bank = new SoundBank({ analysis: analysisFrom(flags) });
    try {
      await showKits(bank, paths, flags);
    } finally {
      await bank.close();
    }
  });
}

async function showKits(bank: SoundBank, paths: string[], { json, sfz }: Flags): Promise<void> {
  const fail = (line: string): void => {
    warn(line);
    process.exitCode = 1;
  };
  for (const path of paths) {
    const { kits, loaded, failed, warnings } = await withProgressBar((onProgress) =>
      bank.load(path, { onProgress }),
    );
    for (const problem of warnings) warn(problemText(problem));
    for (const problem of failed) fail(problemText(problem));
    if (kits.length === 0 && loaded.length > 0)
      fail(`${path}: it is one sound; a kit is a folder or an SFZ file`);
  }
  const kits = bank.kitNames().map((name) => ({ name, kit: bank.playableKit(name) as Kit }));
  if (json) JSON.stringify(kits.map(summarise), undefined, 2).split('\n').forEach(say);
  else if (sfz === undefined)
    kits.flatMap((one, at) => (at > 0 ? ['', ...tableOf(one)] : tableOf(one))).forEach(say);
  for (const { name, kit } of sfz === undefined ? [] : kits) {
    try {
      const path = await writeSfz(bank, name, kit, sfz as string);
      if (!json) say(`${path}: ${countOf(kit.keys.length, 'key')}`);
    } catch (error) {
      if (!(error instanceof OmbakError)) throw error;
      fail(`kit ${name}: ${error.message}`);
    }
  }
}

function soundsByStroke(key: KitKey): [stroke: string, sounds: string[]][] {
  return strokesOf(key).map((stroke) => [
    stroke,
    soundsOf([{ ...key, regions: key.regions.filter((region) => region.stroke === stroke) }]),
  ]);
}

function summarise({ name, kit }: NamedKit): object {
  return {
    name,
    mixed: kit.mixed,
    keys: kit.keys.map((key) => ({
      pitch: Number(key.pitchHz.toFixed(3)),
      note: key.note,
      sounds: soundsOf([key]),
      strokes: Object.fromEntries(soundsByStroke(key)),
    })),
  };
}

function tableOf({ name, kit }: NamedKit): string[] {
  const counts = `${countOf(kit.keys.length, 'key')}, ${countOf(soundsOf(kit.keys).length, 'sound')}`;
  if (kit.mixed) return [`${name}: several instruments together, ${counts}`];
  const rows = kit.keys.map((key, at) => {
    const figures = [at + 1, key.pitchHz.toFixed(1), key.note, key.regions[0].gainDb.toFixed(1)];
    const beat = key.beatHz > 0 ? ` (${key.beatHz.toFixed(1)} Hz above its partner)` : '';
    return row(figures, soundsText(key) + beat);
  });
  return [`${name}: ${counts}`, row(['pad', 'Hz', 'note', 'gain dB'], 'sounds'), ...rows];
}

function row(figures: (string | number)[], sounds: string): string {
  return `${figures.map((figure) => String(figure).padStart(8)).join('')}  ${sounds}`;
}

function soundsText(key: KitKey): string {
  const strokes = soundsByStroke(key).map(([stroke, sounds]) => `${stroke}: ${sounds.join(', ')}`);
  return strokes.length > 1 ? strokes.join('; ') : soundsOf([key]).join(', ');
}
