import type { Engine } from '../../../src/engine/engine.js';
import { PART_COUNT } from '../../../src/engine/parameters.js';
import { tuneSemitones } from '../../../src/kit/choose-sound.js';
import type { Message } from '../../osc/message.js';
import type { Announcer } from '../feedback/change-broadcaster.js';
import type { Gesture, Holder } from './parameter-controller.js';
import type { Sounds } from './sounds.js';
import { MEASURED, type ChosenTuning } from './tunings.js';
import { Values } from './parameter-store.js';
import type { Voice, Voices } from './voices.js';

/** What a part holds besides its parameters. Sounds are held by name, so a replaced sound is simply heard. */
export interface Choices {
  sound: string;
  target: string;
  tuning: ChosenTuning;
}

export interface Part extends Holder, Choices {
  scope: { part: number };
}

export const NO_CHOICES: Choices = { sound: '', target: '', tuning: MEASURED };
export const CHOICES = ['sound', 'target', 'tuning'] as const;

export function choiceMessage(part: Part, choice: keyof Choices): Message {
  return {
    address: `${part.prefix}/${choice}`,
    args: choice === 'tuning' ? part.tuning.words : [part[choice]],
  };
}

export class Parts {
  readonly all: Part[] = Array.from({ length: PART_COUNT }, (_, index) => ({
    ...NO_CHOICES,
    prefix: `/part/${index + 1}`,
    scope: { part: index + 1 },
    values: new Values(),
  }));

  constructor(
    private readonly engine: Engine,
    private readonly sounds: Sounds,
    private readonly voices: Voices,
    private readonly announcer: Announcer,
  ) {}

  /** From 1. */
  get(number: number | string = 1): Part {
    return this.all[Number(number) - 1];
  }

  setSound(part: Part, name: string, gesture: Gesture = {}): void {
    this.change(part, 'sound', name, gesture);
  }

  setTarget(part: Part, name: string, gesture: Gesture = {}): void {
    if (this.change(part, 'target', name, gesture)) this.aim(part, gesture.frame);
  }

  /** Points the part's ringing voices at its target: from a kit, each at the sound nearest to its own. */
  aim(part: Part, frame?: number): void {
    for (const voice of this.aliveIn(part).filter(({ hasOwnTarget }) => !hasOwnTarget)) {
      const target = this.sounds.nearest(part.target, voice.sound.pitchHz);
      this.engine.setTarget({ voice: voice.serial }, target, { frame: Math.max(frame ?? 0, voice.frame) });
    }
  }

  setTuning(part: Part, chosen: ChosenTuning, gesture: Gesture = {}): void {
    this.change(part, 'tuning', chosen, gesture);
    for (const { serial, kit, key, sound, frame } of this.aliveIn(part)) {
      const semitones = tuneSemitones(kit, chosen.tuning, key, sound.pitchHz);
      const timing = { rampSeconds: gesture.rampSeconds, frame: Math.max(gesture.frame ?? 0, frame) };
      if (semitones !== undefined) this.engine.retune(serial, semitones, timing);
    }
  }

  private aliveIn({ scope }: Part): Voice[] {
    return this.voices.alive().filter((voice) => voice.part === scope.part);
  }

  private change<Choice extends keyof Choices>(
    part: Part,
    choice: Choice,
    value: Part[Choice],
    { origin }: Gesture,
  ): boolean {
    const before = choiceMessage(part, choice).args.join(' ');
    part[choice] = value;
    const message = choiceMessage(part, choice);
    const setting = message.args.join(' ');
    if (setting !== before)
      this.announcer.announce(message.address, { setting, messages: () => [message], origin });
    return setting !== before;
  }
}
