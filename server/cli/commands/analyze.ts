import type { Command } from 'commander';
import { writeWhole } from '../../../src/io/write-whole.js';
import { durationSeconds, type Sound } from '../../../src/sound/sound.js';
import { runBatch } from '../../bank/batch.js';
import { cacheFolder } from '../../bank/cache.js';
import { runJob } from '../../bank/job.js';
import { problemText, type FileLocation, type Problem } from '../../bank/location.js';
import { soundName } from '../../bank/names.js';
import { openInput, type Opened } from '../../bank/open-sound.js';
import { withProgressBar } from '../../bank/progress-bar.js';
import { findSoundFiles } from '../../bank/walk.js';
import { WorkerPool } from '../../bank/worker-pool.js';
import { say, warn } from '../../terminal.js';
import { analysisFrom, defineAnalysisOptions, type AnalysisFlags } from '../analysis-options.js';
import { outputPaths, prepareOutput, type InputFile } from '../analysis-outputs.js';
import { numberIn } from '../options.js';

interface Flags extends AnalysisFlags {
  output?: string;
  jobs?: number;
}

interface File extends FileLocation {
  name: string;
  output?: string;
  /** What is printed once it has been analysed. */
  line?: string;
}

export function define(command: Command): void {
  command
    .argument('<paths...>', 'recordings, or folders or SFZ files of them')
    .option('-o, --output <path>', 'a .ombak file or a folder for them; without it, only the cache is filled')
    .option(
      '--jobs <count>',
      'how many recordings to analyse at once (default: one a core)',
      numberIn(1, 256, true),
    );
  defineAnalysisOptions(command).action(analyzePaths);
}

async function analyzePaths(paths: string[], flags: Flags): Promise<void> {
  const analysis = analysisFrom(flags);
  const { inputs, unreachable } = await findInputs(paths);
  const outputs = flags.output === undefined ? [] : await outputPaths(inputs, flags.output, paths.length);
  const files = inputs.map((input, at): File => ({
    ...input,
    name: soundName(input.path),
    output: outputs[at],
  }));

  const pool = new WorkerPool(flags.jobs);
  // A single recording is done sooner than a worker starts.
  const run = files.length === 1 ? runJob : pool.run;
  const analyzeFile = async (file: File, onProgress: (fraction: number) => void): Promise<Opened> => {
    if (file.output) await prepareOutput(file.output);
    const opened = await openInput({ path: file.realPath, span: file.span }, analysis, run, onProgress);
    if (file.output) await writeWhole(file.output, opened.encoded);
    file.line = `${file.output ?? file.path}: ${describe(opened.sound)}`;
    return opened;
  };
  const { failed, warnings } = await withProgressBar((show) =>
    runBatch(files, pool.size + 1, analyzeFile, show),
  );
  pool.close();

  const lines = files.flatMap(({ line }) => line ?? []);
  lines.forEach(say);
  const cacheWorks = !warnings.some(({ path }) => path === cacheFolder());
  if (lines.length > 0 && outputs.length === 0 && cacheWorks)
    say('Kept in the cache. Add -o to write .ombak files.');
  for (const problem of [...warnings, ...unreachable, ...failed]) warn(problemText(problem));
  if (unreachable.length + failed.length > 0) process.exitCode = 1;
}

async function findInputs(paths: string[]): Promise<{ inputs: InputFile[]; unreachable: Problem[] }> {
  const inputs: InputFile[] = [];
  const unreachable: Problem[] = [];
  for (const path of new Set(paths)) {
    const { files, folders, failed } = await findSoundFiles(path);
    const root = folders.length > 0 ? path : undefined;
    // What an earlier run wrote into the folder is not analysed again.
    const fresh = files.filter((file) => !(root && /\.ombak$/i.test(file.path)));
    // The samples of an SFZ file may lie anywhere, and have no subfolder to keep.
    const inside = new Set(folders[0]?.files);
    inputs.push(...fresh.map((file) => ({ ...file, root: inside.has(file) ? root : undefined })));
    unreachable.push(...failed);
    if (fresh.length + failed.length === 0)
      unreachable.push({ path, message: 'its sounds are all analysed already' });
  }
  return { inputs, unreachable };
}

function describe(sound: Sound): string {
  const pitch = sound.pitchHz > 0 ? `pitch ${sound.pitchHz.toFixed(1)} Hz` : 'no pitch';
  return `${durationSeconds(sound).toFixed(2)} s, ${pitch}, ${sound.tracks.length} tracks`;
}
