import type { Engine } from '../../../src/engine/engine.js';
import { PART_COUNT } from '../../../src/engine/layout.js';
import { keySemitones } from '../../../src/kit/choose-key.js';
import { RegionChooser } from '../../../src/kit/region-chooser.js';
import { OPEN } from '../../../src/kit/strokes.js';
import type { Message } from '../../osc/message.js';
import type { ChangeBroadcaster } from '../feedback/change-broadcaster.js';
import type { ChangeOptions, ParameterOwner } from './parameter-controller.js';
import { ParameterStore } from './parameter-store.js';
import type { Sounds } from './sounds.js';
import { MEASURED, type ChosenTuning } from './tunings.js';
import type { VoiceRecord, Voices } from './voices.js';

/**
 * What a part holds besides its parameters. Sounds are held by name, so after one is replaced the part plays the
 * new one.
 */
export interface Selections {
  sound: string;
  target: string;
  tuning: ChosenTuning;
  stroke: string;
}

export interface PartState extends ParameterOwner, Selections {
  scope: { part: number };
  /** Each part takes its own turns among equal takes. */
  regions: RegionChooser;
  /** How often each selection has been made, even to no effect. Slow work can tell by it that it was overtaken. */
  revisions: Record<keyof Selections, number>;
}

export const NO_SELECTIONS: Selections = { sound: '', target: '', tuning: MEASURED, stroke: OPEN };
export const SELECTIONS = ['sound', 'target', 'tuning', 'stroke'] as const;

export function selectionMessage(part: PartState, selection: keyof Selections): Message {
  return {
    address: `${part.prefix}/${selection}`,
    args: selection === 'tuning' ? part.tuning.words : [part[selection]],
  };
}

export class Parts {
  readonly all: PartState[] = Array.from({ length: PART_COUNT }, (_, index) => ({
    ...NO_SELECTIONS,
    prefix: `/part/${index + 1}`,
    scope: { part: index + 1 },
    values: new ParameterStore(),
    regions: new RegionChooser(),
    revisions: { sound: 0, target: 0, tuning: 0, stroke: 0 },
  }));

  constructor(
    private readonly engine: Engine,
    private readonly sounds: Sounds,
    private readonly voices: Voices,
    private readonly broadcaster: ChangeBroadcaster,
  ) {}

  /** From 1. */
  get(number: number | string = 1): PartState {
    return this.all[Number(number) - 1];
  }

  setSound(part: PartState, name: string, options: ChangeOptions = {}): void {
    this.change(part, 'sound', name, options);
  }

  setStroke(part: PartState, stroke: string, options: ChangeOptions = {}): void {
    this.change(part, 'stroke', stroke, options);
  }

  setTarget(part: PartState, name: string, options: ChangeOptions = {}): void {
    if (this.change(part, 'target', name, options)) this.aim(part, options.frame);
  }

  /** Gives the part's ringing voices its morph target. From a kit, each gets the sound nearest in pitch to its own. */
  aim(part: PartState, frame?: number): void {
    for (const voice of this.aliveIn(part).filter(({ hasOwnTarget }) => !hasOwnTarget)) {
      const target = this.sounds.nearest(part.target, voice.sound.pitchHz);
      this.engine.setTarget({ voice: voice.serial }, target, { frame: Math.max(frame ?? 0, voice.frame) });
    }
  }

  setTuning(part: PartState, chosen: ChosenTuning, options: ChangeOptions = {}): void {
    this.change(part, 'tuning', chosen, options);
    for (const { serial, kit, key, kitKey, frame } of this.aliveIn(part)) {
      const semitones = keySemitones(kit, chosen.tuning, key, kitKey);
      const timing = { rampSeconds: options.rampSeconds, frame: Math.max(options.frame ?? 0, frame) };
      if (semitones !== undefined) this.engine.retune(serial, semitones, timing);
    }
  }

  aliveIn({ scope }: PartState): VoiceRecord[] {
    return this.voices.alive().filter((voice) => voice.part === scope.part);
  }

  private change<Selection extends keyof Selections>(
    part: PartState,
    selection: Selection,
    value: PartState[Selection],
    { origin }: ChangeOptions,
  ): boolean {
    const before = selectionMessage(part, selection).args.join(' ');
    part[selection] = value;
    part.revisions[selection]++;
    const message = selectionMessage(part, selection);
    const setting = message.args.join(' ');
    if (setting !== before)
      this.broadcaster.announce(message.address, { setting, messages: () => [message], origin });
    return setting !== before;
  }
}
