import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { startFromPreset } from '../../server/control/handlers/presets.js';
import { RATE, makeRig, writeTone } from '../control/rig.js';
import { bar } from '../kit/sets.js';
import { scratchFolder } from '../support/cli.js';
import { peak } from '../support/measure.js';

/** Each address with its default, some values, and how the kernel's value is read. */
const ofPart = (part, name, usual, values) => [
  `/part/${part}/${name}`,
  { usual, values, read: (engine) => engine.currentValue({ part }, name) },
];
const CONTROLS = new Map([
  ['/master/gain', { usual: 1, values: [1, 0.5, 2], read: (engine) => engine.currentMasterGain() }],
  [
    '/part/1/track/2/detune',
    { usual: 0, values: [0, 50], read: (engine) => engine.currentTrackValue({ part: 1 }, 1, 'detune') },
  ],
  ...[1, 2].flatMap((part) => [
    ofPart(part, 'pitch', 0, [0, 12, -5]),
    ofPart(part, 'stretch', 1, [1, 4]),
    ofPart(part, 'morph', 0, [0, 0.5]),
  ]),
] as never) as Map<string, { usual: number; values: number[]; read(engine): number }>;

const NAMES = ['1', 'b/1', '2', 'a', 'b', 'tone', 'up', 'mine'];
const SELECTIONS = [1, 2].flatMap((part) =>
  ['sound', 'target', 'tuning', 'stroke'].map((word) => `/part/${part}/${word}`),
);
/** Longer than any parameter's own smoothing, with a block to spare. */
const SMOOTHING_SECONDS = 0.03;

const of = fc.constantFrom;
const control = of(...CONTROLS.keys()).chain((address) =>
  fc.tuple(fc.constant(address), of(...CONTROLS.get(address).values)),
);
const step = (kind, ...args) => fc.tuple(fc.constant(kind), ...args);
const STEP = fc.oneof(
  { weight: 6, arbitrary: step('set', control, of(0, 0, 0.2, 3)) },
  { weight: 2, arbitrary: step('later', control, of(0.06, 0.13)) },
  { weight: 3, arbitrary: step('recall', of('A', 'B'), of(0, 0.2, 3), fc.boolean()) },
  { weight: 2, arbitrary: step('save', of('A', 'B')) },
  { weight: 2, arbitrary: step('reset', of(1, 2)) },
  { weight: 3, arbitrary: step('choose', of(1, 2), of('sound', 'sound', 'target'), of(...NAMES)) },
  { weight: 3, arbitrary: step('load', of(['a'], ['b'], ['tone.ombak'], ['b/1.ombak', '2'], ['b', 'a'])) },
  step('choose', of(1, 2), of('tuning'), of('slendro', 'measured')),
  step('upload', of('up', '1'), of(310, 620)),
  step('free', of(...NAMES)),
  step('strike', of(1, 2)),
  step('panic'),
  step('wait', of(0.25, 3.1)),
);

/** What a player expects each control to be, and from when on. It knows nothing of the server's own bookkeeping. */
class Model {
  seconds = 0;
  values = new Map([...CONTROLS].map(([address, { usual }]) => [address, { value: usual, settled: 0 }]));
  later = [];
  presets = new Map();

  set(address, value, glide, from = this.seconds) {
    this.values.set(address, { value, settled: from + glide + SMOOTHING_SECONDS });
  }

  pass(seconds) {
    this.seconds += seconds;
    const due = this.later.filter(({ at }) => at < this.seconds).sort((a, b) => a.at - b.at);
    for (const { address, value, at } of due) this.set(address, value, 0, at);
    this.later = this.later.filter((change) => !due.includes(change));
  }

  /** A control with a change still to come is reported at that change's value. */
  reported(address) {
    const waiting = this.later.filter((change) => change.address === address).sort((a, b) => a.at - b.at);
    return (waiting.at(-1) ?? this.values.get(address)).value;
  }

  snapshot() {
    return new Map([...CONTROLS.keys()].map((address) => [address, this.reported(address)]));
  }
}

