import { median } from '../../dsp/median.js';
import { semitonesBetween } from '../tuning/tuning.js';
import { SAME_BAR_SEMITONES } from '../wanted-note.js';
import { fitsDamped, ringsLonger } from './damped.js';
import { findKeys, isScale } from './keys.js';
import { groupBy, soundsAlike, type KeyTakes, type Take } from './take.js';

interface Stem {
  words: string[];
  takes: Take[];
  keys: KeyTakes[];
}

/** Two stems are one instrument when this share of the keys agree. */
const AGREEING_SHARE = 0.75;
/** A gambang rings longer than this, so it never passes for a damped gender. */
const LONGEST_DAMPED_SECONDS = 0.35;

/**
 * Groups recordings by the stems of their names, and joins the groups that the sound shows to be one instrument:
 * what differed in their names was then a key, a take or a stroke.
 */
export function joinStems(takes: Take[]): Take[][] {
  const stems = groupBy(takes, ({ fileName }) => fileName.stem.join()).map((group) =>
    stemOf(group[0].fileName.stem, group),
  );
  const scales = stems.filter(({ keys }) => isScale(keys));
  // A word that begins every name, such as the maker's, says nothing about the instrument.
  const common = Math.min(...stems.map((stem) => sharedWords(stem, stems[0])));
  const owners = new Map(stems.map((stem) => [stem, ownerOf(stem, scales)]));
  const rootOf = (stem: Stem, depth = 0): Stem => {
    const owner = owners.get(stem);
    return owner && depth < stems.length ? rootOf(owner, depth + 1) : stem;
  };
  const joined = groupBy(stems, rootOf).map((group) =>
    group.length > 1 ? join(rootOf(group[0]).words, group) : group[0],
  );
  const all = joinByFirstWords(joined, common);
  return all.some(({ keys }) => isScale(keys)) ? all.map((stem) => stem.takes) : [takes];
}

const stemOf = (words: string[], takes: Take[]): Stem => ({ words, takes, keys: findKeys(takes) });
const join = (words: string[], stems: Stem[]): Stem =>
  stemOf(
    words,
    stems.flatMap(({ takes }) => takes),
  );

function sharedWords(one: Stem, other: Stem): number {
  const differing = one.words.findIndex((word, at) => word !== other.words[at]);
  return differing < 0 ? one.words.length : differing;
}

/** The scale of which `stem` holds only further keys, takes or strokes. */
function ownerOf(stem: Stem, scales: Stem[]): Stem | undefined {
  return scales
    .filter((scale) => scale !== stem)
    .sort((a, b) => sharedWords(b, stem) - sharedWords(a, stem))
    .find((scale) => {
      const shared = sharedWords(scale, stem);
      const addsWords = shared === scale.words.length;
      if (addsWords && (areMoreTakes(stem, scale) || (shared > 0 && !isScale(stem.keys)))) return true;
      const coversScale = shared > 0 && 2 * stem.keys.length >= scale.keys.length;
      return (addsWords || coversScale) && areDampedStrokes(stem, scale);
    });
}

function agrees(stem: Stem, scale: Stem, test: (key: KeyTakes, own: KeyTakes) => boolean): boolean {
  const agreeing = stem.keys.filter((key) => scale.keys.some((own) => test(key, own)));
  return agreeing.length >= AGREEING_SHARE * stem.keys.length;
}

/** The upper instrument of a pair sounds much like the lower, so the pitch must agree far closer than a beat. */
function areMoreTakes(stem: Stem, scale: Stem): boolean {
  return agrees(
    stem,
    scale,
    (key, own) =>
      Math.abs(key.pitchHz - own.pitchHz) < 2 &&
      Math.abs(semitonesBetween(key.pitchHz, own.pitchHz)) < SAME_BAR_SEMITONES &&
      soundsAlike(key.open[0], own.open[0]),
  );
}

function areDampedStrokes(stem: Stem, scale: Stem): boolean {
  return (
    median(stem.takes.map(({ ringSeconds }) => ringSeconds)) < LONGEST_DAMPED_SECONDS &&
    agrees(
      stem,
      scale,
      (key, own) => fitsDamped(key.open[0], own.pitchHz) && ringsLonger(own.open[0], key.open[0]),
    )
  );
}

/** Stems that are no scale by themselves, such as `saron c` and `saron d`, are keys of what their first words name. */
function joinByFirstWords(stems: Stem[], common: number): Stem[] {
  let joined = stems;
  for (let count = Math.max(...stems.map(({ words }) => words.length)); count > common; count--) {
    joined = groupBy(joined, (stem) =>
      isScale(stem.keys) || stem.words.length < count ? stem : stem.words.slice(0, count).join(),
    ).map((group) => (group.length > 1 ? join(group[0].words.slice(0, count), group) : group[0]));
  }
  return joined;
}
