import { PART_COUNT } from '../../../src/engine/layout.js';
import { MASTER_GAIN } from '../../../src/engine/parameters.js';
import { TUNINGS } from '../../../src/kit/tuning/named.js';
import { MIXER_TRACKS } from '../../control/namespace.js';
import {
  COLOURS,
  PADS_IN_ROW,
  PAD_KEYS,
  PART_VALUES,
  TRACK_GAIN,
  TRACK_SOLO,
  columnsOfGroups,
} from '../surface.js';
import {
  Canvas,
  button,
  comment,
  message,
  numberBox,
  panel,
  radio,
  slider,
  subpatch,
  toggle,
} from './canvas.js';
import {
  chooser,
  controlName,
  feedback,
  onMove,
  placeValue,
  show,
  wireValue,
  type PanelAndWiring,
} from './control.js';

const WIDTH = 1080;
const HEIGHT = 690;
const COLUMN = 264;
const LINE = 23;
const LEFT = 16;

function caption(frontPanel: Canvas, label: string, x: number, y: number, ink: string = COLOURS.text): void {
  frontPanel.place(panel(label.length * 7 + 8, 18, { label, ink, labelAt: [0, 9] }), x, y);
}

/** The server, the chosen part, and the questions that bring every control up to date. */
function connection({ frontPanel, wiring }: PanelAndWiring): void {
  frontPanel.place(panel(110, 34, { label: 'Ombak', fontSize: 26, ink: COLOURS.bronze }), LEFT - 4, 10);
  caption(frontPanel, 'part', 140, 20);
  frontPanel.place(radio(22, PART_COUNT, { name: 'ombak-part' }), 176, 18);
  frontPanel.place(
    numberBox(2, [1, PART_COUNT], { name: 'ombak-part-number', front: COLOURS.text }),
    536,
    20,
  );
  frontPanel.place(
    toggle(18, { name: 'ombak-connected', label: 'connected', labelAt: [24, 9], front: COLOURS.meter }),
    600,
    20,
  );

  wiring.section(comment('Type another HOST and PORT into [ombak] here.'));
  wiring.chain('r ombak-to-server', 'ombak', 's ombak-from-server');
  const [, , address] = wiring.chain(
    'r ombak-to-part',
    'list',
    'list prepend part 1',
    'list trim',
    's ombak-to-server',
  );
  const [, , filter] = wiring.chain('r ombak-from-server', 'route part', 'route 1', 's ombak-from-part');
  const [, part] = wiring.chain('r ombak-part-number-moved', 't b f', 's ombak-refresh');
  wiring.connect(part.at(1), filter.at(1));
  wiring.chain(part.at(1), 'list prepend part', address.at(1));
  wiring.chain(part.at(1), '- 1', message('set $1'), 's ombak-part');
  wiring.chain('r ombak-part-moved', '+ 1', 's ombak-part-number');
  wiring.chain('loadbang', message('set 1'), 's ombak-part-number');

  wiring.section();
  const connected = feedback(wiring, 'server', 'connected');
  show(wiring, connected, 'ombak-connected');
  const [, order] = wiring.chain(connected, 'select 1', 't b b', 's ombak-refresh');
  wiring.chain(order.at(1), message('sounds, master gain, master gain norm'), 's ombak-to-server');
  const questions = PART_VALUES.flatMap((words, index) => (index < 3 ? words : [words, `${words} norm`]));
  wiring.chain('r ombak-refresh', message(questions.join(', ')), 's ombak-to-part');
}

/** Keeps the kits and sounds in the text `$0-sounds`, and the tunings in `$0-tunings`. */
function choices({ frontPanel, wiring }: PanelAndWiring): void {
  wiring.section(comment('The choices, one on each line of a text.'));
  wiring.chain('text define $0-sounds');
  wiring.chain('text define $0-tunings');
  const tunings = message([...TUNINGS.keys()].map((name) => `symbol ${name}`).join(', '));
  wiring.chain('loadbang', tunings, 'list', 'text set $0-tunings 1e+09');
  const [, both, order, loop, rest, split] = wiring.chain(
    feedback(wiring, 'server', 'kits'),
    'list',
    'list append',
    't b l b',
    'until',
    'list',
    'list split 1',
    'text set $0-sounds 1e+09',
  );
  wiring.connect(order.at(1), rest.at(1));
  wiring.connect(split.at(1), rest.at(1));
  wiring.connect(split.at(2), loop.at(1));
  wiring.chain(order.at(2), message('-1'), 'text delete $0-sounds');
  wiring.chain(feedback(wiring, 'server', 'sounds'), 'list', both.at(1));
  ['sound', 'target', 'tuning'].forEach((word, index) => {
    caption(frontPanel, word, LEFT, 66 + index * 28);
    chooser(
      { frontPanel, wiring },
      word,
      word === 'tuning' ? 'tunings' : 'sounds',
      LEFT + 56,
      64 + index * 28,
    );
  });
}

