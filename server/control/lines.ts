import { OmbakError, withErrorContext } from '../../src/errors.js';
import { lineError, textLines } from '../../src/io/text.js';

/** A line of a score or preset that says something. */
export interface Line {
  number: number;
  words: string[];
}

/** Word processors and phones curl the quotes that are typed. */
const CLOSING_QUOTES: Record<string, string> = { '"': '"', "'": "'", '“': '”', '‘': '’' };

export function readLines(text: string): Line[] {
  return textLines(text)
    .map(({ number, text }) => ({
      number,
      words: withErrorContext(`line ${number}`, () => splitWords(text)),
    }))
    .filter(({ words }) => words.length > 0);
}

/** Checks the line that names a file's format and version. */
export function checkVersion(header: Line | undefined, format: string, newest: number): void {
  const line = header ?? { number: 1, words: [] };
  const [word, version, ...rest] = line.words;
  if (word?.toLowerCase() !== format || !(Number(version) >= 1) || rest.length > 0) {
    throw lineError(line, `expected "${format} 1"${newest > 1 ? `, or a version up to ${newest}` : ''}`);
  }
  if (Number(version) > newest) throw lineError(line, `version ${Number(version)} needs a newer Ombak`);
}

/**
 * Words are parted by white space, and a word that starts with # begins a comment. Quotes hold a name together,
 * and a doubled quote inside them is a quote; a backslash is itself, as in a Windows path.
 */
function splitWords(line: string): string[] {
  // Pd and Max end their lines with a semicolon.
  const text = line.replace(/;$/, '').replaceAll('\ufeff', ' ');
  const words: string[] = [];
  const next = /\S+/g;
  for (let match = next.exec(text); match && match[0][0] !== '#'; match = next.exec(text)) {
    const closing = CLOSING_QUOTES[match[0][0]];
    if (!closing) {
      words.push(match[0].replace(/^\u2212(?=[\d.]+$)/, '-'));
      continue;
    }
    let end = text.indexOf(closing, match.index + 1);
    while (end >= 0 && text[end + 1] === closing) end = text.indexOf(closing, end + 2);
    if (end < 0) throw new OmbakError('a quote is not closed');
    words.push(text.slice(match.index + 1, end).replaceAll(closing + closing, closing));
    next.lastIndex = end + 1;
  }
  return words;
}
