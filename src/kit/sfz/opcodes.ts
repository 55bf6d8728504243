// The opcodes that are read, and how their values are written.
import { OmbakError } from '../../errors.js';

/** The range of each opcode that takes a number, and whether that must be whole. */
const NUMBERS: Record<string, [min: number, max: number, whole?: true]> = {
  lovel: [0, 127],
  // Some editors write 128 for the top.
  hivel: [0, 128],
  pitch_keytrack: [-1200, 1200],
  tune: [-9600, 9600],
  transpose: [-127, 127],
  volume: [-144, 48],
  global_volume: [-144, 48],
  master_volume: [-144, 48],
  group_volume: [-144, 48],
  amplitude: [0, 1000],
  amp_veltrack: [-100, 100],
  pan: [-100, 100],
  offset: [0, 2 ** 32, true],
  end: [-1, 2 ** 32, true],
  seq_length: [1, 1000, true],
  seq_position: [1, 1000, true],
  lorand: [0, 1],
  hirand: [0, 1],
  group: [-(2 ** 31), 2 ** 32, true],
  off_by: [-(2 ** 31), 2 ** 32, true],
  note_offset: [-127, 127, true],
  octave_offset: [-10, 10, true],
};
const NOTES = ['key', 'lokey', 'hikey', 'pitch_keycenter', 'sw_last', 'sw_default'];
const TEXTS = ['sample', 'default_path', 'sw_label', 'trigger'];
/** Ombak has no controllers, so these only say whether a region plays while they stand at their first values. */
const CONTROLLER = /^(lo|hi|set_)cc\d{1,3}$/;
/** They change nothing that is heard. */
const WITHOUT_EFFECT = /^(sw_lokey|sw_hikey|\w+_label|label_\w+|hint_\w+)$/;
const ALIASES = new Map([
  ['offby', 'off_by'],
  ['pitch', 'tune'],
  ['polyphony_group', 'group'],
]);

const NOTE_NAME = /^([a-g])([#♯b♭]?)(-?\d)$/i;
const DECIMAL = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;

export const standardName = (opcode: string): string => ALIASES.get(opcode) ?? opcode;
export const isWithoutEffect = (opcode: string): boolean => WITHOUT_EFFECT.test(opcode);

/** The value of an opcode, or undefined if the opcode is not one that is read. Notes are moved by `noteOffset`. */
export function readValue(opcode: string, text: string, noteOffset: number): number | string | undefined {
  if (TEXTS.includes(opcode)) return text.replace(/^"(.*)"$/, '$1');
  if (opcode === 'pitch_keycenter' && text === 'sample') return text;
  if (NOTES.includes(opcode)) {
    const note = readNote(opcode, text);
    return note < 0 ? note : note + noteOffset;
  }
  const range = CONTROLLER.test(opcode) ? [0, 127] : Object.hasOwn(NUMBERS, opcode) && NUMBERS[opcode];
  if (!range) return undefined;
  const [min, max, whole] = range as (typeof NUMBERS)[string];
  const value = numberOf(text);
  if (value >= min && value <= max && (!whole || Number.isInteger(value))) return value;
  const hint = /^-?\d+,\d+$/.test(text) ? '; write decimals with a point' : '';
  throw new OmbakError(
    `${opcode} must be a ${whole ? 'whole ' : ''}number from ${min} to ${max}, not "${excerpt(text)}"${hint}`,
  );
}

export const excerpt = (text: string): string => (text.length > 40 ? `${text.slice(0, 40)}…` : text);

function numberOf(text: string): number {
  const plain = text.replace(/^\u2212/, '-');
  return DECIMAL.test(plain) ? Number(plain) : NaN;
}

/** Middle C is c4 and 60. A note of −1 is one that no key plays. */
function readNote(opcode: string, text: string): number {
  const [, letter, accidental, octave] = NOTE_NAME.exec(text) ?? [];
  const note = letter
    ? 'c.d.ef.g.a.b'.indexOf(letter.toLowerCase()) +
      (accidental === '' ? 0 : '#♯'.includes(accidental) ? 1 : -1) +
      12 * (Number(octave) + 1)
    : numberOf(text);
  if (Number.isInteger(note) && note >= -1 && note <= 127) return note;
  throw new OmbakError(
    `${opcode} must be a note from 0 to 127, or a name such as c#4, not "${excerpt(text)}"`,
  );
}
