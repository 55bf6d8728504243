export const WIDTH = 1000;

/** Where the data go across the page. The margins hold the axes' labels and a legend. */
export const [LEFT, RIGHT, TOP] = [84, 880, 56];

/** Room under the data for the labels of the horizontal axis. */
const BOTTOM_MARGIN = 56;

export const INK = '#1c2430';
export const DATA_COLOUR = '#1f6fb2';

type Attributes = Record<string, string | number>;

/** `content` is markup. Words from anywhere else go through `text`. */
export function element(name: string, attributes: Attributes, content: string = ''): string {
  const pairs = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${typeof value === 'number' ? coordinate(value) : escaped(value)}"`,
  );
  return `<${name}${pairs.join('')}${content ? `>${content}</${name}>` : '/>'}`;
}

export function text(x: number, y: number, words: string, attributes: Attributes = {}): string {
  return element('text', { x, y, ...attributes }, escaped(words));
}

/** Path data for a line through points. */
export function linePath(points: [x: number, y: number][]): string {
  return `M${points.map((point) => point.map(coordinate).join(' ')).join(' ')}`;
}

/** A whole picture whose data end at height `bottom`. */
export function svgDocument(title: string, bottom: number, parts: string[]): string {
  const height = bottom + BOTTOM_MARGIN;
  const body = [
    element('title', {}, escaped(title)),
    element('rect', { width: WIDTH, height, fill: 'white' }),
    text(LEFT, 32, title, { 'font-size': 18 }),
    ...parts,
  ];
  const page = {
    xmlns: 'http://www.w3.org/2000/svg',
    width: WIDTH,
    height,
    viewBox: `0 0 ${WIDTH} ${height}`,
  };
  const lettering = { 'font-family': 'Helvetica, Arial, sans-serif', 'font-size': 13, fill: INK };
  return `${element('svg', { ...page, ...lettering }, `\n${body.join('\n')}\n`)}\n`;
}

function coordinate(value: number): string {
  return String(Math.round(value * 10) / 10);
}

/** XML has no way to write control characters or halves of surrogate pairs, so they are replaced. */
function escaped(words: string): string {
  return words
    .replace(/[\p{Cc}\p{Cs}\u202a-\u202e\u2066-\u2069\ufffe\uffff]/gu, '\ufffd')
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}
