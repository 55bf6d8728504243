import { relative, sep } from 'node:path';

/** A path as a file in `folder` names it on any system: relative, with forward slashes. */
export function portablePath(folder: string, path: string): string {
  return relative(folder, path).split(sep).join('/') || '.';
}
