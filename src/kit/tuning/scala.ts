import { readText } from '../../io/text.js';
import {
  MAX_SCALA_BYTES,
  parseKeyboardMap,
  parseScale,
  type KeyboardMap,
  type Scale,
} from './scala-files.js';
import { noteToHz, patternTuning, repeatedCents, type Tuning } from './tuning.js';

/** Scala's own default: one degree a key, with degree 0 on middle C at its usual pitch. */
const LINEAR_MAP: KeyboardMap = {
  degrees: [],
  firstNote: 0,
  lastNote: 127,
  middleNote: 60,
  referenceNote: 60,
  referenceHz: noteToHz(60),
  octaveDegree: 0,
};

export function scalaTuning(scale: Scale, map: KeyboardMap = LINEAR_MAP): Tuning {
  const scaleCents = [0, ...scale.cents.slice(0, -1)];
  const scalePeriodCents = scale.cents.at(-1) ?? 0;
  const centsOf = (degree: number | undefined): number | undefined =>
    degree === undefined ? undefined : repeatedCents(scaleCents, scalePeriodCents, degree);

  const linear = map.degrees.length === 0;
  const keyCents = linear ? scaleCents : map.degrees.map(centsOf);
  const periodCents = centsOf((!linear && map.octaveDegree) || scaleCents.length) ?? 0;
  const referenceCents = repeatedCents(keyCents, periodCents, map.referenceNote - map.middleNote);
  const retuned = patternTuning(
    { rootNote: map.middleNote, keyCents, periodCents },
    map.referenceHz,
    referenceCents,
  );
  return {
    ...retuned,
    noteHz: (note) => (note < map.firstNote || note > map.lastNote ? noteToHz(note) : retuned.noteHz(note)),
  };
}

/** Reads a `.scl` file and perhaps a `.kbm` file. A refusal gives the path and the line. */
export async function readScalaTuning(scalePath: string, mapPath?: string): Promise<Tuning> {
  const scale = await readText(scalePath, parseScale, MAX_SCALA_BYTES);
  return scalaTuning(scale, mapPath ? await readText(mapPath, parseKeyboardMap, MAX_SCALA_BYTES) : undefined);
}
