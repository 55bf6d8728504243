import { messageOf } from '../../src/errors.js';
import { cacheFolder } from './cache.js';
import type { Problems } from './location.js';
import type { Opened } from './open-sound.js';

/** Reported only while recordings are really analysed, so a start from the cache prints nothing. */
export interface BatchProgress {
  name: string;
  /** Of the whole batch. */
  fraction: number;
  doneCount: number;
  totalCount: number;
  /** This report is the last one about `name`. */
  finished: boolean;
}

interface Item {
  path: string;
  name: string;
}

/** Opens files `concurrency` at a time. One that fails is noted, and the rest go on. */
export async function runBatch<File extends Item>(
  files: File[],
  concurrency: number,
  open: (
    file: File,
    onProgress: (fraction: number) => void,
  ) => Promise<Pick<Opened, 'warnings' | 'cacheProblem'>>,
  onProgress?: (progress: BatchProgress) => void,
): Promise<Problems> {
  const outcomes: Problems[] = files.map(() => ({ failed: [], warnings: [] }));
  const running = new Map<File, number>();
  const cacheProblems = new Set<string>();
  let doneCount = 0;

  const report = ({ name }: File, finished: boolean): void => {
    const done = [...running.values()].reduce((sum, fraction) => sum + fraction, doneCount);
    onProgress?.({ name, fraction: done / files.length, doneCount, totalCount: files.length, finished });
  };
  const queue = files.entries();
  const work = async (): Promise<void> => {
    for (const [index, file] of queue) {
      const { path } = file;
      try {
        const { warnings, cacheProblem } = await open(file, (fraction) => {
          running.set(file, fraction);
          report(file, false);
        });
        outcomes[index].warnings = warnings.map((message) => ({ path, message }));
        if (cacheProblem) cacheProblems.add(cacheProblem);
      } catch (error) {
        outcomes[index].failed = [{ path, message: messageOf(error) }];
      }
      doneCount++;
      if (running.delete(file)) report(file, true);
    }
  };
  await Promise.all(Array.from({ length: concurrency }, work));
  const aboutCache = [...cacheProblems].map((message) => ({ path: cacheFolder(), message }));
  return {
    failed: outcomes.flatMap(({ failed }) => failed),
    warnings: [...outcomes.flatMap(({ warnings }) => warnings), ...aboutCache],
  };
}
