import type { Parameter } from '../../../src/engine/parameters.js';
import type { BoxPort } from '../graph.js';
import { COLOURS, isSwitch } from '../surface.js';
import {
  atomBox,
  button,
  comment,
  message,
  numberBox,
  panel,
  slider,
  toggle,
  type Canvas,
} from './canvas.js';

/** The front panel of a patch, and the subpatch that holds its cords. */
export interface PanelAndWiring {
  frontPanel: Canvas;
  wiring: Canvas;
}

/** Picks out the feedback whose address is these words. */
export function feedback(wiring: Canvas, scope: 'part' | 'server', words: string): BoxPort {
  return wiring.chain(`r ombak-from-${scope}`, ...words.split(' ').map((word) => `route ${word}`)).at(-1)!;
}

/** The name of the control for an address: `ombak-track-3-gain`. */
export const controlName = (words: string): string => `ombak-${words.replaceAll(' ', '-')}`;

/** Sends `text` when the control called `name` moves. */
export function onMove(wiring: Canvas, name: string, scope: 'part' | 'server', text: string): void {
  wiring.chain(`r ${name}-moved`, message(text), `s ombak-to-${scope}`);
}

/** Shows what comes from `source` on the control called `name`, without sending it back. */
export function show(wiring: Canvas, source: BoxPort, name: string): void {
  wiring.chain(source, message('set $1'), `s ${name}`);
}

/**
 * Joins the switch, or the fader and the number, of one value to the server. The server knows the fader's curve:
 * when one of the two moves, it is asked where the other now stands.
 */
export function wireValue(
  wiring: Canvas,
  scope: 'part' | 'server',
  words: string,
  parameter: Parameter,
): void {
  const name = controlName(words);
  wiring.section();
  const [form] = wiring.chain(feedback(wiring, scope, words), 'route norm');
  show(wiring, form.at(1), name);
  if (isSwitch(parameter)) return onMove(wiring, name, scope, `${words} $1`);
  show(wiring, form, `${name}-fader`);
  onMove(wiring, name, scope, `${words} $1, ${words} norm`);
  onMove(wiring, `${name}-fader`, scope, `${words} norm $1, ${words}`);
}

/** One line of the front panel: a name, then a switch, or a fader and a number. */
export function placeValue(
  frontPanel: Canvas,
  words: string,
  parameter: Parameter,
  x: number,
  y: number,
  front: string,
): void {
  const name = controlName(words);
  const look = { label: words, labelAt: [-98, 9], front } as const;
  if (isSwitch(parameter)) return void frontPanel.place(toggle(18, { ...look, name }), x + 98, y);
  frontPanel.place(slider(80, 18, { ...look, name: `${name}-fader` }), x + 98, y);
  frontPanel.place(numberBox(5, [parameter.min, parameter.max], { name, front: COLOURS.text }), x + 184, y);
}

/** A name with buttons that step through the lines of the text `$0-LIST`. */
export function chooser(
  { frontPanel, wiring }: PanelAndWiring,
  word: string,
  list: string,
  x: number,
  y: number,
): void {
  const name = controlName(word);
  const arrow = { labelAt: [7, 11] } as const;
  frontPanel.place(button(21, { name: `${name}-back`, label: '<', ...arrow }), x, y);
  frontPanel.place(button(21, { name: `${name}-next`, label: '>', ...arrow }), x + 23, y);
  // Pd writes a symbol in black, whatever is behind it.
  frontPanel.place(panel(131, 21, { back: COLOURS.text }), x + 48, y);
  frontPanel.place(atomBox('symbolatom', 18, name, `${name}-moved`), x + 48, y);

  wiring.section(comment(`Steps through the choices of ${word}.`));
  const [, , step, current, , offset, wrap] = wiring.chain(
    `r ${name}-next-moved`,
    message('1'),
    't b b f',
    'symbol',
    `text search $0-${list}`,
    '+',
    'mod',
    `text get $0-${list}`,
    'list',
    `s ${name}-moved`,
  );
  wiring.chain(`r ${name}-back-moved`, message('-1'), step);
  wiring.connect(step.at(2), offset.at(1));
  wiring.chain(step.at(1), `text size $0-${list}`, wrap.at(1));
  const [, chosen] = wiring.chain(feedback(wiring, 'part', word), 'list', 'symbol', current.at(1));
  show(wiring, chosen, name);
  onMove(wiring, name, 'part', `${word} $1, ${word}`);
}
