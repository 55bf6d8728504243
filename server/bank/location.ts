import type { Span } from '../../src/kit/sfz/read.js';

export interface FileLocation {
  /** As the user would write it. */
  path: string;
  /** With every link followed. */
  realPath: string;
  /** For a sound that is only a part of its recording. */
  span?: Span;
}

export interface Problem {
  path: string;
  message: string;
}

export const problemText = ({ path, message }: Problem): string => `${path}: ${message}`;

export interface Problems {
  failed: Problem[];
  warnings: Problem[];
}

/** Whether a file or folder may be read. */
export type PathFilter = (realPath: string) => boolean | Promise<boolean>;

export const OUTSIDE = 'it lies outside the folders that the server may read';

/** What is added to a sound's name to tell it from the whole recording, such as `@4410-88199`. */
export function spanSuffix({ span }: Pick<FileLocation, 'span'>): string {
  return span ? `@${span.startFrame}${span.endFrame ? `-${span.endFrame - 1}` : ''}` : '';
}

/** The same text for two locations that give the same sound. */
export const identityOf = (file: Omit<FileLocation, 'path'>): string =>
  `${file.realPath}\0${spanSuffix(file)}`;
