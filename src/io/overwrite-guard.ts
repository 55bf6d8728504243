import { statSync } from 'node:fs';
import { OmbakError } from '../errors.js';
import { realPath } from './real-path.js';

/**
 * Refuses an output that is one of the files that it is made from. Real paths see through symbolic links on any
 * disk; inodes also catch a hard link, or a disk that is mounted twice.
 */
export function refuseToOverwrite(output: string, sources: string[]): void {
  const [path, inode] = [realPath(output), inodeOf(output)];
  if (sources.some((source) => realPath(source) === path || (inode && inodeOf(source) === inode))) {
    throw new OmbakError(
      `${output} is the input itself, or one of the sources by another name; write to another file`,
    );
  }
}

/** Undefined for a file that cannot be reached, and on a network disk that gives every file the number 0. */
function inodeOf(path: string): string | undefined {
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return ino === 0n ? undefined : `${dev}:${ino}`;
  } catch {
    return undefined;
  }
}
