// Makes the takes of each key into regions that play evenly: at one level, at one pitch, by velocity and in turn.
import { median } from '../../dsp/median.js';
import { PLAIN_REGION, type RecordedKey, type Region } from '../kit.js';
import { DAMPED, OPEN } from '../strokes.js';
import { isScale } from './keys.js';
import { groupBy, semitonesBetween, type KeyTakes, type Take } from './take.js';

/** The loudest that a key is played, as its profile measures it. It leaves room for eight parts under the limiter. */
const KEY_LEVEL_DB = -28;
/** A folder with only a gong or two has few notes that ring at once, and may be louder. */
const [FEW_KEYS, FEW_KEYS_LEVEL_DB] = [2, -22];
/** A recording that would need more than this is mostly its room's noise. */
const [MAX_KEY_BOOST_DB, MAX_TAKE_BOOST_DB] = [18, 30];
/** Takes this close in level are equals. */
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
  // The strokes of a drum each have a word of their own, which the name of a note is too short to be.
  const words = groupBy(keys, ({ open }) => open[0].fileName.stem.filter(({ length }) => length > 2).join());
  const even = keys.length === 1 || (isScale(keys) && words.length < keys.length);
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

/** Softest first. The names are asked before the levels, since the files may have been normalised. */
function velocityLayers(takes: Take[]): Take[][] {
  const dynamicOf = ({ fileName }: Take): number => fileName.dynamic ?? NaN;
  const named = groupBy(takes, dynamicOf).sort(([a], [b]) => dynamicOf(a) - dynamicOf(b));
  if (named.length > 1 && takes.every((take) => dynamicOf(take) >= 0)) return named;
  const layers: Take[][] = [];
  for (const take of takes.toSorted((a, b) => b.levelDb - a.levelDb)) {
    if (layers.length > 0 && layers[0][0].levelDb - take.levelDb <= EQUAL_TAKES_DB) layers[0].push(take);
    else layers.unshift([take]);
  }
  return layers;
}
