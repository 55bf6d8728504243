import { fromFader, toFader, type Parameter } from '../../../src/engine/parameters.js';
import type { Atom, Message } from '../../osc/message.js';
import { STEPS } from '../dispatch/work-budget.js';
import type { Control } from '../state/parameter-controller.js';
import { choiceMessage, type Choices } from '../state/parts.js';
import type { Route, Slots } from '../dispatch/router.js';
import type { Call, Stage } from '../state/server-state.js';
import { chooseTuning, isScalaPath, type ChosenTuning } from '../state/tunings.js';
import { Values } from '../state/parameter-store.js';
import type { Handlers } from './handler.js';

function controlAt(stage: Stage, slots: Slots, parameter: Parameter): Control {
  return { holder: stage.holder(slots), parameter, track: slots.K ? Number(slots.K) : undefined };
}

/** The answer to an address of the kind `value` that comes without one. */
export function currentValue(stage: Stage, { address, entry, slots }: Route): Message {
  const { parameter, normalized } = entry;
  if (!parameter) return choiceMessage(stage.parts.get(slots.N), address.split('/').at(-1) as keyof Choices);
  const value = stage.controls.get(controlAt(stage, slots, parameter));
  return {
    address,
    args: [normalized ? toFader(parameter, value) : value],
    floats: normalized || !parameter.integer,
  };
}

export function setParameter(
  stage: Stage,
  call: Call,
  parameter: Parameter,
  normalized: boolean,
  args: Atom[],
): void {
  const [value, rampSeconds] = args as number[];
  const gesture = { frame: call.frame, origin: call.origin, rampSeconds };
  stage.controls.set(
    controlAt(stage, call.slots, parameter),
    normalized ? fromFader(parameter, value) : value,
    gesture,
  );
}

function soundOrNone({ sounds }: Stage, name: Atom): string {
  return name === '' ? '' : sounds.resolve(String(name));
}

function tuningOf({ folders }: Stage, call: Call, args: Atom[]): ChosenTuning {
  const words = args.map(String);
  call.spend(isScalaPath(words[0]) ? STEPS.file : STEPS.voices);
  return chooseTuning(words, (path) => folders.toRead(path));
}

export const SETTING = {
  '/part/N/sound': (stage, call, [name]) => {
    stage.parts.setSound(stage.parts.get(call.slots.N), soundOrNone(stage, name), call);
  },
  '/part/N/target': (stage, call, [name]) => {
    call.spend(STEPS.voices);
    stage.parts.setTarget(stage.parts.get(call.slots.N), soundOrNone(stage, name), call);
  },
  '/part/N/tuning': (stage, call, args) => {
    stage.parts.setTuning(stage.parts.get(call.slots.N), tuningOf(stage, call, args), call);
  },
  '/tuning': (stage, call, args) => {
    call.spend(STEPS.voices * stage.parts.all.length);
    const chosen = tuningOf(stage, call, args);
    for (const part of stage.parts.all) stage.parts.setTuning(part, chosen, { frame: call.frame });
  },
  '/part/N/reset': ({ controls, parts }, { slots, frame }) => {
    controls.restore(parts.get(slots.N), new Values(), { frame });
  },
} satisfies Handlers;
