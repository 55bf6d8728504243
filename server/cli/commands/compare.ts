import type { Command } from 'commander';
import { compareAudio, type Comparison } from '../../../src/dsp/compare.js';
import { say, warn } from '../../terminal.js';
import { readRecording } from '../files.js';

const COLUMNS: string[] = ['centre Hz', 'level dBA', 'difference dB', 'error dB', 'SNR dB'];

/** JSON has no infinity, so every figure stops here. Float 32 samples that differ at all are far short of it. */
const LIMIT_DB = 300;

/** In Hz and dB. */
interface ComparisonReport {
  snr: number;
  bands: { center: number; level: number; difference: number; error: number; snr: number }[];
}

export function define(command: Command): void {
  command
    .argument('<reference>', 'the original recording')
    .argument('<other>', 'the recording to measure against it, such as a resynthesis')
    .option('--json', 'print JSON')
    .action(async (referencePath: string, otherPath: string, { json }: { json?: boolean }) => {
      const [reference, other] = [await readRecording(referencePath), await readRecording(otherPath)];
      const report = reportOf(compareAudio(reference, other));
      if (reference.channels.length !== other.channels.length)
        warn('the numbers of channels differ, so both were mixed to mono');
      if (reference.channels[0].length !== other.channels[0].length)
        warn('the lengths differ, so the shorter was padded with silence');
      (json ? JSON.stringify(report, undefined, 2).split('\n') : tableOf(report)).forEach(say);
    });
}

function reportOf({ snrDb, bands }: Comparison): ComparisonReport {
  const figure = (db: number): number => Number(Math.min(LIMIT_DB, Math.max(-LIMIT_DB, db)).toFixed(4));
  return {
    snr: figure(snrDb),
    bands: bands.map((band) => ({
      center: band.centerHz,
      level: figure(band.levelDb),
      difference: figure(band.differenceDb),
      error: figure(band.errorDb),
      snr: figure(band.snrDb),
    })),
  };
}

function tableOf({ snr, bands }: ComparisonReport): string[] {
  const rows = bands.map(({ center, level, difference, error, snr }) => [
    center.toFixed(1),
    level.toFixed(1),
    difference.toFixed(2),
    error.toFixed(1),
    snr.toFixed(1),
  ]);
  const lines = [COLUMNS, ...rows].map((row) =>
    row.map((cell, at) => cell.padStart(COLUMNS[at].length)).join('  '),
  );
  return [...lines, '', `SNR ${snr.toFixed(1)} dB`];
}
