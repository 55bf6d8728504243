import { problemText } from '../../server/bank/location.js';
import { freeName, soundName } from '../../server/bank/names.js';
import { findSoundFiles } from '../../server/bank/walk.js';
import { warn } from '../../server/terminal.js';
import { readAudio } from '../../src/audio-file/read.js';
import type { Audio } from '../../src/dsp/audio.js';
import { OmbakError, withErrorContext } from '../../src/errors.js';

export interface RecordingFile {
  /** Short, and unlike that of any other file in the run. */
  name: string;
  path: string;
}

/** Each file at or below `roots` once, found as `serve` finds them. A missing or empty root is refused. */
export async function findRecordings(roots: string[]): Promise<RecordingFile[]> {
  const byRealPath = new Map<string, RecordingFile>();
  const names = new Set<string>();
  for (const root of roots) {
    const { files, failed } = await findSoundFiles(root);
    if (files.length === 0) throw new OmbakError(failed.map(problemText).join('; '));
    for (const problem of failed) warn(`skipped ${problemText(problem)}`);
    for (const { path, realPath } of files) {
      if (byRealPath.has(realPath)) continue;
      const name = freeName(soundName(path), path, (one) => !names.has(one));
      names.add(name);
      byRealPath.set(realPath, { name, path });
    }
  }
  return [...byRealPath.values()];
}

/**
 * Reads one file at a time, so that a folder need not fit in memory. A file that the reader or `use` refuses is
 * named and skipped; if all are, that is an error.
 */
export async function mapRecordings<Result>(
  files: RecordingFile[],
  use: (audio: Audio, file: RecordingFile) => Result | Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const file of files) {
    try {
      const audio = await readAudio(file.path);
      for (const warning of audio.warnings) warn(`${file.path}: ${warning}`);
      results.push(await withErrorContext(file.path, () => use(audio, file)));
    } catch (error) {
      if (!(error instanceof OmbakError)) throw error;
      warn(`skipped ${error.message}`);
    }
  }
  if (results.length === 0) throw new OmbakError('none of the files could be measured');
  return results;
}
