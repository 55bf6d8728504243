import { MASTER_GAIN } from '../../../src/engine/parameters.js';
import { TUNINGS } from '../../../src/kit/tuning/named.js';
import type { Port } from '../graph.js';
import { COLOURS, GROUPS, MIXER_TRACKS, PAD_KEYS, PADS_IN_ROW, PART_VALUES, TRACK_GAIN, TRACK_SOLO, isSwitch, rgba } from '../surface.js';
import { Desk } from './performance-patcher.js';
import type { Link } from './transport.js';
import { comment, message, shown } from './patcher.js';

const WIDTH = 1200;
const HEIGHT = 690;
const LEFT = 16;
const DIAL_STEP = 66;
const READOUT = { ignoreclick: 1, triangle: 0, bgcolor: rgba(COLOURS.panel), textcolor: rgba(COLOURS.text) };

function connection(desk: Desk): void {
  const { bus, title } = desk.link;
  desk.section(comment("The gate stays shut until the server is there, so that the dials' defaults do not overwrite its state."));
  desk.caption(title, [LEFT, 8, title.length * 16 + 24, 36], COLOURS.bronze, 26);
  const [gate] = desk.chain('gate');
  desk.chain(`r ${bus}-to-server`, gate.at(1));
  const connected = desk.link.build(desk, gate);

  desk.section(comment('On connecting, and on a change of part, every control asks for its value.'));
  const [state] = desk.chain(connected, 't i i');
  desk.connect(state.at(1), gate);
  desk.chain(state, shown('toggle', [300, 16, 22, 22], { ignoreclick: 1, varname: 'connected', checkedcolor: rgba(COLOURS.meter) }));
  desk.caption('connected', [326, 17, 70, 20]);
  const [, order] = desk.chain(state, 'select 1', 't b b', `s ${bus}-refresh`);
  desk.chain(order.at(1), ...desk.asking('server', ['sounds', 'master gain']));
  desk.chain(`r ${bus}-refresh`, ...desk.asking('part', PART_VALUES));
}

function menu(desk: Desk, word: string, line: number, names: string[] = []): Port {
  desk.section();
  desk.caption(word, [LEFT, 58 + line * 28, 50, 20]);
  const items = names.flatMap((name) => [',', name]).slice(1);
  const control = shown('umenu', [LEFT + 54, 56 + line * 28, 210, 22], { items, varname: word });
  const chooser = desk.chain(...desk.from('part', word), 'prepend setsymbol', control).at(-1)!;
  const [, order] = desk.chain(chooser.at(1), `prepend ${desk.link.address('part', word)}`, 't b l', ...desk.asking('part', [word]));
  desk.chain(order.at(1), desk.to('part'));
  return chooser;
}

function menus(desk: Desk): void {
  const choosers = [menu(desk, 'sound', 0), menu(desk, 'target', 1)];
  menu(desk, 'tuning', 2, [...TUNINGS.keys()]);
  desk.section(comment('The list of sounds comes first, then that of kits. An empty list is a bang.'));
  const [each, append] = desk.chain('iter', 'prepend append');
  const [clear] = desk.chain(message('clear'));
  for (const source of [append, clear]) desk.connect(source, ...choosers);
  const [sounds, kits] = ['sounds', 'kits'].map((words) => desk.chain(...desk.from('server', words), 'route bang').at(-1)!);
  desk.connect(sounds, clear);
  desk.connect(desk.chain(sounds.at(1), 't l b', each)[0].at(1), clear);
  const [filled, ask] = desk.chain(kits.at(1), 't b l', ...desk.asking('part', ['sound', 'target']));
  desk.connect(filled.at(1), each);
  desk.connect(kits, ask);
}

function playing(desk: Desk): void {
  desk.section(comment('Pads with their computer keys, the keyboard, and MIDI notes from any input.'));
  const [, keys] = desk.chain('key', `select ${[...PAD_KEYS].map((key) => key.charCodeAt(0)).join(' ')}`);
  [...PAD_KEYS].forEach((key, index) => {
    const [x, y] = [300 + (index % PADS_IN_ROW) * 72, index < PADS_IN_ROW ? 102 : 56];
    const varname = `pad ${index + 1}`;
    const look = { varname, bgcolor: rgba(COLOURS.panel), outlinecolor: rgba(COLOURS.bronze) };
    desk.chain(keys.at(index), shown('button', [x, y, 42, 42], look), ...desk.asking('part', [varname]));
    desk.caption(key, [x + 43, y + 11, 22, 20]);
  });
  desk.section();
  const keyboard = shown('kslider', [300, 150, 504, 64], { offset: 36, range: 60, varname: 'keyboard' });
  const [played, note] = desk.chain(keyboard, 'pack i i', ...desk.sending('part', 'note'));
  const [midi, struck] = desk.chain('notein', 'stripnote', note);
  desk.connect(midi.at(1), struck.at(1));
  for (const source of [played, struck]) desk.connect(source.at(1), note.at(1));
  desk.button('part', 'damp', 'damp', [828, 150, 104, 64]);
  desk.button('part', 'reset', 'reset part', [940, 150, 104, 64]);
  desk.button('server', 'panic', 'PANIC', [1080, 150, 104, 64], COLOURS.alarm);
}

