import type { Engine } from '../../../src/engine/engine.js';
import type { LiveAudio } from '../../audio/live-audio.js';
import type { SoundBank } from '../../bank/bank.js';
import type { Message } from '../../osc/message.js';
import { Announcer } from '../feedback/change-broadcaster.js';
import { Audience, type Client } from '../feedback/subscribers.js';
import { Controls, type Gesture, type Holder } from './parameter-controller.js';
import type { Folders } from '../folders.js';
import { Loader } from './loader.js';
import { Parts } from './parts.js';
import { PresetFolder } from '../presets/preset-folder.js';
import type { Slots } from '../dispatch/router.js';
import { Scheduler } from '../dispatch/scheduler.js';
import { Sounds } from './sounds.js';
import { Tasks } from './tasks.js';
import { Values } from './parameter-store.js';
import { Voices, type Voice } from './voices.js';

export interface StageOptions {
  engine: Engine;
  bank: SoundBank;
  folders: Folders;
  /** The device. A score is rendered without one. */
  live?: LiveAudio;
  /** Hears what subscribers get as `/notice`. */
  onNotice?(text: string): void;
}

/** One message being carried out. */
export interface Call extends Gesture {
  slots: Slots;
  client: Client;
  answer(message: Message): void;
  /** Reports a fault that does not stop the rest of the work. */
  refuse(error: unknown): void;
  /** Counts heavy work against the packet's limit; throws when that is used up. */
  spend(steps: number): void;
  /** Starts work that takes time. If it fails, the sender gets `/error`. */
  later(work: () => Promise<void>): void;
}

/** Everything that messages act on. */
export class Stage {
  readonly engine: Engine;
  readonly bank: SoundBank;
  readonly folders: Folders;
  readonly live?: LiveAudio;
  readonly audience = new Audience();
  readonly announcer = new Announcer(this.audience);
  readonly tasks = new Tasks();
  readonly scheduler: Scheduler;
  readonly master: Holder = { prefix: '/master', values: new Values() };
  readonly sounds: Sounds;
  readonly voices: Voices;
  readonly controls: Controls;
  readonly parts: Parts;
  readonly loader: Loader;
  readonly presets: PresetFolder;
  /** Timetagged messages that came after their time. */
  lateMessages = 0;
  /** Aborting it ends the captures that are waiting or under way. */
  captures = new AbortController();

  constructor(private readonly options: StageOptions) {
    const { engine, bank, folders, live } = options;
    this.engine = engine;
    this.bank = bank;
    this.folders = folders;
    this.live = live;
    this.scheduler = new Scheduler((1000 * (live?.status().bufferFrames ?? 0)) / engine.sampleRate);
    this.sounds = new Sounds(bank, engine);
    this.voices = new Voices(engine);
    this.controls = new Controls(engine, this.announcer);
    this.parts = new Parts(engine, this.sounds, this.voices, this.announcer);
    this.loader = new Loader(this);
    this.presets = new PresetFolder(folders);
  }

  /** The voice or part that an address names, or else the master. */
  holder({ N, ID }: Slots): Holder {
    if (ID !== undefined) return this.holderOf(this.voices.named(ID));
    return N ? this.parts.get(N) : this.master;
  }

  holderOf({ id, serial, values, frame, part }: Voice): Holder {
    return {
      prefix: `/voice/${id}`,
      scope: { voice: serial },
      values,
      startFrame: frame,
      parent: this.parts.get(part),
    };
  }

  /** The words that a wildcard can stand for in a placeholder. */
  readonly existing = (slot: keyof Slots, { N, ID }: Slots): string[] => {
    const { parts, voices, sounds } = this;
    if (slot === 'ID') return voices.ids();
    const name = N ? parts.get(N).sound : (voices.find(ID ?? '')?.sound.name ?? '');
    const counts = {
      N: () => parts.all.length,
      I: () => sounds.members(name).length,
      K: () => sounds.trackCount(name),
    };
    return Array.from({ length: counts[slot]() }, (_, index) => String(index + 1));
  };

  notice(text: string, client?: Client): void {
    this.options.onNotice?.(text);
    this.publish({ address: '/notice', args: [text] }, client);
  }

  /** News for every subscriber, and for the client that brought it about. */
  publish(message: Message, client?: Client): void {
    this.audience.broadcast(message);
    if (client) this.audience.confirm(client, message);
  }
}
