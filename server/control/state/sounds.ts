import type { Engine, SoundHandle } from '../../../src/engine/engine.js';
import { OmbakError } from '../../../src/errors.js';
import type { KitSound } from '../../../src/kit/choose-sound.js';
import type { SoundBank } from '../../bank/bank.js';
import { numberOf, quoted, suggestion } from '../dispatch/arguments.js';

/** Keeps the engine's sounds in step with the bank's, and finds them by name. */
export class Sounds {
  private readonly handles = new Map<string, SoundHandle>();

  constructor(
    private readonly bank: SoundBank,
    private readonly engine: Engine,
  ) {
    for (const name of bank.names()) {
      const sound = bank.get(name);
      if (sound) this.handles.set(name, engine.addSound(sound));
    }
    bank.on('added', (name, sound) => this.handles.set(name, engine.addSound(sound)));
    bank.on('removed', (name) => {
      const handle = this.handles.get(name);
      if (handle !== undefined) this.engine.freeSound(handle);
      this.handles.delete(name);
    });
  }

  handle(name: string): SoundHandle | undefined {
    return this.handles.get(name);
  }

  namesByHandle(): Map<SoundHandle, string> {
    return new Map([...this.handles].map(([name, handle]) => [handle, name]));
  }

  has(name: string): boolean {
    return this.handles.has(name) || this.bank.kitSounds(name) !== undefined;
  }

  /** The loaded sound or kit that a message means. Max sends the name 01 as the number 1. */
  resolve(wanted: string): string {
    if (this.has(wanted)) return wanted;
    const names = [...this.bank.kitNames(), ...this.handles.keys()];
    const [composed, number] = [wanted.normalize(), numberOf(wanted)];
    const name = names.find((known) => known === composed || numberOf(known) === number);
    if (name !== undefined) return name;
    throw new OmbakError(`no sound or kit ${quoted(wanted)} is loaded${suggestion(wanted, names)}`);
  }

  /** A kit's sounds, or a sound alone; none if the name is not loaded. A name that is both is the kit if `asKit`. */
  members(name: string, asKit = true): KitSound[] {
    const kit = this.bank.kitSounds(name);
    const alone = kit && asKit ? undefined : this.bank.kitSound(name);
    return alone ? [alone] : (kit ?? []);
  }

  /** Of a sound or kit, the sound nearest in pitch. */
  nearest(name: string, pitchHz: number): SoundHandle | undefined {
    const distance = (sound: KitSound): number => Math.abs(Math.log((sound.pitchHz || 1) / (pitchHz || 1)));
    const [nearest] = this.members(name, false).toSorted((a, b) => distance(a) - distance(b));
    return nearest && this.handles.get(nearest.name);
  }

  /** The most tracks that any sound of a kit has. */
  trackCount(name: string): number {
    return this.members(name).reduce(
      (most, member) => Math.max(most, this.bank.get(member.name)?.tracks.length ?? 0),
      0,
    );
  }
}
