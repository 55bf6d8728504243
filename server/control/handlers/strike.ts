import { PARAMETERS, type ParameterValues } from '../../../src/engine/parameters.js';
import { OmbakError } from '../../../src/errors.js';
import { chooseSound, type Key, type KitSound } from '../../../src/kit/choose-sound.js';
import { quoted } from '../dispatch/arguments.js';
import { ParameterStore } from '../state/parameter-store.js';
import type { PartState } from '../state/parts.js';
import type { ServerState } from '../state/server-state.js';

export interface StrikeRequest {
  part: PartState;
  /** A sound or kit; otherwise the part's. */
  name?: string;
  /** Otherwise the sound, or a kit's lowest. */
  key?: Key;
  velocity?: number;
  values?: ParameterValues;
  target?: string;
  id?: string;
  frame?: number;
}

/** Steps of slendro are nearly equal, five to the octave. */
const SLENDRO_STEP = 2 ** (1 / 5);
/** A bar a quarter tone from the octave of another is that octave. */
const OCTAVE_MARGIN = 2 ** (1 / 24);
const HIGHEST_PAD_RATIO = 16;

/** Starts a voice and gives its serial. A velocity of 0 and a key that the tuning leaves silent start none. */
export function strike(
  state: ServerState,
  { part, name, key, velocity = 1, values, target, id, frame }: StrikeRequest,
): number | undefined {
  const { engine, sounds } = state;
  if (velocity === 0) return;
  if (name === undefined && part.sound === '') {
    throw new OmbakError(`the part has no sound; give it one with ${part.prefix}/sound NAME`);
  }
  const kit = sounds.members(sounds.resolve(name ?? part.sound), key !== undefined);
  const played = extendKit(kit, key ?? { index: 1 });
  const choice = chooseSound(kit, part.tuning.tuning, played, velocity);
  const [sound, handle] = [
    kit.find((member) => member.name === choice?.name),
    choice && sounds.handle(choice.name),
  ];
  if (!choice || !sound || handle === undefined) return;

  const targetName = target === undefined ? part.target : sounds.resolve(target);
  const serial = engine.play({
    sound: handle,
    part: part.scope.part,
    values,
    target: targetName === '' ? undefined : sounds.nearest(targetName, sound.pitchHz),
    velocity,
    tuneSemitones: choice.semitones,
    frame,
  });
  const start = Math.max(engine.frame, frame ?? 0);
  state.voices.add({
    serial,
    id,
    part: part.scope.part,
    frame: start,
    kit,
    key: played,
    sound,
    hasOwnTarget: target !== undefined,
    values: startingValues(values, start),
  });
  return serial;
}

function startingValues(values: ParameterValues | undefined, frame: number): ParameterStore {
  const kept = new ParameterStore();
  for (const parameter of values ? PARAMETERS : []) {
    const value = values?.[parameter.name];
    if (value !== undefined) kept.keep({ parameter, value, frame });
  }
  return kept;
}

/** A controller may have more pads than a kit has sounds. They go on through the kit's top octave, ever higher. */
function extendKit(kit: KitSound[], key: Key): Key {
  if (!('index' in key) || key.index <= kit.length) return key;
  const top = kit[kit.length - 1];
  const octave = kit.filter(({ pitchHz }) => pitchHz > (top.pitchHz / 2) * OCTAVE_MARGIN);
  const beyond = key.index - kit.length;
  const hz =
    octave.length < 2
      ? top.pitchHz * SLENDRO_STEP ** beyond
      : octave[(beyond - 1) % octave.length].pitchHz * 2 ** Math.ceil(beyond / octave.length);
  if (hz > 0 && hz <= top.pitchHz * HIGHEST_PAD_RATIO) return { hz };
  throw new OmbakError(
    `index ${key.index} is too far beyond ${quoted(top.name)}, which is number ${kit.length}`,
  );
}
