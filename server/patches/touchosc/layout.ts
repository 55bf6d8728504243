import {
  MASTER_GAIN,
  PARAMETERS,
  type Parameter,
  type ParameterName,
} from '../../../src/engine/parameters.js';
import { MIXER_TRACKS } from '../../control/namespace.js';
import {
  COLOURS,
  GROUPS,
  PADS_IN_ROW,
  PAD_KEYS,
  TRACK_GAIN,
  TRACK_SOLO,
  columnsOfGroups,
  fromOne,
  type Frame,
} from '../surface.js';
import {
  ALIGN,
  fader,
  group,
  label,
  labelled,
  pager,
  stepper,
  trigger,
  valueControl,
  xyPad,
} from './controls.js';
import { encodeLayout, type Control } from './lexml.js';
import { LAYOUT_SCRIPT } from './scripts.js';

/** A tablet on its side. TouchOSC scales the layout to other screens. */
const WIDTH = 1024;
const HEIGHT = 768;
const PAGES_TOP = 96;
const GAP = 8;

const parameterNamed = (name: ParameterName): Parameter => PARAMETERS.find((each) => each.name === name)!;

function partControl(name: ParameterName, frame: Frame): Control[] {
  const parameter = parameterNamed(name);
  const { colour } = GROUPS.find((each) => each.name === parameter.group)!;
  return labelled(`/part/N/${name}`, parameter, frame, colour);
}

/** Cell `index` of `count` that stand side by side in `frame`. */
function cell([x, y, width, height]: Frame, count: number, index: number): Frame {
  const step = (width + GAP) / count;
  return [Math.round(x + index * step), y, Math.round(step - GAP), height];
}

/** In reach on every page. Panic stands alone in the corner. */
function topBar(): Control[] {
  const meter = { interactive: false, cursor: false, cornerRadius: 0 };
  return [
    ...stepper('part', '1', [8, 8, 164, 56]),
    ...stepper('sound', '', [188, 8, 300, 56]),
    ...[1, 2].map((channel) =>
      fader(`/meter/${channel}`, [504, channel * 14 - 4, 264, 10], COLOURS.meter, meter),
    ),
    label('no server', [504, 40, 264, 24], { name: 'status', size: 14 }),
    ...trigger('/part/N/damp', 'damp', [784, 8, 96, 56], COLOURS.bronze),
    ...trigger('/panic', 'PANIC', [912, 8, 104, 56], COLOURS.alarm),
    label('', [8, 68, 1008, 24], { name: 'error', size: 14, align: ALIGN.left, hex: COLOURS.alarm }),
  ];
}

function playPage(): Control[] {
  const faders: ParameterName[] = ['position', 'ombak', 'morph', 'brightness', 'gain'];
  const switches: ParameterName[] = ['freeze', 'reverse', 'choke', 'mute', 'solo'];
  return [
    xyPad(parameterNamed('stretch'), [8, 8, 480, 360]),
    label('pitch across, stretch upward', [16, 336, 464, 28], { size: 14 }),
    ...faders.flatMap((name, index) => partControl(name, cell([504, 8, 512, 280], faders.length, index))),
    ...switches.flatMap((name, index) =>
      partControl(name, cell([504, 296, 512, 72], switches.length, index)),
    ),
    ...fromOne(PAD_KEYS.length).flatMap((pad) => {
      const row: Frame = [8, pad <= PADS_IN_ROW ? 504 : 384, 1008, 112];
      const frame = cell(row, PADS_IN_ROW, (pad - 1) % PADS_IN_ROW);
      return trigger(`/part/N/pad/${pad}`, String(pad), frame, COLOURS.bronze);
    }),
  ];
}

function shapePage(): Control[] {
  const [heading, line] = [30, 51];
  const groups = columnsOfGroups(heading, line).flatMap(({ name, colour, parameters, column, top }) => {
    const [x, , width] = cell([8, 0, 1008, 0], 4, column);
    return [
      label(name.toUpperCase(), [x, top + 4, width, heading - 6], {
        size: 13,
        align: ALIGN.left,
        hex: colour,
      }),
      ...parameters.flatMap((parameter, index) =>
        labelled(
          `/part/N/${parameter.name}`,
          parameter,
          [x, top + heading + index * line, width, line - 6],
          colour,
        ),
      ),
    ];
  });
  // The first column runs to the foot of the page.
  return [
    ...groups,
    ...stepper('target', '', [270, 560, 310, 56]),
    ...stepper('tuning', '', [592, 560, 290, 56]),
    ...trigger('/part/N/reset', 'reset part', [894, 560, 122, 56], '#8fa3b8'),
  ];
}

function tracksPage(): Control[] {
  const strips = MIXER_TRACKS.flatMap((track) => {
    const [x, , width] = cell([8, 0, 1008, 0], MIXER_TRACKS.length, track - 1);
    const address = `/part/N/track/${track}`;
    return [
      label('', [x, 8, width, 24], { name: `hz ${track}`, size: 14 }),
      valueControl(`${address}/gain`, TRACK_GAIN, [x, 36, width, 420], COLOURS.bronze),
      ...labelled(`${address}/solo`, TRACK_SOLO, [x, 464, width, 56], '#5fb4e8', String(track)),
    ];
  });
  return [
    ...strips,
    label('Strongest first: frequency in Hz, gain, solo', [8, 524, 1008, 28], {
      size: 14,
      align: ALIGN.left,
    }),
    ...trigger('/part/N/strike', 'strike', [8, 560, 246, 56], COLOURS.bronze),
    ...partControl('freeze', [262, 560, 246, 56]),
    ...labelled('/master/gain', MASTER_GAIN, [516, 560, 500, 56], COLOURS.meter, 'master'),
  ];
}

export function touchOscLayout(): Uint8Array {
  const pages = pager([0, PAGES_TOP, WIDTH, HEIGHT - PAGES_TOP], {
    PLAY: playPage(),
    SHAPE: shapePage(),
    TRACKS: tracksPage(),
  });
  return encodeLayout(
    group('layout', [0, 0, WIDTH, HEIGHT], [...topBar(), pages], { script: LAYOUT_SCRIPT }),
  );
}
