import { OmbakError } from '../errors.js';
import type { Parameter } from './parameters.js';

/** Clamps a number to a range, and refuses what is not a number. */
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

/** The frame in which the kernel acts on a time between two. The margin is that of `PackedCommand.frame`. */
export function wholeFrame(frame: number): number {
  return Math.max(0, Math.ceil(frame - 1e-4));
}
