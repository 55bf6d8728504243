// Makes the takes of each key into regions that play evenly: at one level, at one pitch, by velocity and in turn.
import { median } from '../../dsp/median.js';
import { PLAIN_REGION, type RecordedKey, type Region } from '../kit.js';
import { WEAKEST_PARTIAL_DB } from '../profile.js';
import { DAMPED, OPEN } from '../strokes.js';
import { semitonesBetween } from '../tuning/tuning.js';
import { isScale } from './keys.js';
import { groupBy, type KeyTakes, type Take } from './take.js';

/** The loudest that a key is played, as its profile measures it. It leaves room for eight parts under the limiter. */
const KEY_LEVEL_DB = -28;
/** A folder with only a gong or two has few notes that ring at once, and may be louder. */
const [FEW_KEYS, FEW_KEYS_LEVEL_DB] = [2, -22];
/** A recording that would need more than this is mostly its room's noise. */
const [MAX_KEY_BOOST_DB, MAX_TAKE_BOOST_DB] = [18, 30];
/** A skin has fallen silent by now, and bronze has not. */
const LONGEST_DRUM_SECONDS = 0.9;
/** Takes this close in strength are equals. */
const EQUAL_TAKES_DB = 3;
/** A take further from its key than this had its pitch misread, and is not retuned. */
const MAX_RETUNE_SEMITONES = 1;

const loudestDb = ({ open }: KeyTakes): number => Math.max(...open.map(({ levelDb }) => levelDb));

/** The instruments of a folder are brought to the level of the loudest, so no folder gets louder as a whole. */
export function folderLevelDb(instruments: KeyTakes[][]): number {
  const ceilingDb = instruments.flat().length > FEW_KEYS ? KEY_LEVEL_DB : FEW_KEYS_LEVEL_DB;
  return Math.min(ceilingDb, Math.max(...instruments.map((keys) => median(keys.map(loudestDb)))));
}

/** A lone key, and the keys of a scale, all get `levelDb`. Others, such as the strokes of a drum, keep their balance. */
export function keysWithRegions(keys: KeyTakes[], levelDb: number): RecordedKey[] {
  const even = keys.length === 1 || (isScale(keys) && !isDrum(keys));
  const trimDb = Math.min(0, Math.max(KEY_LEVEL_DB, levelDb) - Math.max(...keys.map(loudestDb)));
  const dampedDb = median(keys.flatMap((key) => key.damped.map((take) => take.levelDb - loudestDb(key))));
  return keys.map((key) => {
    const keyDb = even ? Math.min(levelDb, loudestDb(key) + MAX_KEY_BOOST_DB) : loudestDb(key) + trimDb;
    const strokeOf = ({ fileName }: Take): string => fileName.damping ?? DAMPED;
    const regions = [
      ...strokeRegions(key, key.open, key.open[0].fileName.damping ?? OPEN, keyDb),
      ...groupBy(key.damped, strokeOf).flatMap((takes) =>
        strokeRegions(key, takes, strokeOf(takes[0]), keyDb + Math.min(0, dampedDb)),
      ),
    ];
    return { pitchHz: key.pitchHz, regions };
  });
}

/** The strokes of a drum are short, and have words of their own, which the name of a note is too short to be. */
function isDrum(keys: KeyTakes[]): boolean {
  const words = groupBy(keys, ({ open }) => open[0].fileName.stem.filter(({ length }) => length > 2).join());
  return words.length > 1 && median(keys.map(({ open }) => open[0].ringSeconds)) < LONGEST_DRUM_SECONDS;
}

/** Velocity sets the level and only chooses the take's colour, so there is no step where one take gives way to the next. */
function strokeRegions(key: KeyTakes, takes: Take[], stroke: string, levelDb: number): Region[] {
  const layers = velocityLayers(takes);
  const edge = (layer: number): number => Math.round((127 * layer) / layers.length);
  return layers
    .map((layer, at) =>
      layer.map((take, turn): Region => {
        const semitones = semitonesBetween(take.pitchHz, key.pitchHz);
        const retuned = Math.abs(semitones) <= MAX_RETUNE_SEMITONES;
        return {
          ...PLAIN_REGION,
          sound: take.sound,
          pitchHz: retuned ? take.pitchHz : key.pitchHz,
          stroke,
          cents: retuned ? 100 * semitones : 0,
          velocities: [edge(at) + 1, edge(at + 1)],
          sequenceLength: layer.length,
          sequencePosition: turn + 1,
          gainDb: Math.min(MAX_TAKE_BOOST_DB, levelDb - take.levelDb),
        };
      }),
    )
    .reverse()
    .flat();
}

/** Softest first. The names are asked before the sound, since the files may have been normalised. */
function velocityLayers(takes: Take[]): Take[][] {
  const heard: Take[][] = [];
  for (const take of takes.toSorted((a, b) => strengthDb(b) - strengthDb(a))) {
    if (heard.length > 0 && strengthDb(heard[0][0]) - strengthDb(take) <= EQUAL_TAKES_DB) heard[0].push(take);
    else heard.unshift([take]);
  }
  const namedBy = (word: 'dynamic' | 'layer'): Take[][] | undefined => {
    const rank = ({ fileName }: Take): number => fileName[word] ?? NaN;
    const named = groupBy(takes, rank).sort(([a], [b]) => rank(a) - rank(b));
    return named.length > 1 && takes.every((take) => rank(take) >= 0) ? named : undefined;
  };
  const levelsDb = takes.map(({ levelDb }) => levelDb);
  const differ = heard.length > 1 || Math.max(...levelsDb) - Math.min(...levelsDb) > EQUAL_TAKES_DB;
  return namedBy('dynamic') ?? (differ ? namedBy('layer') : undefined) ?? heard;
}

/** A harder stroke is louder and brighter, and in a file that was normalised only the second is left. */
function strengthDb({ levelDb, pitchHz, partials }: Take): number {
  const overtonesDb = partials.find(({ hz }) => hz > 1.5 * pitchHz)?.levelDb ?? WEAKEST_PARTIAL_DB;
  return levelDb + overtonesDb / 2;
}
