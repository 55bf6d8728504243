import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { JACK_PROGRAMS, jackServer } from '../../test/support/sound-servers/jack.js';
import { findProgram } from '../../test/support/needs.js';

export const RATE = 48_000;
export const PERIOD_FRAMES = 256;
export const PERIOD_MS = (1000 * PERIOD_FRAMES) / RATE;

export interface Rig {
  jack: ReturnType<typeof jackServer>;
  folder: string;
  hasScsynth: boolean;
}

/** Runs `measure` with a JACK server on the dummy driver and a scratch folder, or says what is missing. */
export async function withJack(measure: (rig: Rig) => Promise<void>): Promise<void> {
  const missing = JACK_PROGRAMS.filter((program) => !findProgram(program));
  if (missing.length > 0) return console.log(`Skipped: ${missing.join(', ')} not found.`);
  const hasScsynth = !!findProgram('scsynth');
  if (!hasScsynth) console.log('scsynth was not found, so there is nothing to compare with.');
  const jack = jackServer('bench');
  const folder = mkdtempSync(join(tmpdir(), 'ombak-bench-'));
  try {
    await jack.start({ driver: ['--rate', RATE, '--period', PERIOD_FRAMES] });
    await measure({ jack, folder, hasScsynth });
  } finally {
    await jack.stop();
    rmSync(folder, { recursive: true, force: true });
  }
}

export function percentile(values: number[], fraction: number): number {
  return values.toSorted((a, b) => a - b)[Math.max(0, Math.ceil(fraction * values.length) - 1)];
}

/** As Markdown, the way it stands in docs/audio.md. */
export function printTable([head, ...rows]: (string | number)[][]): void {
  for (const row of [head, head.map(() => '---'), ...rows]) console.log(`| ${row.join(' | ')} |`);
}
