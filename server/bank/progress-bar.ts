import { printable } from '../terminal.js';
import type { BatchProgress } from './batch.js';

const BAR_WIDTH = 24;
const CLEAR_LINE = '\r\x1b[K';

interface Screen {
  isTTY?: boolean;
  columns?: number;
  write(text: string): unknown;
}

/** Shows the progress of `work` on standard error: a bar in a terminal, and elsewhere a line for each recording. */
export async function withProgressBar<Result>(
  work: (onProgress: (progress: BatchProgress) => void) => Promise<Result>,
  screen: Screen = process.stderr,
): Promise<Result> {
  const canRedraw = screen.isTTY && process.env.TERM !== 'dumb';
  let shown = '';
  const show = (text: string): void => {
    if (text !== shown) screen.write(CLEAR_LINE + text);
    shown = text;
  };
  try {
    return await work((progress) => {
      const { name, doneCount, totalCount, finished } = progress;
      if (canRedraw) show(barText(progress, screen.columns || 80));
      else if (finished && totalCount > 1)
        screen.write(`analysing ${doneCount}/${totalCount} ${printable(name)}\n`);
    });
  } finally {
    show('');
  }
}

function barText({ name, fraction, doneCount, totalCount }: BatchProgress, columns: number): string {
  const bar = '#'.repeat(Math.round(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, '-');
  const figures = `analysing [${bar}] ${String(Math.floor(100 * fraction)).padStart(3)}% ${doneCount}/${totalCount} `;
  // A line that wraps cannot be redrawn, and a character of a name may be two columns wide.
  const room = Math.max(0, Math.floor((columns - 1 - figures.length) / 2));
  return figures.slice(0, columns - 1) + [...printable(name)].slice(0, room).join('');
}
