import { createSocket } from 'node:dgram';
import { decode, encode } from 'node-osc';
import { onTestFinished } from 'vitest';

/**
 * What our patches rely on in Max. The counts of inlets and outlets follow public patches that Max saved. The
 * behaviour is a model, and has never been compared with Max itself.
 * A message is an array of atoms, and a bang is ['bang'].
 * Each entry is [inlets, outlets, what it does with a message, what it does at load].
 */

const isNumber = (atom) => typeof atom === 'number';
const onePerArgument = (args) => args.length;
const oneMore = (args) => args.length + 1;
const rightToLeft = (box, messages) =>
  [...messages.entries()].reverse().forEach(([at, atoms]) => box.out(at, atoms));
const refuse = (box, atoms) =>
  box.patch.complaints.push(`${box.name} does not understand ${atoms.join(' ')}`);

/** Holds a number. `set` changes it in silence. */
function numeric(box, atoms) {
  const value = atoms[0] === 'set' ? atoms[1] : atoms[0];
  if (!isNumber(value)) return refuse(box, atoms);
  const { parameter_mmin = -Infinity, parameter_mmax = Infinity } =
    box.saved_attribute_attributes?.valueof ?? {};
  box.value = Math.min(parameter_mmax, Math.max(parameter_mmin, value));
  box.highest = Math.max(box.highest ?? -Infinity, box.value);
  if (atoms[0] !== 'set') box.out(0, [box.value]);
}

/** A live object sends its initial value when the patch opens. */
const sendInitial = (box) => numeric(box, box.saved_attribute_attributes.valueof.parameter_initial);

/** Commas part the messages, and $1 stands for the first atom that arrives. */
function messageBox(box, atoms) {
  if (atoms[0] === 'set') return void (box.messages = [atoms.slice(1)]);
  box.messages ??= box.text.split(', ').map(parseAtoms);
  for (const message of box.messages)
    box.out(
      0,
      message.map((atom) => (/^\$\d$/.test(atom) ? atoms[atom[1] - 1] : atom)),
    );
}

/** Strips the matching word, leaving a bang if that was all. A further inlet replaces its word. */
function route(box, atoms, inlet) {
  if (inlet > 0) return void (box.args[inlet - 1] = atoms[0]);
  const match = box.args.indexOf(atoms[0]);
  if (match < 0) box.out(box.args.length, atoms);
  else box.out(match, atoms.length > 1 ? atoms.slice(1) : ['bang']);
}

/** A number chooses an item, whose text leaves by the middle outlet. `setsymbol` only shows one. */
function umenu(box, atoms) {
  const [word, name] = atoms;
  if (word === 'clear') [box.choices, box.value] = [[], undefined];
  else if (word === 'append') box.choices.push([name]);
  else if (word === 'setsymbol') box.value = box.choices.some(([item]) => item === name) ? name : box.value;
  else if (isNumber(word)) box.out(1, box.choices[word]);
  else refuse(box, atoms);
}

function zl(box, atoms) {
  const [mode, size] = box.args;
  if (mode === 'slice') return rightToLeft(box, [atoms.slice(0, size), atoms.slice(size)]);
  for (let at = 0; at + size <= atoms.length; at += size) box.out(0, atoms.slice(at, at + size));
}

/** The right inlet stores; the left acts on both. */
const pair =
  (act) =>
  (box, [value], inlet) =>
    inlet ? (box.right = value) : act(box, value, box.right ?? 0);

function udp(box) {
  const socket = createSocket('udp4');
  onTestFinished(() => void socket.close((box.socket = undefined)));
  return (box.socket = socket);
}

function udpreceive(box) {
  const take = ({ address, args }) => box.out(0, [address, ...args.map(({ value }) => value)]);
  udp(box)
    .on('message', (packet) => take(decode(packet)))
    .bind(box.args[0], '127.0.0.1');
}

function metro(box) {
  const timer = setInterval(() => box.out(0, ['bang']), box.args[0]);
  onTestFinished(() => clearInterval(timer));
  setImmediate(() => box.out(0, ['bang']));
}