/** Pads, computer keys, MIDI notes and the buttons that stop the sound. */
function playing({ frontPanel, wiring }: PanelAndWiring): void {
  wiring.section(comment('Pads, their computer keys, and MIDI notes.'));
  // Typing a name would strike the pads, so the keys can be switched off.
  frontPanel.place(toggle(18, { name: 'ombak-keys', label: 'keys', labelAt: [24, 9] }), 712, 20);
  const [, spigot, keys] = wiring.chain(
    'key',
    'spigot',
    `select ${[...PAD_KEYS].map((key) => key.charCodeAt(0)).join(' ')}`,
  );
  wiring.chain('r ombak-keys-moved', spigot.at(1));
  wiring.chain('loadbang', message('1'), 's ombak-keys');
  [...PAD_KEYS].forEach((key, index) => {
    const name = `ombak-pad-${index + 1}`;
    const [x, y] = [LEFT + COLUMN + (index % PADS_IN_ROW) * 46, index < PADS_IN_ROW ? 104 : 58];
    frontPanel.place(button(42, { name, label: key, labelAt: [16, 21], fontSize: 16 }), x, y);
    wiring.chain(keys.at(index), `s ${name}`);
    onMove(wiring, name, 'part', `pad ${index + 1}`);
    wiring.section();
  });
  const [notes, note] = wiring.chain('notein', 'pack f f', message('note $1 $2'), 's ombak-to-part');
  wiring.connect(notes.at(1), note.at(1));
  (['damp', 'reset', 'panic'] as const).forEach((word, index) => {
    const back = word === 'panic' ? COLOURS.alarm : COLOURS.panel;
    const look = {
      name: controlName(word),
      label: word,
      labelAt: [word === 'damp' ? 9 : 5, 56],
      back,
    } as const;
    frontPanel.place(button(46, look), 624 + index * 56, 72);
    onMove(wiring, look.name, word === 'panic' ? 'server' : 'part', word);
  });
}

function parameters({ frontPanel, wiring }: PanelAndWiring): void {
  for (const { name, colour, parameters, column, top } of columnsOfGroups(LINE + 10, LINE)) {
    const [x, y] = [LEFT + column * COLUMN, 164 + top];
    caption(frontPanel, name.toUpperCase(), x, y, colour);
    parameters.forEach((parameter, line) => {
      placeValue(frontPanel, parameter.name, parameter, x, y + (line + 1) * LINE, colour);
      wireValue(wiring, 'part', parameter.name, parameter);
    });
  }
}

function mixer({ frontPanel, wiring }: PanelAndWiring): void {
  const top = 482;
  caption(frontPanel, 'TRACKS, strongest first: gain and solo', LEFT, top, COLOURS.bronze);
  for (const track of MIXER_TRACKS) {
    const [gain, solo] = [`track ${track} gain`, `track ${track} solo`];
    const x = LEFT + (track - 1) * (COLUMN / 4);
    frontPanel.place(slider(34, 96, { name: `${controlName(gain)}-fader` }), x, top + 26);
    frontPanel.place(
      numberBox(4, [TRACK_GAIN.min, TRACK_GAIN.max], { name: controlName(gain), front: COLOURS.text }),
      x,
      top + 130,
    );
    frontPanel.place(
      toggle(18, { name: controlName(solo), label: String(track), labelAt: [24, 9] }),
      x,
      top + 152,
    );
    wireValue(wiring, 'part', gain, TRACK_GAIN);
    wireValue(wiring, 'part', solo, TRACK_SOLO);
  }
}

function monitors({ frontPanel, wiring }: PanelAndWiring): void {
  const x = LEFT + 3 * COLUMN;
  placeValue(frontPanel, 'master gain', MASTER_GAIN, x, 120, COLOURS.bronze);
  wireValue(wiring, 'server', 'master gain', MASTER_GAIN);

  wiring.section(comment('The meters cover 60 dB. Then the load, the dropouts, and the last error.'));
  const [peaks] = wiring.chain(feedback(wiring, 'server', 'meter'), 'unpack f f');
  for (const channel of [0, 1]) {
    const name = `ombak-meter-${channel + 1}`;
    frontPanel.place(slider(244, 12, { name, front: COLOURS.meter }), x + 3, 72 + channel * 18);
    wiring.chain(peaks.at(channel), 'rmstodb', '- 40', '/ 60', `s ${name}`);
  }
  wiring.section();
  const [pairs] = wiring.chain(feedback(wiring, 'server', 'status'), 'list split 2');
  wiring.chain(pairs.at(1), 't l', pairs);
  const [, figures] = wiring.chain(pairs, 'list trim', 'route voices load dropouts');
  ['voices', 'load', 'dropouts'].forEach((label, index) => {
    const look = { name: `ombak-${label}`, label, labelAt: [0, -9], front: COLOURS.text } as const;
    frontPanel.place(numberBox(4, [0, 1e9], look), x + index * 88, 32);
    show(wiring, figures.at(index), look.name);
  });
  frontPanel.place(
    panel(WIDTH - 2 * LEFT, 18, { name: 'ombak-error', ink: COLOURS.alarm }),
    LEFT - 4,
    HEIGHT - 26,
  );
  wiring.chain(feedback(wiring, 'server', 'error'), 'list', message('label $2'), 's ombak-error');
}

export function pdPerformance(): string {
  const sides: PanelAndWiring = { frontPanel: new Canvas(), wiring: new Canvas() };
  sides.frontPanel.place(panel(WIDTH, HEIGHT, {}), 0, 0);
  for (const build of [connection, choices, playing, parameters, mixer, monitors]) build(sides);
  sides.frontPanel.place(subpatch('wiring', sides.wiring), LEFT, HEIGHT + 8);
  return sides.frontPanel.lines();
}
