// Takes each recording, and the passages mixed from them, through the groups of figures and the systems.
import { compareNames } from '../../server/bank/names.js';
import { printable } from '../../server/terminal.js';
import { readAudio } from '../../src/audio-file/read.js';
import { withErrorContext } from '../../src/errors.js';
import { mapRecordings, type RecordingFile } from '../support/recordings.js';
import type { Clip } from './clip.js';
import { excerptOf } from './excerpt.js';
import type { Figure } from './figures.js';
import type { Group, Material } from './groups.js';
import { hasSeveralStrikes } from './measures/attacks.js';
import { mixPassages } from './passages.js';
import type { System } from './system.js';

export interface Result {
  recording: string;
  group: Group;
  system: System;
  figures: Figure[];
}

interface StrikeFile {
  path: string;
  sampleRate: number;
}

/** The passages are mixed from no more strikes than this, since they are in memory together. */
const MAX_KEYS = 32;

export async function survey(files: RecordingFile[], groups: Group[], systems: System[]): Promise<Result[]> {
  async function measure(recording: string, excerpt: Clip, material: Material): Promise<Result[]> {
    if (process.stderr.isTTY) process.stderr.write(`Measuring ${printable(recording)}\n`);
    const results: Result[] = [];
    for (const group of groups.filter((one) => one.material === material))
      for (const system of systems)
        results.push({ recording, group, system, figures: await group.measure(excerpt, system) });
    return results;
  }

  const strikes: StrikeFile[] = [];
  // In order of name, so that the mixes do not depend on how the files are laid out in folders.
  const sorted = files.toSorted((a, b) => compareNames(a.name, b.name));
  const results = await mapRecordings(sorted, async (audio, { name, path }) => {
    const excerpt = excerptOf(audio);
    const material = hasSeveralStrikes(excerpt) ? 'passage' : 'strike';
    const measured = await measure(name, excerpt, material);
    if (material === 'strike') strikes.push({ path, sampleRate: audio.sampleRate });
    return measured;
  });

  if (strikes.length > 0 && groups.some(({ material }) => material === 'passage')) {
    const keys: Clip[] = [];
    for (const { path } of keysAmong(strikes)) keys.push(excerptOf(await readAudio(path)));
    for (const { name, excerpt } of mixPassages(keys))
      results.push(await withErrorContext(name, () => measure(name, excerpt, 'passage')));
  }
  return results.flat();
}

/** Those of the commonest sample rate, thinned evenly. */
function keysAmong(strikes: StrikeFile[]): StrikeFile[] {
  const [alike] = [...new Set(strikes.map(({ sampleRate }) => sampleRate))]
    .map((rate) => strikes.filter(({ sampleRate }) => sampleRate === rate))
    .sort((a, b) => b.length - a.length);
  const count = Math.min(MAX_KEYS, alike.length);
  return Array.from({ length: count }, (_, key) => alike[Math.floor((key * alike.length) / count)]);
}