function delay(box) {
  clearTimeout(box.timer);
  box.timer = setTimeout(() => box.out(0, ['bang']), box.args[0]).unref();
}

export const parseAtoms = (text) =>
  text.split(' ').map((word) => (/^-?\d+\.?\d*$/.test(word) ? Number(word) : word));

// prettier-ignore
export const MAX_OBJECTS = {
  atodb: [1, 1, (box, [value]) => box.out(0, [20 * Math.log10(value)])],
  button: [1, 1, (box) => box.out(0, ['bang'])],
  change: [1, 3, (box, [value]) => value !== (box.value ?? 0) && box.out(0, [(box.value = value)])],
  comment: [1, 0, (box, atoms) => (atoms[0] === 'set' ? (box.value = atoms.slice(1).join(' ')) : refuse(box, atoms))],
  delay: [2, 1, delay],
  dict: [2, 4],
  'dict.view': [1, 0, (box, atoms) => (atoms[0] === 'dictionary' ? (box.value = atoms[1]) : refuse(box, atoms))],
  dropfile: [1, 2],
  flonum: [1, 2, numeric],
  gate: [2, 1, (box, atoms, inlet) => (inlet ? box.value && box.out(0, atoms) : (box.value = atoms[0]))],
  inlet: [0, 1],
  iter: [1, 1, (box, atoms) => atoms.forEach((atom) => box.out(0, [atom]))],
  key: [0, 4],
  kslider: [2, 2],
  'live.dial': [1, 2, numeric, sendInitial],
  'live.slider': [1, 2, numeric, sendInitial],
  message: [2, 1, messageBox],
  metro: [2, 1, undefined, metro],
  multislider: [1, 2, numeric],
  'node.script': [1, 2, (box, atoms) => (box.running ? box.patch.script.send(...atoms) : refuse(box, atoms)), (box) => box.patch.runScript(box)],
  notein: [1, 3],
  number: [1, 2, numeric],
  ombak: [1, 1, (box, atoms) => box.inner.first('inlet').out(0, atoms), (box) => box.patch.openAbstraction(box)],
  outlet: [1, 0, (box, atoms) => box.patch.parent.out(0, atoms)],
  pack: [onePerArgument, 1, pair((box, left, right) => box.out(0, [left, right]))],
  patcherargs: [1, 2, undefined, (box) => box.out(0, box.patch.parent.args.length ? box.patch.parent.args : box.args)],
  prepend: [1, 1, (box, atoms) => (atoms[0] === 'set' ? (box.args = atoms.slice(1)) : box.out(0, [...box.args, ...atoms]))],
  print: [1, 0, (box, atoms) => box.patch.printed.push(atoms)],
  r: [0, 1],
  route: [oneMore, oneMore, route],
  s: [1, 0, (box, atoms) => box.patch.all('r').filter(({ args }) => args[0] === box.args[0]).forEach((r) => r.out(0, atoms))],
  select: [oneMore, oneMore, (box, [value]) => box.args.includes(value) && box.out(box.args.indexOf(value), ['bang'])],
  t: [1, onePerArgument, (box, atoms) => rightToLeft(box, box.args.map((type) => (type === 'b' ? ['bang'] : atoms)))],
  textbutton: [1, 3, (box) => box.out(0, ['bang'])],
  toggle: [1, 1, numeric],
  udpreceive: [1, 1, undefined, udpreceive],
  udpsend: [1, 0, (box, [address, ...args]) => box.socket?.send(encode({ address, args }), box.args[1], box.args[0]), udp],
  umenu: [1, 3, umenu, (box) => (box.choices = box.items.length ? box.items.join(' ').split(' , ').map(parseAtoms) : [])],
  unpack: [1, onePerArgument, (box, atoms) => rightToLeft(box, atoms.slice(0, box.args.length).map((atom) => [atom]))],
  zl: [2, 2, zl],
};
