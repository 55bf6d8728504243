import { PLAIN_REGION, type Kit, type KitKey, type Region } from './kit.js';
import { placeInScale } from './pairs.js';
import { OPEN, strokesOf } from './strokes.js';

/** A kit of the keys of one instrument, or of several. */
export function assembleKit(instruments: KitKey[][]): Kit {
  const keys = instruments.flat().sort((a, b) => a.pitchHz - b.pitchHz);
  const mixed = instruments.length > 1;
  const strokes = strokesOf({ regions: keys.flatMap(({ regions }) => regions) });
  return {
    keys,
    pads: mixed ? keys.flatMap(padForEachSound).sort(byRecordedPitch) : keys,
    mixed,
    strokes: strokes.sort((a, b) => Number(b === OPEN) - Number(a === OPEN)),
  };
}

/** One sound as it was recorded. */
export function soundAsKit(sound: string, pitchHz: number): Kit {
  return assembleKit([placeInScale([{ pitchHz, regions: [{ ...PLAIN_REGION, sound, pitchHz }] }])]);
}

function padForEachSound(key: KitKey): KitKey[] {
  const alone = ({ sound, pitchHz, cents, gainDb }: Region): Region => ({
    ...PLAIN_REGION,
    sound,
    pitchHz,
    cents,
    gainDb,
  });
  return key.regions.map((region) => ({ ...key, regions: [alone(region)] }));
}

const byRecordedPitch = (a: KitKey, b: KitKey): number => a.regions[0].pitchHz - b.regions[0].pitchHz;