/** The groups run left to right and wrap. */
function dials(desk: Desk): void {
  let [x, y] = [LEFT, 232];
  for (const { name, colour, parameters } of GROUPS) {
    if (x + parameters.length * DIAL_STEP > WIDTH) [x, y] = [LEFT, y + 100];
    desk.section();
    desk.caption(name.toUpperCase(), [x, y, 100, 20], colour);
    for (const parameter of parameters) {
      if (isSwitch(parameter)) desk.caption(parameter.name, [x + 8, y + 22, 52, 20]);
      const frame = isSwitch(parameter) ? ([x + 16, y + 44, 30, 30] as const) : ([x, y + 24, DIAL_STEP - 2, 48] as const);
      desk.value('part', parameter.name, parameter, frame, colour);
      x += DIAL_STEP;
    }
    x += 24;
  }
}

function mixer(desk: Desk): void {
  const top = 432;
  desk.section(comment("The tracks' frequencies, which are asked for whenever the sound changes."));
  desk.caption('TRACKS, strongest first: frequency in Hz, gain, solo', [LEFT, top, 400, 20], COLOURS.bronze);
  const sound = desk.chain(...desk.from('part', 'sound'), 'route bang').at(-1)!;
  desk.chain(sound.at(1), ...desk.sending('server', 'tracks'));
  const answer = desk.chain(...desk.from('server', 'tracks'), 'zl slice 3').at(-1)!;
  const [order, figures] = desk.chain(answer.at(1), 't l b', `unpack${' f f'.repeat(MIXER_TRACKS.length)}`);
  desk.chain(order.at(1), message(MIXER_TRACKS.map(() => '0 0').join(' ')), figures);
  for (const track of MIXER_TRACKS) {
    const x = LEFT + (track - 1) * 73;
    if (track % 4 === 1) desk.section();
    desk.chain(figures.at(2 * track - 2), shown('number', [x, top + 24, 56, 22], { ...READOUT, varname: `hz ${track}` }));
    desk.value('part', `track ${track} gain`, TRACK_GAIN, [x, top + 50, 56, 136], COLOURS.bronze);
    desk.value('part', `track ${track} solo`, TRACK_SOLO, [x + 16, top + 190, 24, 24], COLOURS.bronze);
  }
}

function monitors(desk: Desk): void {
  desk.section(comment('Master gain, meters over 60 dB, the load, and what the server has to say.'));
  desk.value('server', 'master gain', { ...MASTER_GAIN, name: 'master' }, [1120, 70, 64, 48], COLOURS.meter);
  const peaks = desk.chain(...desk.from('server', 'meter'), 'unpack f f').at(-1)!;
  const bar = { size: 1, orientation: 0, setstyle: 1, setminmax: [-60, 0], slidercolor: rgba(COLOURS.meter) };
  for (const channel of [0, 1]) {
    const look = { ...bar, ignoreclick: 1, bgcolor: READOUT.bgcolor, varname: `meter ${channel + 1}` };
    desk.chain(peaks.at(channel), 'atodb', shown('multislider', [828, 74 + channel * 22, 280, 18], look));
  }
  desk.section();
  const names = ['voices', 'load', 'dropouts'];
  const figures = desk.chain(...desk.from('server', 'status'), 'zl iter 2', `route ${names.join(' ')}`).at(-1)!;
  names.forEach((varname, index) => {
    const x = 828 + index * 120;
    desk.caption(varname, [x + 54, 17, 60, 20]);
    desk.chain(figures.at(index), shown(varname === 'load' ? 'flonum' : 'number', [x, 16, 52, 22], { ...READOUT, varname }));
  });
  desk.section();
  const [news] = desk.chain(shown('comment', [LEFT, 658, WIDTH - 2 * LEFT, 20], { text: ' ', varname: 'news', textcolor: READOUT.textcolor }));
  for (const word of ['error', 'notice', 'progress', 'loaded']) desk.chain(...desk.from('server', word), `prepend set ${word}`, news);
}

export function maxPerformance(link: Link): string {
  const desk = new Desk(link);
  for (const build of [connection, menus, playing, dials, mixer, monitors]) build(desk);
  const stage = rgba(COLOURS.stage);
  return desk.json({ rect: [40, 80, WIDTH, HEIGHT], openinpresentation: 1, bgcolor: stage, editing_bgcolor: rgba('#8a8f99') });
}
