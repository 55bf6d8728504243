import { namesKey, type Word } from './file-name.js';
import { joinStems } from './join-stems.js';
import { findKeys } from './keys.js';
import { folderLevelDb } from './regions.js';
import { splitScales } from './split-scales.js';
import type { Take } from './take.js';

export interface Instrument {
  /** What its files' names have in common, which may be nothing. */
  name: string;
  /** The names of its sounds, each with the file name that was read. */
  members: Pick<Take, 'sound' | 'fileName'>[];
  /** What its keys are brought to, in dBFS. */
  levelDb: number;
}

/** The instruments among the recordings of one folder, in the order of their first recordings. */
export function findInstruments(takes: Take[]): Instrument[] {
  const groups = joinStems(takes).flatMap(splitScales);
  const levelDb = folderLevelDb(groups.map(findKeys));
  const stems = groups.map((group) => commonName(group, isStem));
  return groups.map((group, at) => ({
    name: stems.filter((stem) => stem === stems[at]).length > 1 ? commonName(group, () => true) : stems[at],
    members: group.map(({ sound, fileName }) => ({ sound, fileName })),
    levelDb,
  }));
}

/** A letter just before the key, as in `saron p1`, is a part of the stem if every file has it. */
function isStem({ kind, value }: Word, next?: Word): boolean {
  return (
    kind === 'stem' || (value.length === 1 && kind === 'dynamic' && next !== undefined && namesKey(next))
  );
}

function commonName(takes: Take[], counts: (word: Word, next?: Word) => boolean): string {
  const [{ words }] = takes.map(({ fileName }) => fileName);
  const isCommon = ({ value, kind }: Word, at: number): boolean =>
    takes.every(({ fileName: other }) =>
      kind === 'number' ? other.words[at]?.value === value : other.words.some((word) => word.value === value),
    );
  const kept = words.filter((word, at) => counts(word, words[at + 1]) && isCommon(word, at));
  return kept
    .map((word, at) => {
      const follows = words[words.indexOf(word) - 1] === kept[at - 1];
      return (at === 0 ? '' : word.gap || (follows ? '' : '-')) + word.text;
    })
    .join('');
}
