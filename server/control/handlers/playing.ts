import { PARAMETERS, PART_COUNT, type ParameterValues } from '../../../src/engine/parameters.js';
import { OmbakError } from '../../../src/errors.js';
import type { Key } from '../../../src/kit/choose-sound.js';
import type { Atom } from '../../osc/message.js';
import { numberOf, quoted, readArgument, readNumber, readPairs } from '../dispatch/arguments.js';
import { FREQUENCY, INDEX, NOTE, VELOCITY, type Argument } from '../namespace.js';
import { isVoiceId } from '../dispatch/router.js';
import type { Call, Stage } from '../state/server-state.js';
import { strike } from './strike.js';
import type { Handler, Handlers } from './handler.js';

const PITCH_KEYS = ['index', 'note', 'freq'];
const PLAY_KEYS = [...PARAMETERS.map(({ name }) => name), 'part', 'id', 'target', 'velocity', ...PITCH_KEYS];
const PART: Argument = { name: 'part', type: 'i', min: 1, max: PART_COUNT };

const play: Handler = (stage, { frame }, [name, ...rest]) => {
  const endsInVelocity = rest.length % 2 === 1 && !Number.isNaN(numberOf(rest[rest.length - 1]));
  const pairs = readPairs(endsInVelocity ? rest.slice(0, -1) : rest, PLAY_KEYS);
  const pressed = endsInVelocity ? readNumber(rest[rest.length - 1], VELOCITY) : 1;
  const id = pairs.get('id')?.toString();
  if (id !== undefined && !isVoiceId(id)) {
    throw new OmbakError(`the id ${quoted(id)} cannot stand in an address: use letters, digits, - and _`);
  }
  strike(stage, {
    name: String(name),
    part: stage.parts.get(readArgument(pairs.get('part') ?? 1, PART)),
    key: readKey(pairs),
    velocity: pressed * readNumber(pairs.get('velocity') ?? 1, VELOCITY),
    values: readValues(pairs),
    target: pairs.get('target')?.toString(),
    id,
    frame,
  });
};

function readKey(pairs: Map<string, Atom>): Key | undefined {
  const [index, note, hz] = PITCH_KEYS.map((key) => pairs.get(key));
  if (PITCH_KEYS.filter((key) => pairs.has(key)).length > 1)
    throw new OmbakError('give one of index, note and freq');
  if (index !== undefined) return { index: Number(readArgument(index, { ...INDEX, min: 1 })) };
  if (note !== undefined) return { note: readNumber(note, NOTE) };
  if (hz !== undefined) return { hz: readNumber(hz, { ...FREQUENCY, min: 1 }) };
}

function readValues(pairs: Map<string, Atom>): ParameterValues {
  const values: ParameterValues = {};
  for (const parameter of PARAMETERS) {
    const atom = pairs.get(parameter.name);
    if (atom === undefined) continue;
    const value = readNumber(atom, parameter);
    values[parameter.name] = parameter.integer ? Math.round(value) : value;
  }
  return values;
}

function strikePart(stage: Stage, { slots, frame }: Call, key: Key | undefined, velocity: Atom = 1): void {
  strike(stage, { part: stage.parts.get(slots.N), key, velocity: Number(velocity), frame });
}

const damp: Handler = (stage, { slots, frame }) => {
  const { scope, startFrame } = stage.holder(slots);
  if (scope)
    stage.engine.damp(scope, { frame: startFrame && startFrame > (frame ?? 0) ? startFrame : frame });
};

export const PLAYING = {
  '/play': play,
  '/part/N/strike': (stage, call, [velocity]) => strikePart(stage, call, undefined, velocity),
  '/part/N/pad/I': (stage, call, [velocity]) =>
    strikePart(stage, call, { index: Number(call.slots.I) }, velocity),
  '/part/N/index': (stage, call, [index, velocity]) => {
    if (index !== 0) strikePart(stage, call, { index: Number(index) }, velocity);
  },
  '/part/N/note': (stage, call, [note, velocity = 127]) => {
    if (note !== 0) strikePart(stage, call, { note: Number(note) }, Number(velocity) / 127);
  },
  '/part/N/freq': (stage, call, [hz, velocity]) => {
    if (hz !== 0) strikePart(stage, call, { hz: Number(hz) }, velocity);
  },
  '/part/N/damp': damp,
  '/voice/ID/damp': damp,
  '/panic': (stage, { frame }) => {
    const { engine, scheduler, controls, master, parts } = stage;
    stage.captures.abort(new OmbakError('the capture was ended by /panic'));
    stage.captures = new AbortController();
    scheduler.clear();
    engine.panic({ frame });
    for (const holder of [master, ...parts.all]) controls.catchUp(holder, frame);
  },
} satisfies Handlers;
