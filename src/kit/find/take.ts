import { partialNear, type Profile } from '../profile.js';
import type { FileName } from './file-name.js';

/** One recording of a key: what its name says, and what was measured. */
export interface Take extends Profile {
  sound: string;
  fileName: FileName;
}

/** The recordings of one bar, pot or gong. */
export interface KeyTakes {
  pitchHz: number;
  /** A key that was only recorded damped has those takes here. */
  open: Take[];
  damped: Take[];
}

/** The overtones of one bar stay put from take to take, while those of two bars of one pitch differ by far more. */
const SAME_OVERTONE_SEMITONES = 0.15;
const COMPARED_OVERTONES = 4;

export const labelText = ({ fileName }: Take): string => fileName.labelText;

export const haveOneStem = (one: Take, other: Take): boolean =>
  one.fileName.stem.join() === other.fileName.stem.join();

/** Whether most of the softer take's strongest overtones are in the louder too. */
export function soundsAlike(one: Take, other: Take): boolean {
  const [soft, loud] = [one, other].sort((a, b) => a.levelDb - b.levelDb);
  const overtones = soft.partials.filter(({ hz }) => hz > 1.2 * soft.pitchHz).slice(0, COMPARED_OVERTONES);
  // A hard stroke may raise the pitch alone, or all the partials with it.
  return [1, loud.pitchHz / soft.pitchHz].some((ratio) => {
    const shared = overtones.filter(({ hz }) =>
      partialNear(loud, ratio * hz, SAME_OVERTONE_SEMITONES, -Infinity),
    );
    return 2 * shared.length > overtones.length || overtones.length === 0;
  });
}

/** Lists the items that have the same `key`, in the order in which they first come. */
export function groupBy<Item>(items: readonly Item[], key: (item: Item) => unknown): Item[][] {
  const groups = new Map<unknown, Item[]>();
  for (const item of items) {
    const value = key(item);
    if (!groups.get(value)?.push(item)) groups.set(value, [item]);
  }
  return [...groups.values()];
}
