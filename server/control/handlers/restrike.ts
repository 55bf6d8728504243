import { PARAMETERS, type ParameterValues } from '../../../src/engine/parameters.js';
import { regionSemitones, type Kit, type KitKey } from '../../../src/kit/kit.js';

/**
 * The engine's `key`: the same number for strikes of one bar at one pitch with the same values, whatever their take,
 * stroke and velocity, and whether the bar is asked for by pad, note or name.
 */
export function restrikeKey(
  kit: Kit,
  { regions: [main], note }: KitKey,
  tuneSemitones: number,
  values: ParameterValues = {},
  target = '',
): number {
  // One sample of an SFZ file may stand for many keys.
  const [place, semitones] = kit.layout ? [main.notes[0], regionSemitones(main, note)] : ['', 0];
  const cents = Math.round(100 * (tuneSemitones + semitones));
  const own = PARAMETERS.flatMap(({ name, combine, default: neutral }) => {
    const value = values[name];
    const counts = name !== 'restrike' && value !== undefined && (combine === 'replace' || value !== neutral);
    return counts ? [name, value] : [];
  });
  return hash([main.sound, place, cents, target, ...own].join('\0')) || 1;
}

/** FNV-1a, in 32 bits. */
function hash(text: string): number {
  let value = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) value = Math.imul(value ^ text.charCodeAt(at), 0x01000193);
  return value;
}
