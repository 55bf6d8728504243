import { OmbakError } from '../../src/errors.js';

/** From a position in a word, the positions at which one piece of a pattern can end. */
type Token = (word: string, at: number) => number[];

export function isPattern(address: string): boolean {
  return /[*?[{]|\/\//.test(address);
}

/**
 * A test for one word of an OSC 1.0 address pattern. It follows every way of matching at once and never
 * backtracks, so no pattern costs more than its length times the word's, squared.
 */
export function wordMatcher(pattern: string): (word: string) => boolean {
  const tokens = (pattern.match(/\*+|\[[^\]]*\]|\{[^}]*\}|[^]/g) ?? []).map(readToken);
  const known = new Map<string, boolean>();
  return (word) => {
    if (!known.has(word)) known.set(word, matches(tokens, word));
    return known.get(word) === true;
  };
}

function matches(tokens: Token[], word: string): boolean {
  let positions = [0];
  for (const token of tokens) {
    positions = [...new Set(positions.flatMap((at) => token(word, at)))];
    if (positions.length === 0) return false;
  }
  return positions.includes(word.length);
}

function readToken(text: string): Token {
  if (text === '[' || text === '{') throw new OmbakError(`the pattern's ${text} is not closed`);
  if (text === '?') return oneCharacter(() => true);
  if (text[0] === '*') return (word, at) => Array.from({ length: word.length - at + 1 }, (_, i) => at + i);
  if (text[0] === '[') return oneCharacter(characterSet(text.slice(1, -1)));
  const choices = text[0] === '{' ? text.slice(1, -1).split(',') : [text];
  return (word, at) =>
    choices.filter((choice) => word.startsWith(choice, at)).map(({ length }) => at + length);
}

function oneCharacter(accepts: (character: string) => boolean): Token {
  return (word, at) => (at < word.length && accepts(word[at]) ? [at + 1] : []);
}

/** The inside of `[a-z]` or `[!13]`. A minus at the end is itself. */
function characterSet(text: string): (character: string) => boolean {
  const negated = text[0] === '!';
  const ranges = text.slice(negated ? 1 : 0).match(/[^]-[^]|[^]/g) ?? [];
  return (character) =>
    ranges.some((range) => range[0] <= character && character <= range[range.length - 1]) !== negated;
}
