import { closest } from 'fastest-levenshtein';
import { OmbakError } from '../../../src/errors.js';
import { LIMITS } from '../../osc/limits.js';
import { isPattern, wordMatcher } from '../../osc/pattern.js';
import { STEPS } from './work-budget.js';
import { NAMESPACE, PLACEHOLDERS, type Address } from '../namespace.js';

/** The words that stand in an address's placeholders. */
export type Slots = Partial<Record<'N' | 'K' | 'I' | 'ID', string>>;

/** One address, found in the namespace. */
export interface Route {
  address: string;
  entry: Address;
  slots: Slots;
}

interface Branch {
  words: Map<string, Branch>;
  slot?: { name: keyof Slots; branch: Branch };
  entry?: Address;
}

const ROOT: Branch = { words: new Map() };
const REMEMBERED_ROUTES = 8192;
/** A fader with a misspelt address sends it many times a second. */
let lastGuess = { wrong: '', nearest: '/play' };
const routes = new Map<string, Route>();

for (const entry of NAMESPACE) {
  let branch = ROOT;
  for (const word of wordsOf(entry.address)) {
    const child: Branch = branch.words.get(word) ?? { words: new Map() };
    if (/^[A-Z]+$/.test(word)) branch = (branch.slot ??= { name: word as keyof Slots, branch: child }).branch;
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

function fits(slot: keyof Slots, word: string): boolean {
  return slot === 'ID' ? isVoiceId(word) : /^[1-9]\d*$/.test(word) && Number(word) <= PLACEHOLDERS[slot];
}

/** The route of an address that is not a pattern. */
export function findRoute(address: string): Route | undefined {
  const known = routes.get(address);
  if (known || address[0] !== '/') return known;
  const slots: Slots = {};
  let branch = ROOT;
  for (const word of wordsOf(address)) {
    const next =
      branch.words.get(word) ?? (branch.slot && fits(branch.slot.name, word) && branch.slot.branch);
    if (!next) return undefined;
    if (next === branch.slot?.branch) slots[branch.slot.name] = word;
    branch = next;
  }
  if (!branch.entry) return undefined;
  if (routes.size >= REMEMBERED_ROUTES) routes.clear();
  return routes.set(address, { address, entry: branch.entry, slots }).get(address);
}

/** What a pattern needs to know of the server. */
export interface Search {
  /** The words that a wildcard can stand for in a placeholder: the parts, tracks, pads and voices that exist. */
  existing(slot: keyof Slots, outer: Slots): string[];
  /** Throws when the pattern has cost too much. */
  spend(steps: number): void;
}

/** Every route of an address or pattern; throws if there is none. */
export function findRoutes(address: string, search: Search): Route[] {
  if (address.length > LIMITS.addressLength) {
    throw new OmbakError(`an address may have at most ${LIMITS.addressLength} characters`);
  }
  // Matching and guessing both grow with the address's length.
  search.spend(STEPS.search + address.length);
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

function matchRoutes(pattern: string, search: Search): Route[] {
  const words = wordsOf(pattern.replace(/\/{3,}/g, '//'));
  const matchers = words.map(wordMatcher);
  const found = new Map<string, Route>();
  const visit = (branch: Branch, address: string, slots: Slots, depth: number): void => {
    if (depth === words.length)
      return void (branch.entry && found.set(address, { address, entry: branch.entry, slots }));
    const word = words[depth];
    // OSC 1.1: the empty word of // stands for any number of words.
    const anyDepth = word === '';
    if (anyDepth && depth + 1 < words.length) visit(branch, address, slots, depth + 1);
    const literal = !anyDepth && !isPattern(word);
    const { slot } = branch;
    const names = literal
      ? [word]
      : [...branch.words.keys(), ...(slot ? search.existing(slot.name, slots) : [])];
    search.spend((names.length * (1 + word.length / 8)) / 4);
    for (const name of names) {
      if (!anyDepth && !literal && !matchers[depth](name)) continue;
      const next = anyDepth ? depth : depth + 1;
      const child = branch.words.get(name);
      if (child) visit(child, `${address}/${name}`, slots, next);
      else if (slot && fits(slot.name, name))
        visit(slot.branch, `${address}/${name}`, { ...slots, [slot.name]: name }, next);
    }
  };
  visit(ROOT, '', {}, 0);
  return [...found.values()];
}

/** The known address that is spelt most like `wrong`, with its own numbers kept where they fit. */
function nearestAddress(wrong: string): string {
  const words = wrong.toLowerCase().split('/').filter(Boolean);
  const numbers = words.filter((word) => /^\d+$/.test(word)).map(Number);
  const within = (slot: string, number = 1): string =>
    String(Math.min(Math.max(number, 1), PLACEHOLDERS[slot]));
  const id = words[0] === 'voice' && words.length > 2 ? wrong.split('/').filter(Boolean)[1] : 'ID';
  const filled: Record<string, string> = {
    N: within('N', numbers[0]),
    K: within('K', numbers[1] ?? numbers[0]),
    I: within('I', numbers[1]),
    ID: id,
  };
  const known = NAMESPACE.map(({ address }) => address.replace(/[A-Z]+/g, (slot) => filled[slot]));
  // A bare /pitch is nearer in letters to /panic than to what was meant.
  const ending = known.find((address) => address.endsWith(`/${words.join('/')}`));
  return ending ?? closest(`/${words.join('/')}`, known);
}
