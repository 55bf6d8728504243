import { closest } from 'fastest-levenshtein';
import { OmbakError } from '../../../src/errors.js';
import { LIMITS } from '../../osc/limits.js';
import { isPattern, wordMatcher } from '../../osc/pattern.js';
import { NAMESPACE, PLACEHOLDERS, type Address } from '../namespace.js';
import { COSTS } from './work-budget.js';

/** The words that stand in an address's placeholders. */
export type Placeholders = Partial<Record<'N' | 'K' | 'I' | 'ID', string>>;

/** One address, found in the namespace. */
export interface Route {
  address: string;
  entry: Address;
  placeholders: Placeholders;
}

interface RouteNode {
  words: Map<string, RouteNode>;
  placeholder?: { name: keyof Placeholders; branch: RouteNode };
  entry?: Address;
}

const ROOT: RouteNode = { words: new Map() };
const REMEMBERED_ROUTES = 8192;
/** The last suggestion is cached, because a fader with a misspelt address sends it many times a second. */
let lastGuess = { wrong: '', nearest: '/play' };
const routes = new Map<string, Route>();

for (const entry of NAMESPACE) {
  let branch = ROOT;
  for (const word of wordsOf(entry.address)) {
    const child: RouteNode = branch.words.get(word) ?? { words: new Map() };
    if (/^[A-Z]+$/.test(word))
      branch = (branch.placeholder ??= { name: word as keyof Placeholders, branch: child }).branch;
    else branch = branch.words.set(word, child).get(word) ?? child;
  }
  branch.entry = entry;
}

function wordsOf(address: string): string[] {
  return address.split('/').slice(1);
}

/** An ID must be able to stand in an address. */
export function isVoiceId(word: string): boolean {
  return /^[^\s\p{Cc}#*,/?[\]{}]{1,64}$/u.test(word);
}

function fits(placeholder: keyof Placeholders, word: string): boolean {
  return placeholder === 'ID'
    ? isVoiceId(word)
    : /^[1-9]\d*$/.test(word) && Number(word) <= PLACEHOLDERS[placeholder];
}

/** The route of an address that is not a pattern. */
export function findRoute(address: string): Route | undefined {
  const known = routes.get(address);
  if (known || address[0] !== '/') return known;
  const placeholders: Placeholders = {};
  let branch = ROOT;
  for (const word of wordsOf(address)) {
    const next =
      branch.words.get(word) ??
      (branch.placeholder && fits(branch.placeholder.name, word) && branch.placeholder.branch);
    if (!next) return undefined;
    if (next === branch.placeholder?.branch) placeholders[branch.placeholder.name] = word;
    branch = next;
  }
  if (!branch.entry) return undefined;
  if (routes.size >= REMEMBERED_ROUTES) routes.clear();
  return routes.set(address, { address, entry: branch.entry, placeholders }).get(address);
}

/** What a pattern needs to know of the server. */
export interface PatternContext {
  /** The words that a wildcard can stand for in a placeholder: the parts, tracks, pads and voices that exist. */
  existing(placeholder: keyof Placeholders, outer: Placeholders): string[];
  /** Throws when the pattern has cost too much. */
  spend(cost: number): void;
}

/** Every route of an address or pattern; throws if there is none. */
export function findRoutes(address: string, search: PatternContext): Route[] {
  if (address.length > LIMITS.addressLength) {
    throw new OmbakError(`an address may have at most ${LIMITS.addressLength} characters`);
  }
  // Matching and guessing both grow with the address's length.
  search.spend(COSTS.search + address.length);
  const found = address[0] === '/' && isPattern(address) ? matchRoutes(address, search) : [];
  if (found.length > 0) return found;
  if (isPattern(address)) throw new OmbakError('the pattern matches no address');
  throw unknownAddress(address);
}

export function unknownAddress(address: string): OmbakError {
  const wrong = address.slice(0, LIMITS.addressLength);
  if (wrong !== lastGuess.wrong) lastGuess = { wrong, nearest: nearestAddress(wrong) };
  return new OmbakError(`unknown address; did you mean ${lastGuess.nearest}?`);
}

function matchRoutes(pattern: string, search: PatternContext): Route[] {
  const words = wordsOf(pattern.replace(/\/{3,}/g, '//'));
  const matchers = words.map(wordMatcher);
  const found = new Map<string, Route>();
  const visit = (branch: RouteNode, address: string, placeholders: Placeholders, depth: number): void => {
    if (depth === words.length)
      return void (branch.entry && found.set(address, { address, entry: branch.entry, placeholders }));
    const word = words[depth];
    // OSC 1.1: the empty word of // stands for any number of words.
    const anyDepth = word === '';
    if (anyDepth && depth + 1 < words.length) visit(branch, address, placeholders, depth + 1);
    const literal = !anyDepth && !isPattern(word);
    const { placeholder } = branch;
    const names = literal
      ? [word]
      : [...branch.words.keys(), ...(placeholder ? search.existing(placeholder.name, placeholders) : [])];
    search.spend((names.length * (1 + word.length / 8)) / 4);
    for (const name of names) {
      if (!anyDepth && !literal && !matchers[depth](name)) continue;
      const next = anyDepth ? depth : depth + 1;
      const child = branch.words.get(name);
      if (child) visit(child, `${address}/${name}`, placeholders, next);
      else if (placeholder && fits(placeholder.name, name))
        visit(placeholder.branch, `${address}/${name}`, { ...placeholders, [placeholder.name]: name }, next);
    }
  };
  visit(ROOT, '', {}, 0);
  return [...found.values()];
}

/** The known address that is spelt most like `wrong`, with its own numbers kept where they fit. */
function nearestAddress(wrong: string): string {
  const words = wrong.toLowerCase().split('/').filter(Boolean);
  const numbers = words.filter((word) => /^\d+$/.test(word)).map(Number);
  const within = (placeholder: string, number = 1): string =>
    String(Math.min(Math.max(number, 1), PLACEHOLDERS[placeholder]));
  const id = words[0] === 'voice' && words.length > 2 ? wrong.split('/').filter(Boolean)[1] : 'ID';
  const filled: Record<string, string> = {
    N: within('N', numbers[0]),
    K: within('K', numbers[1] ?? numbers[0]),
    I: within('I', numbers[1]),
    ID: id,
  };
  const known = NAMESPACE.map(({ address }) =>
    address.replace(/[A-Z]+/g, (placeholder) => filled[placeholder]),
  );
  // A bare /pitch is nearer in letters to /panic than to what was meant.
  const ending = known.find((address) => address.endsWith(`/${words.join('/')}`));
  return ending ?? closest(`/${words.join('/')}`, known);
}
