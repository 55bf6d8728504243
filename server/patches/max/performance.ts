import { MASTER_GAIN, type Parameter } from '../../../src/engine/parameters.js';
import { TUNINGS } from '../../../src/kit/tuning/named.js';
import { MIXER_TRACKS } from '../../control/namespace.js';
import type { BoxPort } from '../graph.js';
import {
  COLOURS,
  GROUPS,
  PADS_IN_ROW,
  PAD_KEYS,
  PART_VALUES,
  TRACK_GAIN,
  TRACK_SOLO,
  isSwitch,
  rgba,
} from '../surface.js';
import { comment, message, shown } from './patcher.js';
import { PerformancePatcher } from './performance-patcher.js';
import type { MaxTransport } from './transport.js';

const WIDTH = 1200;
const HEIGHT = 690;
const LEFT = 16;
const DIAL_STEP = 59;
const SWITCH_STEP = 50;
const GROUP_GAP = 12;
const READOUT = { ignoreclick: 1, triangle: 0, bgcolor: rgba(COLOURS.panel), textcolor: rgba(COLOURS.text) };

function connection(patcher: PerformancePatcher): void {
  const { bus, title } = patcher.transport;
  patcher.section(
    comment(
      "The gate stays shut until the server is there, so that the dials' defaults do not overwrite its state.",
    ),
  );
  patcher.caption(title, [LEFT, 8, title.length * 16 + 24, 36], COLOURS.bronze, 26);
  const [gate] = patcher.chain('gate');
  patcher.chain(`r ${bus}-to-server`, gate.at(1));
  const connected = patcher.transport.build(patcher, gate);

  patcher.section(comment('On connecting, and on a change of part, every control asks for its value.'));
  const [state] = patcher.chain(connected, 't i i');
  patcher.connect(state.at(1), gate);
  patcher.chain(
    state,
    shown('toggle', [300, 16, 22, 22], {
      ignoreclick: 1,
      varname: 'connected',
      checkedcolor: rgba(COLOURS.meter),
    }),
  );
  patcher.caption('connected', [326, 17, 70, 20]);
  const [, order] = patcher.chain(state, 'select 1', 't b b', `s ${bus}-refresh`);
  patcher.chain(order.at(1), ...patcher.asking('server', ['sounds', 'master gain']));
  patcher.chain(`r ${bus}-refresh`, ...patcher.asking('part', PART_VALUES));
}

function menu(patcher: PerformancePatcher, word: string, line: number, names: string[] = []): BoxPort {
  patcher.section();
  patcher.caption(word, [LEFT, 58 + line * 28, 50, 20]);
  const items = names.flatMap((name) => [',', name]).slice(1);
  const control = shown('umenu', [LEFT + 54, 56 + line * 28, 210, 22], { items, varname: word });
  const chooser = patcher.chain(...patcher.from('part', word), 'prepend setsymbol', control).at(-1)!;
  const [, order] = patcher.chain(
    chooser.at(1),
    `prepend ${patcher.transport.address('part', word)}`,
    't b l',
    ...patcher.asking('part', [word]),
  );
  patcher.chain(order.at(1), patcher.to('part'));
  return chooser;
}

function menus(patcher: PerformancePatcher): void {
  const choosers = [menu(patcher, 'sound', 0), menu(patcher, 'target', 1)];
  menu(patcher, 'tuning', 2, [...TUNINGS.keys()]);
  patcher.section(comment('The list of sounds comes first, then that of kits. An empty list is a bang.'));
  const [each, append] = patcher.chain('iter', 'prepend append');
  const [clear] = patcher.chain(message('clear'));
  for (const source of [append, clear]) patcher.connect(source, ...choosers);
  const [sounds, kits] = ['sounds', 'kits'].map((words) =>
    patcher.chain(...patcher.from('server', words), 'route bang').at(-1)!,
  );
  patcher.connect(sounds, clear);
  patcher.connect(patcher.chain(sounds.at(1), 't l b', each)[0].at(1), clear);
  const [filled, ask] = patcher.chain(kits.at(1), 't b l', ...patcher.asking('part', ['sound', 'target']));
  patcher.connect(filled.at(1), each);
  patcher.connect(kits, ask);
}

function playing(patcher: PerformancePatcher): void {
  patcher.section(comment('Pads with their computer keys, the keyboard, and MIDI notes from any input.'));
  const [, keys] = patcher.chain('key', `select ${[...PAD_KEYS].map((key) => key.charCodeAt(0)).join(' ')}`);
  [...PAD_KEYS].forEach((key, index) => {
    const [x, y] = [300 + (index % PADS_IN_ROW) * 72, index < PADS_IN_ROW ? 102 : 56];
    const varname = `pad ${index + 1}`;
    const look = { varname, bgcolor: rgba(COLOURS.panel), outlinecolor: rgba(COLOURS.bronze) };
    patcher.chain(
      keys.at(index),
      shown('button', [x, y, 42, 42], look),
      ...patcher.asking('part', [varname]),
    );
    patcher.caption(key, [x + 43, y + 11, 22, 20]);
  });
  patcher.section();
  const keyboard = shown('kslider', [300, 150, 504, 64], { offset: 36, range: 60, varname: 'keyboard' });
  const [played, note] = patcher.chain(keyboard, 'pack i i', ...patcher.sending('part', 'note'));
  const [midi] = patcher.chain('notein', note);
  for (const source of [played, midi]) patcher.connect(source.at(1), note.at(1));
  patcher.button('part', 'damp', 'damp', [828, 150, 104, 64]);
  patcher.button('part', 'reset', 'reset part', [940, 150, 104, 64]);
  patcher.button('server', 'panic', 'PANIC', [1080, 150, 104, 64], COLOURS.alarm);
}

