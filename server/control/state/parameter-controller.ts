import type { Engine } from '../../../src/engine/engine.js';
import {
  toFader,
  type Parameter,
  type ParameterName,
  type TrackParameterName,
} from '../../../src/engine/parameters.js';
import type { Message } from '../../osc/message.js';
import { isSameSetting, type ChangeBroadcaster } from '../feedback/change-broadcaster.js';
import type { Client } from '../feedback/subscribers.js';
import { pathOf, type ParameterStore } from './parameter-store.js';

/** The master, a part or a voice: whatever has parameters. */
export interface ParameterOwner {
  /** Such as `/part/3`. */
  prefix: string;
  /** None for the master. */
  scope?: { part: number } | { voice: number };
  values: ParameterStore;
  /** When a voice starts. A change for an earlier frame is put off until then. */
  startFrame?: number;
  /** A voice's part. */
  parent?: ParameterOwner;
}

/** One parameter of the master, a part, a voice or one of their tracks. */
export interface ParameterRef {
  owner: ParameterOwner;
  parameter: Parameter;
  /** From 1. */
  track?: number;
}

/** When and how fast a change happens, and who need not be told of it. */
export interface ChangeOptions {
  /** None is at once. */
  frame?: number;
  rampSeconds?: number;
  origin?: Client;
}

/** Sets parameters in the engine, stores their values, and broadcasts the changes. */
export class ParameterController {
  /** When the last glide ends. */
  restFrame = 0;

  constructor(
    private readonly engine: Engine,
    private readonly broadcaster: ChangeBroadcaster,
  ) {}

  get({ owner, parameter, track }: ParameterRef): number {
    const own = owner.values.find(parameter, track);
    const shared = parameter.combine === 'replace' ? owner.parent?.values.find(parameter, track) : undefined;
    return (shared && shared.frame > (own?.frame ?? -1) ? shared : own)?.value ?? parameter.default;
  }

  set(ref: ParameterRef, value: number, options: ChangeOptions): void {
    const { owner, parameter, track } = ref;
    const { startFrame = 0 } = owner;
    const now = this.engine.frame;
    const frame = startFrame > (options.frame ?? now) ? startFrame : options.frame;
    const before = toFader(parameter, this.get(ref));
    this.move(ref, value, { frame, rampSeconds: options.rampSeconds });

    const setting = toFader(parameter, value);
    this.restFrame = Math.max(
      this.restFrame,
      (frame ?? now) + (options.rampSeconds ?? 0) * this.engine.sampleRate,
    );
    if (!owner.values.keep({ parameter, track, value, frame: Math.max(now, frame ?? 0) })) return;
    if (isSameSetting(before, setting)) return;
    const messages = (): Message[] => feedbackOf(ref, value);
    this.broadcaster.announce(addressOf(ref), { setting, messages, origin: options.origin });
  }

  /** Sets an owner's parameters to `wanted`, and the rest to their defaults. Only those that differ are sent. */
  restore(owner: ParameterOwner, wanted: ParameterStore, options: ChangeOptions): void {
    const dropped = owner.values.changed().filter(({ parameter, track }) => !wanted.find(parameter, track));
    const defaults = dropped.map((old) => ({ ...old, value: old.parameter.default }));
    for (const { parameter, track, value } of [...defaults, ...wanted.all()]) {
      const ref = { owner, parameter, track };
      // A switch has no way to glide.
      const rampSeconds = parameter.integer ? undefined : options.rampSeconds;
      if (value !== this.get(ref)) this.set(ref, value, { frame: options.frame, rampSeconds });
    }
  }

  /**
   * A timed change is stored and broadcast as soon as it goes to the engine. A panic then drops it there, so this
   * sends it again for `frame`, and what is reported stays what sounds.
   */
  catchUp(owner: ParameterOwner, frame = this.engine.frame): void {
    for (const value of owner.values.all()) {
      if (value.frame <= frame) continue;
      value.frame = frame;
      this.move({ owner, ...value }, value.value, { frame });
    }
  }

  private move(
    { owner: { scope }, parameter, track }: ParameterRef,
    value: number,
    timing: ChangeOptions,
  ): void {
    if (!scope) this.engine.setMasterGain(value, timing);
    else if (track)
      this.engine.setTrack(scope, track - 1, parameter.name as TrackParameterName, value, timing);
    else this.engine.set(scope, parameter.name as ParameterName, value, timing);
  }
}

export function addressOf({ owner, parameter, track }: ParameterRef): string {
  return `${owner.prefix}/${pathOf(parameter, track)}`;
}

/** A value under both its addresses. */
export function feedbackOf(ref: ParameterRef, value: number): Message[] {
  const address = addressOf(ref);
  return [
    { address, args: [value], floats: !ref.parameter.integer },
    { address: `${address}/norm`, args: [toFader(ref.parameter, value)], floats: true },
  ];
}
