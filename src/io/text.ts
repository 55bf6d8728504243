import { isUtf8 } from 'node:buffer';
import { OmbakError, withErrorContext } from '../errors.js';
import { withFile } from './byte-source.js';

/** A score of a million messages is about 40 MB. */
export const MAX_TEXT_BYTES = 64 * 2 ** 20;

export interface TextLine {
  /** From 1, as an editor counts. */
  number: number;
  /** Without the white space at its ends. */
  text: string;
}

/** Reads UTF-8 and UTF-16 with or without a byte-order mark, and takes anything else as Windows' Latin-1. */
export function decodeText(bytes: Uint8Array): string {
  const text = charactersOf(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  if (text.includes('\0')) throw new OmbakError('it is not text in UTF-8, UTF-16 or Latin-1');
  if (text.startsWith('{\\rtf')) throw new OmbakError('it is rich text (RTF): save it as plain text');
  // Old DOS editors end a file with Ctrl-Z, and macOS stores an accent apart from its letter.
  return (text.endsWith('\x1a') ? text.slice(0, -1) : text).normalize('NFC');
}

function charactersOf(bytes: Buffer): string {
  const encoding = wideEncodingOf(bytes) ?? (isUtf8(bytes) ? 'utf-8' : undefined);
  if (encoding) return new TextDecoder(encoding).decode(bytes);
  // A word pasted in from a Latin-1 file must not spoil the UTF-8 around it.
  const latin1 = new TextDecoder('windows-1252');
  const decodeRun = (run: Buffer): string => (isUtf8(run) ? run.toString() : latin1.decode(run));
  return bytes
    .toString('latin1')
    .replace(/^\xef\xbb\xbf/, '')
    .replace(/[\x80-\xff]+/g, (run) => decodeRun(Buffer.from(run, 'latin1')));
}

function wideEncodingOf(bytes: Buffer): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  // Without a mark, UTF-16 shows by the zero half of each digit, space and line break.
  const firstZero = bytes.indexOf(0);
  if (firstZero < 0 || bytes.length % 2) return undefined;
  return firstZero % 2 ? 'utf-16le' : 'utf-16be';
}

/** Every line, blank ones too, whichever system's line breaks part them. */
export function textLines(text: string): TextLine[] {
  return text
    .split(/\r\r?\n|[\r\n\u2028\u2029]/)
    .map((line, index) => ({ number: index + 1, text: line.trim() }));
}

export function lineError(line: Pick<TextLine, 'number'>, message: string): OmbakError {
  return new OmbakError(`line ${line.number}: ${message}`);
}

/** Reads and parses a user's text file. A refusal, also one by `parse`, starts with the path. */
export function readText<Result>(
  path: string,
  parse: (text: string) => Result,
  maxBytes = MAX_TEXT_BYTES,
): Promise<Result> {
  const parsed = withFile(path, async (source) => {
    if (source.length > maxBytes)
      throw new OmbakError(`it is larger than ${maxBytes / 2 ** 20} MB, the limit`);
    return parse(decodeText(await source.read(0, source.length)));
  });
  return withErrorContext(path, () => parsed);
}
