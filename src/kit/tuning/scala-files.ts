import type { OmbakError } from '../../errors.js';
import { lineError, textLines, type TextLine } from '../../io/text.js';

// The formats are those of Manuel Op de Coul's Scala.

export const MAX_SCALA_BYTES = 2 ** 20;
export const MAX_SCALE_NOTES = 10_000;

/** A `.scl` file. */
export interface Scale {
  description: string;
  /** Degrees from 1 upward. Degree 0 is at 0 cents, and the last one is the period. */
  cents: number[];
}

/** A `.kbm` file. */
export interface KeyboardMap {
  /** The degree of each key from `middleNote` upward, undefined for a silent key. Empty: one degree a key. */
  degrees: (number | undefined)[];
  firstNote: number;
  lastNote: number;
  middleNote: number;
  referenceNote: number;
  referenceHz: number;
  /** The degree by which each repetition of `degrees` lies higher; 0 stands for the scale's period. */
  octaveDegree: number;
}

// Text may follow a value, but nothing that makes it another number, such as the rest of "701,955" or "7\12".
const END = String.raw`(?![\d./\\]|,\d|[eE][+-]?\d|\s+/(?!/))`;
const WHOLE = new RegExp(String.raw`^[+-]?\d+${END}`);
const DECIMAL = new RegExp(String.raw`^[+-]?(\d+\.\d*|\.\d+)${END}`);
const RATIO = new RegExp(String.raw`^\+?(\d+)(?:\s*/\s*(\d+))?${END}`);

export function parseScale(text: string): Scale {
  const lines = withoutComments(text);
  const values = lines.filter((line) => line.text);
  // A blank first line is an empty description, unless a description follows it.
  const described = lines[0]?.text || !/^\d+\s*(!|$)/.test(values[0]?.text ?? '');
  const description = (described && values.shift()?.text) || '';
  const countLine = values.shift();
  if (!countLine) throw endError(text, 'the number of notes');
  const count = wholeNumber(countLine, 'the number of notes', 0, MAX_SCALE_NOTES);
  const cents = values.slice(0, count).map(pitchCents);
  if (cents.length < count)
    throw lineError(countLine, `${count} notes are announced, but ${cents.length} follow`);
  return { description, cents };
}

export function parseKeyboardMap(text: string): KeyboardMap {
  const lines = withoutComments(text).filter((line) => line.text);
  const whole = (index: number, what: string, min: number, max: number): number => {
    if (!lines[index]) throw endError(text, what);
    return wholeNumber(lines[index], what, min, max);
  };
  const size = whole(0, 'the size of the map', 0, MAX_SCALE_NOTES);
  const firstNote = whole(1, 'the first note to retune', 0, 127);
  const lastNote = whole(2, 'the last note to retune', firstNote, 127);
  // Scale editors put the root of a large scale outside the keyboard.
  const middleNote = whole(3, 'the middle note', -MAX_SCALE_NOTES, MAX_SCALE_NOTES);
  const referenceNote = whole(4, 'the reference note', -MAX_SCALE_NOTES, MAX_SCALE_NOTES);
  if (!lines[5]) throw endError(text, 'the reference frequency');
  const referenceHz = Number((DECIMAL.exec(lines[5].text) ?? WHOLE.exec(lines[5].text))?.[0]);
  if (!(referenceHz > 0 && referenceHz < Infinity))
    throw valueError(lines[5], 'a reference frequency such as 440.0');
  const octaveDegree = whole(6, 'the degree of the formal octave', 0, MAX_SCALE_NOTES);
  // Silent keys at the end may be left out.
  const degrees = Array.from({ length: size }, (_, key) =>
    /^x/i.test(lines[7 + key]?.text ?? 'x')
      ? undefined
      : whole(7 + key, 'x or a degree', -MAX_SCALE_NOTES, MAX_SCALE_NOTES),
  );
  if (size > 0 && degrees.at((referenceNote - middleNote) % size) === undefined) {
    throw lineError(lines[4], `the reference note ${referenceNote} is not mapped to a degree`);
  }
  return { degrees, firstNote, lastNote, middleNote, referenceNote, referenceHz, octaveDegree };
}

function withoutComments(text: string): TextLine[] {
  return textLines(text).filter((line) => !line.text.startsWith('!'));
}

/** With a point it is in cents; without one it is a ratio, in which 2 stands for 2/1. */
function pitchCents(line: TextLine): number {
  const [, numerator, denominator = 1] = RATIO.exec(line.text) ?? [];
  const cents = Number(
    DECIMAL.exec(line.text)?.[0] ?? 1200 * Math.log2(Number(numerator) / Number(denominator)),
  );
  if (!Number.isFinite(cents)) throw valueError(line, 'cents such as 701.955 or a ratio such as 3/2');
  return cents;
}

function wholeNumber(line: TextLine, what: string, min: number, max: number): number {
  const value = Number(WHOLE.exec(line.text)?.[0]);
  if (!(value >= min && value <= max))
    throw valueError(line, `${what}, a whole number from ${min} to ${max}`);
  return value;
}

function valueError(line: TextLine, wanted: string): OmbakError {
  return lineError(line, `expected ${wanted}, but found "${line.text.slice(0, 40)}"`);
}

function endError(text: string, wanted: string): OmbakError {
  return lineError({ number: textLines(text.trimEnd()).length }, `the file ends before ${wanted}`);
}
