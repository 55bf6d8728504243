import { mergePins, pinsFor, pinsOf } from '../../bank/pins/pins.js';
import { NO_SELECTIONS, SELECTIONS, selectionMessage, type PartState } from '../state/parts.js';
import type { ServerState } from '../state/server-state.js';
import type { Preset, PresetPart } from './preset-file.js';

/**
 * The state as it is reported now, with everything that is loaded. A part's sound that was freed is left out. One
 * whose file is missing, as on a disk that is unplugged, stays pinned.
 */
export function snapshot({ bank, master, parts, sounds, missingPins }: ServerState): Preset {
  const absent = parts.all
    .flatMap(({ sound, target }) => [sound, target])
    .filter((name) => !sounds.has(name));
  const missing = pinsFor(missingPins, absent);
  const isKnown = (name: string): boolean =>
    sounds.has(name) || [...missing.sounds, ...missing.kits].some((pin) => pin.name === name);
  const presetPart = (part: PartState): PresetPart => {
    const chosen = SELECTIONS.flatMap((selection) => {
      const words = selectionMessage(part, selection).args.map(String);
      const isUsual = words[0] === selectionMessage({ ...part, ...NO_SELECTIONS }, selection).args[0];
      const isFreed = (selection === 'sound' || selection === 'target') && !isKnown(words[0]);
      return isUsual || isFreed ? [] : [[selection, { number: 0, words }] as const];
    });
    return { values: part.values, selections: Object.fromEntries(chosen) };
  };
  const pins = mergePins(pinsOf(bank), missing);
  return { pins, sources: [], recording: false, master: master.values, parts: parts.all.map(presetPart) };
}