const stepOf = (parameter: Parameter): number => (isSwitch(parameter) ? SWITCH_STEP : DIAL_STEP);

/** The groups run left to right and wrap. */
function dials(patcher: PerformancePatcher): void {
  let [x, y] = [LEFT, 232];
  for (const { name, colour, parameters } of GROUPS) {
    if (parameters.reduce((right, parameter) => right + stepOf(parameter), x) > WIDTH)
      [x, y] = [LEFT, y + 100];
    patcher.section();
    patcher.caption(name.toUpperCase(), [x, y, 100, 20], colour);
    for (const parameter of parameters) {
      if (isSwitch(parameter)) patcher.caption(parameter.name, [x, y + 22, SWITCH_STEP, 20]);
      const frame = isSwitch(parameter)
        ? ([x + 8, y + 44, 30, 30] as const)
        : ([x, y + 24, DIAL_STEP - 2, 48] as const);
      patcher.value('part', parameter.name, parameter, frame, colour);
      x += stepOf(parameter);
    }
    x += GROUP_GAP;
  }
}

function mixer(patcher: PerformancePatcher): void {
  const top = 432;
  patcher.section(comment("The tracks' frequencies, which are asked for whenever the sound changes."));
  patcher.caption(
    'TRACKS, strongest first: frequency in Hz, gain, solo',
    [LEFT, top, 400, 20],
    COLOURS.bronze,
  );
  const sound = patcher.chain(...patcher.from('part', 'sound'), 'route bang').at(-1)!;
  patcher.chain(sound.at(1), ...patcher.sending('server', 'tracks'));
  const answer = patcher.chain(...patcher.from('server', 'tracks'), 'zl slice 3').at(-1)!;
  const [order, figures] = patcher.chain(
    answer.at(1),
    't l b',
    `unpack${' f f'.repeat(MIXER_TRACKS.length)}`,
  );
  patcher.chain(order.at(1), message(MIXER_TRACKS.map(() => '0 0').join(' ')), figures);
  for (const track of MIXER_TRACKS) {
    const x = LEFT + (track - 1) * 73;
    if (track % 4 === 1) patcher.section();
    patcher.chain(
      figures.at(2 * track - 2),
      shown('number', [x, top + 24, 56, 22], { ...READOUT, varname: `hz ${track}` }),
    );
    patcher.value('part', `track ${track} gain`, TRACK_GAIN, [x, top + 50, 56, 136], COLOURS.bronze);
    patcher.value('part', `track ${track} solo`, TRACK_SOLO, [x + 16, top + 190, 24, 24], COLOURS.bronze);
  }
}

function monitors(patcher: PerformancePatcher): void {
  patcher.section(comment('Master gain, meters over 60 dB, the load, and what the server has to say.'));
  patcher.value(
    'server',
    'master gain',
    { ...MASTER_GAIN, name: 'master' },
    [1120, 70, 64, 48],
    COLOURS.meter,
  );
  const peaks = patcher.chain(...patcher.from('server', 'meter'), 'unpack f f').at(-1)!;
  const bar = { size: 1, orientation: 0, setstyle: 1, setminmax: [-60, 0], slidercolor: rgba(COLOURS.meter) };
  for (const channel of [0, 1]) {
    const look = { ...bar, ignoreclick: 1, bgcolor: READOUT.bgcolor, varname: `meter ${channel + 1}` };
    patcher.chain(peaks.at(channel), 'atodb', shown('multislider', [828, 74 + channel * 22, 280, 18], look));
  }
  patcher.section();
  const names = ['voices', 'load', 'dropouts'];
  const figures = patcher
    .chain(...patcher.from('server', 'status'), 'zl iter 2', `route ${names.join(' ')}`)
    .at(-1)!;
  names.forEach((varname, index) => {
    const x = 828 + index * 120;
    patcher.caption(varname, [x + 54, 17, 60, 20]);
    patcher.chain(
      figures.at(index),
      shown(varname === 'load' ? 'flonum' : 'number', [x, 16, 52, 22], { ...READOUT, varname }),
    );
  });
  patcher.section();
  const [news] = patcher.chain(
    shown('comment', [LEFT, 658, WIDTH - 2 * LEFT, 20], {
      text: ' ',
      varname: 'news',
      textcolor: READOUT.textcolor,
    }),
  );
  for (const word of ['error', 'notice', 'progress', 'loaded'])
    patcher.chain(...patcher.from('server', word), `prepend set ${word}`, news);
}

export function maxPerformance(transport: MaxTransport): string {
  const patcher = new PerformancePatcher(transport);
  for (const build of [connection, menus, playing, dials, mixer, monitors]) build(patcher);
  const background = rgba(COLOURS.background);
  return patcher.json({
    rect: [40, 80, WIDTH, HEIGHT],
    openinpresentation: 1,
    bgcolor: background,
    editing_bgcolor: rgba('#8a8f99'),
  });
}
