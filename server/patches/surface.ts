import { PARAMETERS, TRACK_PARAMETERS, type Parameter } from '../../src/engine/parameters.js';
import { MIXER_TRACKS } from '../control/namespace.js';

/** What the Max, Pd and TouchOSC surfaces share, so that a player who knows one knows them all. */

export type Frame = readonly [x: number, y: number, width: number, height: number];

/** `count` numbers from 1. */
export const fromOne = (count: number): number[] => Array.from({ length: count }, (_, index) => index + 1);

/** The computer keys of the pads, lowest first: two rows of seven, like a bonang. */
export const PAD_KEYS = 'asdfghjqwertyu';
export const PADS_IN_ROW = 7;
export const [TRACK_GAIN, , TRACK_SOLO] = TRACK_PARAMETERS;

/** The server's status comes twice a second; after this long without it, a patch counts the server as gone. */
export const SILENCE_MS = 2000;

export const COLOURS = {
  background: '#16181d',
  panel: '#262a33',
  text: '#ebe7dc',
  bronze: '#e0a84c',
  alarm: '#e5554d',
  meter: '#62c98a',
} as const;

const GROUP_COLOURS = ['#e0a84c', '#5fb4e8', '#e88a6a', '#b892ea', '#62c98a', '#d8cf7a', '#8fa3b8'];

export interface Group {
  name: string;
  colour: string;
  parameters: Parameter[];
}

export const GROUPS: Group[] = [...new Set(PARAMETERS.map(({ group }) => group))].map((name, index) => ({
  name,
  colour: GROUP_COLOURS[index % GROUP_COLOURS.length],
  parameters: PARAMETERS.filter(({ group }) => group === name),
}));

/**
 * Sets the groups in four columns, as a heading and a line for each parameter. The first four head the columns, and the
 * rest, longest first, each go to the foot of the shortest.
 */
export function columnsOfGroups(
  headingHeight: number,
  lineHeight: number,
): (Group & { column: number; top: number })[] {
  const feet = [0, 0, 0, 0];
  const rest = GROUPS.slice(feet.length).sort((a, b) => b.parameters.length - a.parameters.length);
  return [...GROUPS.slice(0, feet.length), ...rest].map((group) => {
    const top = Math.min(...feet);
    const column = feet.indexOf(top);
    feet[column] += headingHeight + group.parameters.length * lineHeight;
    return { ...group, column, top };
  });
}

export const isSwitch = ({ integer, max }: Parameter): boolean => integer && max === 1;

/** The parameters that a surface shows for a part, each as the words of its address after `/part/N`. */
export const PART_VALUES: string[] = [
  'sound',
  'target',
  'tuning',
  ...PARAMETERS.map(({ name }) => name),
  ...MIXER_TRACKS.flatMap((track) => [TRACK_GAIN, TRACK_SOLO].map(({ name }) => `track ${track} ${name}`)),
];

/** Red, green, blue and opacity, each 0–1. */
export function rgba(colour: string, opacity = 1): number[] {
  const channels = [1, 3, 5].map((at) => Number((parseInt(colour.slice(at, at + 2), 16) / 255).toFixed(3)));
  return [...channels, opacity];
}
