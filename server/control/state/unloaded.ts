import type { SoundBank } from '../../bank/bank.js';
import { NO_PINS, hasPin, type KitPin, type Pins, type SoundPin } from '../../bank/pins/pins.js';
import type { LoadRequest } from './loader.js';
import type { PartState, Selections } from './parts.js';

/** A selection that a recall has still to make, or could not. It lapses when the part is given another. */
export interface WantedSelection {
  part: PartState;
  selection: keyof Selections;
  words: string[];
  revision: number;
}

/** A pin lapses when its name no longer has the `holder` that it had. */
interface WantedPin<Pin> {
  pin: Pin;
  holder: unknown;
}

/**
 * What presets have asked for and is not there, because it is still loading or its file is missing. It is saved with
 * the state, so that neither a crash in mid-load nor a disk that is unplugged for a while loses it.
 */
export class Unloaded {
  /** Names that the player has freed. A recall brings them back only for a part. */
  readonly freed = new Set<string>();
  /** The `/load` lines of a recalled preset, while a part lacks what they should bring. */
  sources: LoadRequest[] = [];
  private readonly sounds = new Map<string, WantedPin<SoundPin>>();
  private readonly kits = new Map<string, WantedPin<KitPin>>();
  private selections: WantedSelection[] = [];
  /** The latest recall. Only it may still change names and parts. */
  private recall?: { frame: number; loading: Pins };

  constructor(private readonly bank: SoundBank) {
    bank.on('removed', (name, _sound, replaced) => void (replaced || this.freed.add(name)));
    bank.on('added', (name) => this.freed.delete(name));
  }

  /** Starts a recall, in place of any that is under way. Gives the test of whether it is still the latest. */
  begin(loading: Pins, selections: WantedSelection[], frame = 0): () => boolean {
    this.cancel();
    const recall = (this.recall = { frame, loading });
    this.selections = selections;
    this.want(loading);
    return () => this.recall === recall;
  }

  /** Ends the latest recall's loading. What is `missing` stays wanted. */
  settle(missing: Pins): void {
    if (!this.recall) return;
    this.unwant(this.recall.loading);
    this.recall.loading = NO_PINS;
    this.want(missing);
  }

  /** Follows a panic at `frame`, which drops a recall that was timed for later. */
  dropAfter(frame: number): void {
    if (this.recall && this.recall.frame > frame) this.cancel();
  }

  /** Gives a missing sound or kit up. False if there is none of that name. */
  forget(name: string): boolean {
    if (!hasPin(this.pins, name)) return false;
    if (this.sounds.delete(name)) return true;
    for (const { members } of this.kits.get(name)?.pin.instruments ?? [])
      for (const { sound } of members) this.sounds.delete(sound);
    return this.kits.delete(name);
  }

  get pins(): Pins {
    const standing = <Pin extends { name: string }>(
      wanted: Map<string, WantedPin<Pin>>,
      holderOf: (name: string) => unknown,
    ): Pin[] => {
      for (const [name, { holder }] of wanted) if (holderOf(name) !== holder) wanted.delete(name);
      return [...wanted.values()].map(({ pin }) => pin);
    };
    return { sounds: standing(this.sounds, this.soundHolder), kits: standing(this.kits, this.kitHolder) };
  }

  wordsOf(part: PartState, selection: keyof Selections): string[] | undefined {
    return this.selections.find(
      (one) => one.part === part && one.selection === selection && one.revision === part.revisions[selection],
    )?.words;
  }

  private readonly soundHolder = (name: string): unknown => this.bank.get(name);
  private readonly kitHolder = (name: string): unknown => this.bank.kits.sourcesOf(name)?.[0];

  private want({ sounds, kits }: Pins): void {
    for (const pin of sounds) this.sounds.set(pin.name, { pin, holder: this.soundHolder(pin.name) });
    for (const pin of kits) this.kits.set(pin.name, { pin, holder: this.kitHolder(pin.name) });
  }

  private unwant({ sounds, kits }: Pins): void {
    for (const { name } of sounds) this.sounds.delete(name);
    for (const { name } of kits) this.kits.delete(name);
  }

  private cancel(): void {
    if (this.recall) this.unwant(this.recall.loading);
    this.recall = undefined;
    this.selections = [];
    this.sources = [];
  }
}
