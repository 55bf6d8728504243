import type { Layer } from '../../../src/engine/engine.js';
import { PARAMETERS, type ParameterValues } from '../../../src/engine/parameters.js';
import { OmbakError } from '../../../src/errors.js';
import { chooseKey, keySemitones, withinKit } from '../../../src/kit/choose-key.js';
import { regionSemitones, type Kit, type Region } from '../../../src/kit/kit.js';
import { regionGain } from '../../../src/kit/region-chooser.js';
import { chooseStroke, isDampingWord } from '../../../src/kit/strokes.js';
import type { Key } from '../../../src/kit/wanted-note.js';
import { ParameterStore } from '../state/parameter-store.js';
import type { PartState } from '../state/parts.js';
import type { ServerState } from '../state/server-state.js';
import { restrikeKey } from './restrike.js';

export interface StrikeRequest {
  part: PartState;
  /** A sound or kit; otherwise the part's. */
  name?: string;
  /** Otherwise the sound, or a kit's lowest. */
  key?: Key;
  velocity?: number;
  values?: ParameterValues;
  target?: string;
  /** Otherwise the part's. */
  stroke?: string;
  id?: string;
  frame?: number;
}

/** How long a key rings before the hand closes on it, for a damped stroke that was not recorded. */
const HAND_SECONDS = 0.04;

/** Starts a voice and gives its serial. A velocity of 0 and a note that the kit or tuning leaves silent start none. */
export function strike(state: ServerState, request: StrikeRequest): number | undefined {
  const { engine, sounds } = state;
  const { part, velocity = 1, values, target, id, frame } = request;
  if (velocity === 0) return;
  const kit = kitOf(state, request);
  const wantedStroke = request.stroke === undefined ? part.stroke : sounds.resolveStroke(request.stroke);
  const targetName = target === undefined ? part.target : sounds.resolve(target);
  const key = withinKit(kit, part.tuning.tuning, request.key ?? { index: 1 });
  const switched = 'note' in key && kit.layout?.find(({ switchNote }) => switchNote === key.note)?.stroke;
  if (switched) state.parts.setStroke(part, switched, { frame });
  const kitKey = chooseKey(kit, part.tuning.tuning, key);
  const tuneSemitones = kitKey && keySemitones(kit, part.tuning.tuning, key, kitKey);
  if (!kitKey || tuneSemitones === undefined) return;

  const { stroke, byHand } = chooseStroke(kit, kitKey, wantedStroke);
  const regions = part.regions.choose(kitKey, stroke, velocity);
  for (const { sound, group } of regions)
    if (sound === undefined && group) engine.stopGroup(part.scope, group, { frame });
  const sounding = regions.filter(({ sound }) => sound !== undefined);
  if (sounding.length === 0) return;
  const [first, ...layers] = sounding.map((region) => layerOf(state, region, kitKey.note, velocity));
  const sound = { name: sounding[0].sound as string, pitchHz: sounding[0].pitchHz };
  const serial = engine.play({
    ...first,
    layers,
    part: part.scope.part,
    values,
    target: targetName === '' ? undefined : sounds.nearest(targetName, sound.pitchHz),
    key: restrikeKey(kit, kitKey, tuneSemitones, values, target),
    held: id !== undefined,
    endsRing: isDampingWord(wantedStroke),
    velocity,
    tuneSemitones,
    frame,
  });
  const start = Math.max(engine.frame, frame ?? 0);
  if (byHand) engine.damp({ voice: serial }, { frame: start + Math.round(HAND_SECONDS * engine.sampleRate) });
  state.voices.add({
    serial,
    id,
    part: part.scope.part,
    frame: start,
    kit,
    asked: request.key,
    key,
    kitKey,
    sound,
    hasOwnTarget: target !== undefined,
    values: startingValues(values, start),
  });
  return serial;
}

function layerOf({ sounds }: ServerState, region: Region, note: number, velocity: number): Layer {
  return {
    sound: sounds.handle(region.sound as string) as Layer['sound'],
    gain: regionGain(region, velocity),
    semitones: regionSemitones(region, note),
    pan: region.pan,
    group: region.group,
    offBy: region.offBy,
  };
}

function kitOf({ sounds }: ServerState, { part, name, key }: StrikeRequest): Kit {
  if (name === undefined && part.sound === '') {
    throw new OmbakError(`the part has no sound; give it one with ${part.prefix}/sound NAME`);
  }
  return sounds.kit(sounds.resolve(name ?? part.sound), key !== undefined) as Kit;
}

function startingValues(values: ParameterValues | undefined, frame: number): ParameterStore {
  const kept = new ParameterStore();
  for (const parameter of values ? PARAMETERS : []) {
    const value = values?.[parameter.name];
    if (value !== undefined) kept.keep({ parameter, value, frame });
  }
  return kept;
}