async function perform(rig, model, [kind, ...args]) {
  const { send, finish, connection, engine } = rig;
  if (kind === 'set') {
    const [[address, value], glide] = args;
    send(address, value, glide);
    model.set(address, value, glide);
  } else if (kind === 'later') {
    const [[address, value], ahead] = args;
    connection.dispatch({ address, args: [value] }, engine.frame + ahead * RATE);
    model.later.push({ address, value, at: model.seconds + ahead });
  } else if (kind === 'reset') {
    send(`/part/${args[0]}/reset`);
    for (const [address, { usual }] of CONTROLS)
      if (address.startsWith(`/part/${args[0]}/`)) model.set(address, usual, 0);
  } else if (kind === 'save') {
    await finish('/preset/save', args[0]);
    model.presets.set(args[0], model.snapshot());
  } else if (kind === 'recall' && model.presets.has(args[0])) {
    const [name, glide, waits] = args;
    await (waits ? finish : send)('/preset/recall', name, glide);
    for (const [address, value] of model.presets.get(name)) model.set(address, value, glide);
  } else if (kind === 'panic') {
    send('/panic');
    model.later = [];
  } else if (kind === 'choose') send(`/part/${args[0]}/${args[1]}`, args[2]);
  else if (kind === 'load') await finish('/load', ...args[0]);
  else if (kind === 'upload') await rig.bank.addBytes(args[0], bar(args[1]), { kit: 'mine' });
  else if (kind === 'free') send('/free', args[0]);
  else if (kind === 'strike') send(`/part/${args[0]}/strike`);
  // No timed change falls on the edge of a step.
  const seconds = kind === 'wait' ? args[0] : 0.04;
  rig.listen(seconds);
  model.pass(seconds);
}

function expectValues({ engine, dispatcher }, model) {
  for (const [address, { read }] of CONTROLS) {
    const { value, settled } = model.values.get(address);
    expect(dispatcher.read(address), address).toEqual([model.reported(address)]);
    if (model.seconds >= settled) expect(read(engine), `${address} in the engine`).toBeCloseTo(value, 9);
  }
}

/** Both parts, low and high, from silence. */
function audition({ send, listen }) {
  send('/panic');
  listen(0.05);
  return [1, 2].flatMap((part) => [1, 2].map((index) => (send(`/part/${part}/index`, index), listen(0.1))));
}

it('after any series of changes the engine holds what is reported, and a restart from a preset sounds the same', async () => {
  let sounded = 0;
  await fc.assert(
    fc.asyncProperty(
      fc.array(STEP, { minLength: 15, maxLength: 40, size: 'max' }),
      fc.boolean(),
      async (steps, restartsWithFolder) => {
        const home = scratchFolder();
        for (const [path, hz] of Object.entries({ 'a/1': 200, 'a/2': 250, 'b/1': 500, 'b/3': 600 }))
          writeTone(join(home, 'sounds', `${path}.ombak`), [hz, 2.7 * hz]);
        const [rig, model] = [await makeRig({ home, load: false }), new Model()];
        for (const one of [['load', ['a']], ['save', 'A'], ...steps]) {
          await perform(rig, model, one);
          expectValues(rig, model);
        }
        await rig.connection.settled();
        await perform(rig, model, ['wait', 3.3]);
        expectValues(rig, model);
        expect(rig.heard.filter((answer) => /internal|cannot/.test(answer.join()))).toEqual([]);
        await rig.finish('/preset/save', 'end');

        const restarted = await makeRig({ home, load: false });
        if (restartsWithFolder) {
          await restarted.finish('/load', 'b');
          await restarted.finish('/preset/recall', 'end');
        } else await startFromPreset(restarted.dispatcher.state, 'end');
        restarted.listen(0.2);
        expectValues(restarted, model);
        for (const address of SELECTIONS) {
          const [word] = rig.dispatcher.read(address);
          const isFreed = /sound|target/.test(address) && !rig.dispatcher.state.sounds.has(word);
          expect(restarted.dispatcher.read(address), address).toEqual([isFreed ? '' : word]);
        }
        const [before, after] = [rig, restarted].map(audition);
        before.forEach((samples, at) =>
          expect(peak(samples.map((x, frame) => x - after[at][frame]))).toBeLessThan(1e-4),
        );
        sounded += Number(before.some((samples) => peak(samples) > 0.01));
      },
    ),
    { numRuns: 150 },
  );
  expect(sounded).toBeGreaterThan(75);
});
