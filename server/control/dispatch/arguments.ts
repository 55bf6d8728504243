import { closest, distance } from 'fastest-levenshtein';
import { OmbakError } from '../../../src/errors.js';
import type { Atom } from '../../osc/message.js';
import { usage, type Address, type Argument } from '../namespace.js';

const DECIMAL = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const LONGEST_NUMBER = 64;
const LONGEST_QUOTE = 80;

/** Users' text inside an error, short enough that the error always fits a packet. */
export function quoted(atom: Atom): string {
  const text = String(atom);
  return `"${text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text}"`;
}

/** A hint to append to an error, if one of `known` is near enough to be what was meant. */
export function suggestion(wrong: string, known: readonly string[]): string {
  if (known.length === 0 || wrong.length > LONGEST_QUOTE) return '';
  const nearest = known.find((name) => name.toLowerCase() === wrong.toLowerCase());
  const guess = nearest ?? closest(wrong, known);
  return nearest || distance(wrong, guess) <= Math.max(2, wrong.length / 2) ? `; did you mean ${guess}?` : '';
}

/** A number, or text that spells one; otherwise NaN. */
export function numberOf(atom: Atom): number {
  if (typeof atom === 'number') return atom;
  return atom.length <= LONGEST_NUMBER && DECIMAL.test(atom) ? Number(atom) : NaN;
}

export function readNumber(atom: Atom, { name, min, max }: Pick<Argument, 'name' | 'min' | 'max'>): number {
  const value = numberOf(atom);
  if (value >= (min ?? -Number.MAX_VALUE) && value <= (max ?? Number.MAX_VALUE)) return value;
  const range = min === undefined ? '' : ` from ${min} to ${max}`;
  const hint = /^-?\d+,\d+$/.test(String(atom)) ? '; write decimals with a point' : '';
  throw new OmbakError(
    `${name} must be a number${range}, not ${Number.isNaN(value) ? quoted(atom) : value}${hint}`,
  );
}

export function readArgument(atom: Atom, argument: Argument): Atom {
  if (argument.type === 's') return String(atom);
  const value = readNumber(atom, argument);
  // A fader may drive a switch or choose an index.
  return argument.type === 'i' ? Math.round(value) : value;
}

/** Checks a message's arguments against the namespace, and gives each its declared type. Any `more` stay as sent. */
export function readArguments(entry: Address, atoms: Atom[]): Atom[] {
  const needed = entry.args.filter((argument) => !argument.optional).length;
  if (atoms.length < needed || (atoms.length > entry.args.length && !entry.more)) {
    throw new OmbakError(`it takes ${usage(entry) || 'no arguments'}`);
  }
  return atoms.map((atom, i) => (i < entry.args.length ? readArgument(atom, entry.args[i]) : atom));
}

/** KEY VALUE pairs. With `known`, any other key is refused. */
export function readPairs(atoms: Atom[], known?: readonly string[]): Map<string, Atom> {
  const pairs = new Map<string, Atom>();
  for (let i = 0; i < atoms.length; i += 2) {
    const key = String(atoms[i]);
    if (known && !known.includes(key))
      throw new OmbakError(`unknown key ${quoted(key)}${suggestion(key, known)}`);
    if (i + 1 === atoms.length) throw new OmbakError(`the key ${quoted(key)} has no value`);
    pairs.set(key, atoms[i + 1]);
  }
  return pairs;
}
