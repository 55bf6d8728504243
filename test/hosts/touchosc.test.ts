import { beforeAll, expect, test } from 'vitest';
import { PARAMETERS, fromFader, toFader } from '../../src/engine/parameters.js';
import { startServer } from '../support/server.js';
import { isWithin, overlaps } from './support/layout.js';
import {
  KIT,
  eventually,
  expectPitch,
  expectValue,
  refusals,
  strikeRungOut,
  writeKit,
} from './support/server.js';
import { descendants, openTouchOsc, readLayout, touch } from './support/touchosc.js';

let kit;
beforeAll(() => void (kit = writeKit()));

const frameOf = ({ frame: { x, y, w, h } }) => [x, y, w, h];

/** The type letter that TouchOSC's editor writes for a property; the others here are whole numbers or switches. */
const PROPERTY_TYPES = {
  frame: 'r',
  color: 'c',
  textColor: 'c',
  cornerRadius: 'f',
  name: 's',
  tag: 's',
  script: 's',
  shape: 'i',
  visible: 'b',
};

test('the layout is well-formed, with every control in its frame, clear of the others and big enough for a finger', () => {
  const controls = descendants(readLayout());
  expect(new Set(controls.map(({ id }) => id)).size).toBe(controls.length);
  for (const { id, name, propertyTypes, frame, children } of controls) {
    expect(id).toMatch(/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/);
    expect({ ...PROPERTY_TYPES, ...propertyTypes }).toMatchObject(PROPERTY_TYPES);
    expect(
      children.filter((child) => !isWithin(frameOf(child), frame.w, frame.h)),
      name,
    ).toEqual([]);
    const touched = children.filter(({ interactive }) => interactive);
    expect(overlaps(touched, frameOf)).toEqual([]);
    expect(touched.filter(({ frame }) => Math.min(frame.w, frame.h) < 44)).toEqual([]);
  }
  // A label that took touches would swallow those meant for the control beneath it.
  expect(controls.filter(({ type, interactive }) => type === 'LABEL' && interactive)).toEqual([]);
});

async function connect(options = {}) {
  const server = await startServer([kit, '--verbose'], options);
  const tablet = await openTouchOsc(server.port);
  const reads = (name, text) =>
    eventually(
      () => tablet.named(name).values.text === text,
      () => `${name} reads ${tablet.named(name).values.text}`,
    );
  await reads('sound', 'gamelan');
  return { server, tablet, reads };
}

test('the XY pad transposes a struck pad, which moves the meters', async () => {
  const { server, tablet, reads } = await connect({ record: true });
  server.send('/subscribe');
  touch(tablet.named('pitch and stretch'), { x: 0.75 });
  touch(tablet.named('/part/N/pad/2'));
  await reads('pitch', '6');

  await eventually(() => tablet.named('/meter/1').highest > 0.3);
  await strikeRungOut(server);
  expect(tablet.named('/part/N/pitch').values.x).toBeCloseTo(54 / 96);
  expect(tablet.named('status').values.text).toMatch(/^\d voices, load \d+%, \d+ dropouts$/);
  expectPitch(await server.recording(), KIT['high bar'] * Math.SQRT2);
});

test("the server accepts every control's message, for the part that is chosen", async () => {
  const { server, tablet, reads } = await connect();
  touch(tablet.named('part -1'));
  await reads('part', '16');
  await reads('sound', '');
  for (const [button, name, text] of [
    ['sound 1', 'sound', 'gamelan'],
    ['target 1', 'target', 'gamelan'],
    ['tuning 1', 'tuning', 'slendro'],
  ]) {
    touch(tablet.named(button));
    await reads(name, text);
  }
  await reads('hz 1', '200');
  const senders = tablet.controls.filter(({ messages, type }) => messages.length > 0 && type !== 'XY');
  expect(senders.map(({ name }) => name)).toEqual(
    expect.arrayContaining(PARAMETERS.map(({ name }) => `/part/N/${name}`)),
  );
  for (const control of senders) {
    const address = control.name.replace('N', '16');
    const x = control.type === 'FADER' ? 0.8 : 1;
    touch(control, { x });
    if (control.buttonType === 0) await eventually(() => server.output.stdout.includes(`${address} 0`));
    else await expectValue(server, `${address}/norm`, x);
  }
  expect([refusals(server), await server.ask('/part/1/shift')]).toEqual([[], [0]]);
});

test('controls follow the server without answering back, a double tap resets, and a lost server shows', async () => {
  const { server, tablet, reads } = await connect();
  const stretch = PARAMETERS.find(({ name }) => name === 'stretch');
  server.send('/part/1/stretch', 20);
  server.send('/part/1/freeze', 1);
  server.send('/part/1/track/4/gain', 4);
  await reads('stretch', '20');
  await eventually(() => tablet.named('/part/N/track/4/gain').values.x === 1);
  expect(tablet.named('pitch and stretch').values.y).toBeCloseTo(toFader(stretch, 20));
  expect(
    tablet.controls.filter(({ name }) => name === '/part/N/freeze').map(({ values }) => values.x),
  ).toEqual([1, 1, 1]);
  expect(server.output.stdout).not.toMatch(/norm \d/);

  const fader = tablet.named('/part/N/stretch');
  touch(fader, { x: 0.9 });
  await expectValue(server, '/part/1/stretch', fromFader(stretch, 0.9));
  for (let taps = 0; taps < 2; taps++) touch(fader);
  await expectValue(server, '/part/1/stretch', 1);

  touch(tablet.named('part 1'));
  touch(tablet.named('/part/N/strike'));
  await eventually(() => tablet.named('error').values.text.includes('no sound'));
  await server.stop();
  await reads('status', 'no server');
});
