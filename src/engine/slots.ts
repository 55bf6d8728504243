import { OmbakError } from '../errors.js';
import { MAX_TRACKS } from '../sound/sound.js';
import {
  Combine,
  OWN_SLOTS,
  PARAMETER_TABLE_AT,
  ParameterField,
  Slot,
  TRACK_SLOTS,
  TrackSlot,
} from './layout.js';
import { PARAMETERS, TRACK_PARAMETERS, type Parameter } from './parameters.js';

/** A parameter and where the kernel keeps it. */
export interface ParameterSlot {
  parameter: Parameter;
  slot: number;
}

/** The transposition that a tuning gives a voice. It is apart from `pitch`, so that each can move alone. */
export const TUNE: ParameterSlot = {
  parameter: { ...PARAMETERS[0], name: 'tuning', min: -128, max: 128, combine: 'replace' },
  slot: Slot.Tune,
};

function slotsOf(
  parameters: readonly Parameter[],
  slots: Record<string, unknown>,
): Map<string, ParameterSlot> {
  const memberName = (name: string): string =>
    name.replace(/(?:^|-)(.)/g, (_, first: string) => first.toUpperCase());
  return new Map(
    parameters.map((parameter) => [
      parameter.name,
      { parameter, slot: slots[memberName(parameter.name)] as number },
    ]),
  );
}

const SLOTS = slotsOf(PARAMETERS, Slot);
const SLOTS_OF_TRACK = slotsOf(TRACK_PARAMETERS, TrackSlot);
const COMBINES = { replace: Combine.Replace, add: Combine.Add, multiply: Combine.Multiply };

export function slotOf(name: string, onVoice: boolean): ParameterSlot {
  const found = SLOTS.get(name);
  if (!found) throw new OmbakError(`there is no parameter "${name}"`);
  const own = onVoice && found.parameter.combine !== 'replace';
  return own ? { parameter: found.parameter, slot: OWN_SLOTS + found.slot } : found;
}

export function trackSlotOf(trackIndex: number, name: string): ParameterSlot {
  const found = SLOTS_OF_TRACK.get(name);
  if (!found) throw new OmbakError(`a track has no parameter "${name}"`);
  const first = TRACK_SLOTS + TrackSlot.Count * checkWhole('a track index', trackIndex, 0, MAX_TRACKS - 1);
  return { parameter: found.parameter, slot: first + found.slot };
}

export function writeParameterTable(buffer: ArrayBufferLike): void {
  for (const { parameter, slot } of [...SLOTS.values(), TUNE]) {
    const fields = new Float64Array(
      buffer,
      PARAMETER_TABLE_AT + 8 * ParameterField.Count * slot,
      ParameterField.Count,
    );
    fields[ParameterField.Initial] = parameter.default;
    fields[ParameterField.Min] = parameter.min;
    fields[ParameterField.Max] = parameter.max;
    fields[ParameterField.Combine] = COMBINES[parameter.combine];
    fields[ParameterField.Geometric] = Number(parameter.curve === 'log');
  }
}

/** Holds a number within a range, and refuses what is not a number. */
export function clampChecked(name: string, value: number, min: number, max: number): number {
  if (typeof value !== 'number' || Number.isNaN(value)) throw new OmbakError(`${name} must be a number`);
  return Math.min(max, Math.max(min, value));
}

export function clampValue({ name, min, max, integer }: Parameter, value: number): number {
  const clamped = clampChecked(name, value, min, max);
  return integer ? Math.round(clamped) : clamped;
}

export function checkWhole(name: string, value: number, min: number, max: number): number {
  if (Number.isInteger(value) && value >= min && value <= max) return value;
  throw new OmbakError(`${name} must be a whole number from ${min} to ${max}`);
}
