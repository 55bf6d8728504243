import { isDampingWord, isOpenWord } from '../strokes.js';

/** A `mark` is one or two letters of unknown meaning after the key, as in `gong1a`. A `stem` is any other unknown word. */
type WordKind = 'stem' | 'number' | 'degree' | 'octave' | 'dynamic' | 'take' | 'stroke' | 'mark';

export interface Word {
  /** As written, and the separator before it. */
  text: string;
  gap: string;
  /** In small letters and without accents; a number without its leading zeros. */
  value: string;
  kind: WordKind;
}

/** What a recording's name says about it. */
export interface FileName {
  text: string;
  words: Word[];
  /** The words that name the instrument. */
  stem: string[];
  /** The words that name the key: all but those of the take and the stroke. */
  label: Word[];
  /** The same as one text, to compare. */
  labelText: string;
  /** The word for its damped stroke, if it has one. */
  damping?: string;
  /** Ranks the takes of a key from soft to loud. */
  dynamic?: number;
  /** The number in `v2`, which is a velocity layer or just a version. */
  layer?: number;
}

/** The names of the seven degrees of pelog in Bali and in Java. Slendro uses five of them. */
const DEGREES = [
  /^(n?ding|(si)?ji|bem|p[ae]nunggul)$/,
  /^(n?dong|(lo)?ro|gulu|jangga)$/,
  /^(n?deng|(te)?lu|dh?adh?a)$/,
  /^(n?deung|(pa)?pat)$/,
  /^(n?dung|(li)?m[ao])$/,
  /^(n?dang|e?nem)$/,
  /^(n?daing|pi(tu)?)$/,
];
export const DEGREE_COUNT = DEGREES.length;
const DYNAMICS = [
  /^ppp$/,
  /^(pp|softest)$/,
  /^(p|soft(ly|er)?|quiet|light|gentle)$/,
  /^mp$/,
  /^(med(ium)?|normal)$/,
  /^mf$/,
  /^(f|forte|loud(er)?|hard(er)?|strong)$/,
  /^(ff|loudest|hardest)$/,
  /^fff$/,
];
const [LOW_MARK, HIGH_MARK] = [/^(l{1,3}|,+|lo|low(er)?)$/, /^(h{1,3}|['’′]+|hi|high(er)?)$/];
const LAYER_WORD = /^(v|vl|vel|velocity|layer)$/;
const TAKE_WORD = /^(rr|v|vl|vel|velocity|take|tk|var|hit|layer|copy)$/;

/** In `GAf` the small letter is a word, and in `PLSaron` the last capital begins one. */
const WORD =
  /[A-Ga-g][#♯]|\p{Lu}{2,}(?=\p{Ll}{1,2}(?!\p{Ll}))|\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\p{L}+|\d+|['’′]+|(?<=\S),+(?!\s*\p{L})/gu;
/** A word of the take or the stroke that is run into the one before, as in `lowshort`. */
const JOINED_ENDING = /(?<=\p{L}{3})(?=(short|muted?|damped|open|soft|loud|hard)(?!\p{L}))/giu;
/** An octave and a dynamic run together, as in `1lf`. */
const JOINED_MARKS = /(?<=\d)(l{1,3}|h{1,3})(p{1,3}|m[pf]|f{1,3})(?!\p{L})/giu;

export const degreeOf = ({ value }: Word): number => DEGREES.findIndex((degree) => degree.test(value));
export const namesKey = ({ kind }: Word): boolean => kind === 'number' || kind === 'degree';

/** How many octaves a word marks, upward or downward. */
export function octavesOf({ kind, value }: Word): number {
  if (kind !== 'octave') return 0;
  return (
    (LOW_MARK.test(value) ? -1 : Number(HIGH_MARK.test(value))) * (/^(.)\1*$/.test(value) ? value.length : 1)
  );
}

/** Whether a folder's name, such as `muted` or `ding`, tells only keys, takes or strokes apart. */
export function namesNoInstrument(text: string): boolean {
  const words = splitWords(text);
  return words.length > 0 && words.every(({ kind }) => kind !== 'stem');
}

export function readFileName(text: string): FileName {
  const words = splitWords(text);
  const label = labelOf(words);
  const dynamic = words.findLast(({ kind }) => kind === 'dynamic');
  const layer = words.find((word, at) => word.kind === 'number' && LAYER_WORD.test(words[at - 1]?.value));
  return {
    text,
    words,
    stem: words.filter(({ kind }) => kind === 'stem').map(({ value }) => value),
    label,
    labelText: label.map(({ value }) => value).join(' '),
    damping: words.find(({ value }) => isDampingWord(value))?.value,
    dynamic: dynamic && DYNAMICS.findIndex((each) => each.test(dynamic.value)),
    layer: layer && Number(layer.value),
  };
}

function splitWords(text: string): Word[] {
  const parted = text.replace(JOINED_MARKS, '$1 $2').replace(JOINED_ENDING, ' ');
  const words: Word[] = [];
  let end = 0;
  for (const { 0: written, index } of parted.matchAll(WORD)) {
    const value = written
      .normalize('NFD')
      .replace(/\p{M}|^0+(?=\d)/gu, '')
      .toLowerCase();
    const word: Word = { text: written, gap: parted.slice(end, index), value, kind: 'stem' };
    words.push({ ...word, kind: kindOf(word, words) });
    end = index + written.length;
  }
  return words;
}

function kindOf(word: Word, before: Word[]): WordKind {
  const { value } = word;
  if (/^\d/.test(value)) return 'number';
  if (degreeOf(word) >= 0) return 'degree';
  if (LOW_MARK.test(value) || HIGH_MARK.test(value) || /^mid(dle)?$/.test(value)) return 'octave';
  if (DYNAMICS.some((dynamic) => dynamic.test(value))) return 'dynamic';
  if (TAKE_WORD.test(value)) return 'take';
  if (isOpenWord(value) || isDampingWord(value)) return 'stroke';
  // A number in front may be a file's serial number, with the instrument still to come.
  const followsKey = before.some((earlier, at) => namesKey(earlier) && (at > 0 || value.length === 1));
  return followsKey && value.length <= 2 ? 'mark' : 'stem';
}

/** Leaves out a number that counts files or takes, as in `04kempul4_rr2`, as long as another names the key. */
function labelOf(words: Word[]): Word[] {
  const counts = (word: Word, at: number): boolean => {
    if (word.kind !== 'number') return false;
    if (at === 0) return words.slice(1).some(({ kind }) => kind === 'stem' || kind === 'degree');
    const { kind } = words[at - 1];
    return (
      kind === 'take' ||
      ((kind === 'stroke' || kind === 'dynamic') &&
        words.slice(0, at).some((one, place) => namesKey(one) && !counts(one, place)))
    );
  };
  const uncounted = words.filter((word, at) => !counts(word, at));
  return (uncounted.some(namesKey) ? uncounted : words).filter(
    ({ kind }) => kind !== 'dynamic' && kind !== 'take' && kind !== 'stroke',
  );
}
