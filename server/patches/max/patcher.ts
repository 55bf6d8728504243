import { Graph, type Size } from '../graph.js';
import type { Frame } from '../surface.js';

export interface MaxBox extends Size {
  maxclass: string;
  inlets: number;
  /** The type of each outlet, as Max saves it. */
  outlets: string[];
  attributes: Record<string, unknown>;
}

type Ports = readonly [inlets: number, outlets: string[]];

const any = (count: number): string[] => Array<string>(count).fill('');
const TYPE_NAMES: Record<string, string> = { b: 'bang', i: 'int', f: 'float' };
const types = (args: string[]): string[] => args.map((letter) => TYPE_NAMES[letter] ?? '');

/** Max needs each box's inlets and outlets in the file to restore its cords. */
function objectPorts(name: string, args: string[]): Ports {
  const ports: Record<string, Ports> = {
    atodb: [1, any(1)],
    change: [1, ['', 'int', 'int']],
    delay: [2, ['bang']],
    dict: [2, ['dictionary', ...any(3)]],
    gate: [2, any(1)],
    iter: [1, any(1)],
    key: [0, types([...'iiii'])],

    metro: [2, ['bang']],
    'node.script': [1, any(2)],
    notein: [1, types([...'iii'])],
    ombak: [1, any(1)],
    pack: [args.length, any(1)],
    patcherargs: [1, any(2)],
    prepend: [1, any(1)],
    print: [1, []],
    r: [0, any(1)],
    route: [args.length + 1, any(args.length + 1)],
    s: [1, []],
    select: [args.length + 1, [...args.map(() => 'bang'), '']],
    t: [1, types(args)],
    udpreceive: [1, any(1)],
    udpsend: [1, []],
    unpack: [1, types(args)],
    zl: [2, any(2)],
  };
  return ports[name];
}

const INTERFACE_PORTS = {
  button: [1, ['bang']],
  comment: [1, []],
  'dict.view': [1, []],
  dropfile: [1, any(2)],
  flonum: [1, ['', 'bang']],
  inlet: [0, any(1)],
  kslider: [2, ['int', 'int']],
  'live.dial': [1, ['', 'float']],
  'live.slider': [1, ['', 'float']],
  message: [2, any(1)],
  multislider: [1, any(2)],
  number: [1, ['', 'bang']],
  outlet: [1, []],
  textbutton: [1, ['', '', 'int']],
  toggle: [1, ['int']],
  umenu: [1, ['int', '', '']],
} satisfies Record<string, Ports>;

export type InterfaceClass = keyof typeof INTERFACE_PORTS;

export function box(
  maxclass: InterfaceClass,
  width: number,
  height: number,
  attributes: MaxBox['attributes'] = {},
): MaxBox {
  const [inlets, outlets] = INTERFACE_PORTS[maxclass];
  return { maxclass, inlets, outlets, width, height, attributes };
}

/** A box that is also in the presentation, at `frame`. */
export function shown(maxclass: InterfaceClass, frame: Frame, attributes: MaxBox['attributes'] = {}): MaxBox {
  return box(maxclass, frame[2], frame[3], { ...attributes, presentation: 1, presentation_rect: frame });
}

/** Room for text in 12-point Arial, whose letters average under 6.5 pixels, wrapped at 700. */
function textSize(text: string): [width: number, height: number] {
  const width = Math.ceil(text.length * 6.5) + 16;
  return [Math.min(700, Math.max(32, width)), 8 + 14 * Math.ceil(width / 700)];
}

export const message = (text: string): MaxBox => box('message', ...textSize(text), { text });
export const comment = (text: string): MaxBox => box('comment', ...textSize(text), { text });

export class Patcher extends Graph<MaxBox> {
  protected object(text: string): MaxBox {
    const [name, ...args] = text.split(' ');
    const [inlets, outlets] = objectPorts(name, args);
    const [width, height] = textSize(text);
    return { maxclass: 'newobj', inlets, outlets, width, height, attributes: { text } };
  }

  /** The file, with one box or cord on each line, so that a change reads well in a diff. */
  json(attributes: Record<string, unknown> = {}): string {
    const id = (index: number): string => `obj-${index + 1}`;
    const boxes = this.boxes.map(({ maxclass, inlets, outlets, x, y, width, height, attributes }, index) => ({
      box: {
        id: id(index),
        maxclass,
        numinlets: inlets,
        numoutlets: outlets.length,
        outlettype: outlets.length > 0 ? outlets : undefined,
        patching_rect: [x, y, width, height],
        ...attributes,
      },
    }));
    const lines = this.cords.map(([from, to]) => ({
      patchline: { source: [id(from.box), from.index], destination: [id(to.box), to.index] },
    }));
    const head = {
      fileversion: 1,
      appversion: { major: 8, minor: 6, revision: 0, architecture: 'x64', modernui: 1 },
      classnamespace: 'box',
      rect: [60, 90, this.size.width, this.size.height],
      default_fontname: 'Arial',
      default_fontsize: 12,
      ...attributes,
    };
    const list = (items: object[]): string =>
      `[\n${items.map((item) => JSON.stringify(item)).join(',\n')}\n]`;
    return `{"patcher":${JSON.stringify(head).slice(0, -1)},\n"boxes":${list(boxes)},\n"lines":${list(lines)}}}\n`;
  }
}
