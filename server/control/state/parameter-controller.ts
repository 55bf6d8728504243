import type { Engine } from '../../../src/engine/engine.js';
import {
  toFader,
  type Parameter,
  type ParameterName,
  type TrackParameterName,
} from '../../../src/engine/parameters.js';
import type { Message } from '../../osc/message.js';
import { isSameSetting, type Announcer } from '../feedback/change-broadcaster.js';
import type { Client } from '../feedback/subscribers.js';
import { pathOf, type Values } from './parameter-store.js';

/** The master, a part or a voice: whatever has parameters. */
export interface Holder {
  /** Such as `/part/3`. */
  prefix: string;
  /** None for the master. */
  scope?: { part: number } | { voice: number };
  values: Values;
  /** A voice takes no change before it starts. */
  startFrame?: number;
  /** A voice's part. */
  parent?: Holder;
}

/** One parameter of one holder. */
export interface Control {
  holder: Holder;
  parameter: Parameter;
  /** From 1. */
  track?: number;
}

/** When and how fast a change happens, and who need not be told of it. */
export interface Gesture {
  /** None is at once. */
  frame?: number;
  rampSeconds?: number;
  origin?: Client;
}

/** Moves parameters in the engine, remembers where they stand, and has subscribers told. */
export class Controls {
  /** When the last glide ends. */
  restFrame = 0;

  constructor(
    private readonly engine: Engine,
    private readonly announcer: Announcer,
  ) {}

  get({ holder, parameter, track }: Control): number {
    const own = holder.values.find(parameter, track);
    const shared = parameter.combine === 'replace' ? holder.parent?.values.find(parameter, track) : undefined;
    return (shared && shared.frame > (own?.frame ?? -1) ? shared : own)?.value ?? parameter.default;
  }

  set(control: Control, value: number, gesture: Gesture): void {
    const { holder, parameter, track } = control;
    const { startFrame = 0 } = holder;
    const now = this.engine.frame;
    const frame = startFrame > (gesture.frame ?? now) ? startFrame : gesture.frame;
    const before = toFader(parameter, this.get(control));
    this.move(control, value, { frame, rampSeconds: gesture.rampSeconds });

    const setting = toFader(parameter, value);
    this.restFrame = Math.max(
      this.restFrame,
      (frame ?? now) + (gesture.rampSeconds ?? 0) * this.engine.sampleRate,
    );
    if (!holder.values.keep({ parameter, track, value, frame: Math.max(now, frame ?? 0) })) return;
    if (isSameSetting(before, setting)) return;
    const messages = (): Message[] => feedbackOf(control, value);
    this.announcer.announce(addressOf(control), { setting, messages, origin: gesture.origin });
  }

  /** Gives a holder these values and otherwise the defaults, moving only what differs. */
  restore(holder: Holder, wanted: Values, gesture: Gesture): void {
    const dropped = holder.values.changed().filter(({ parameter, track }) => !wanted.find(parameter, track));
    const defaults = dropped.map((old) => ({ ...old, value: old.parameter.default }));
    for (const { parameter, track, value } of [...defaults, ...wanted.all()]) {
      const control = { holder, parameter, track };
      // A switch has no way to glide.
      const rampSeconds = parameter.integer ? undefined : gesture.rampSeconds;
      if (value !== this.get(control)) this.set(control, value, { frame: gesture.frame, rampSeconds });
    }
  }

  /** After a panic has dropped the engine's timed commands, applies those that were already counted as done. */
  catchUp(holder: Holder, frame = this.engine.frame): void {
    for (const value of holder.values.all()) {
      if (value.frame <= frame) continue;
      value.frame = frame;
      this.move({ holder, ...value }, value.value, { frame });
    }
  }

  private move({ holder: { scope }, parameter, track }: Control, value: number, timing: Gesture): void {
    if (!scope) this.engine.setMasterGain(value, timing);
    else if (track)
      this.engine.setTrack(scope, track - 1, parameter.name as TrackParameterName, value, timing);
    else this.engine.set(scope, parameter.name as ParameterName, value, timing);
  }
}

export function addressOf({ holder, parameter, track }: Control): string {
  return `${holder.prefix}/${pathOf(parameter, track)}`;
}

/** A value under both its addresses. */
export function feedbackOf(control: Control, value: number): Message[] {
  const address = addressOf(control);
  return [
    { address, args: [value], floats: !control.parameter.integer },
    { address: `${address}/norm`, args: [toFader(control.parameter, value)], floats: true },
  ];
}
