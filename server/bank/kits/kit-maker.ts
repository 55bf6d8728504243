import { setImmediate } from 'node:timers/promises';
import type { NamedFile } from '../file-names.js';
import { identityOf, spanSuffix } from '../location.js';
import { normalizeName } from '../names.js';
import type { SoundRegistry } from '../sound-registry.js';
import type { FoundFiles } from '../walk.js';
import { findKits, instrumentKits, instrumentsAmong, type FoundKit } from './found-kits.js';
import { KitNames, type KitOrigin } from './kit-names.js';
import { soundsIn } from './kit-registry.js';

/** Makes the kits of what is loaded, uploaded or recalled, and knows where each came from. */
export class KitMaker {
  private readonly names: KitNames;

  constructor(private readonly registry: SoundRegistry) {
    this.names = new KitNames(registry);
  }

  /** The kits of a load. Gives their names; the first gets the `given` one. */
  async make(found: FoundFiles, loaded: NamedFile[], given?: string): Promise<string[]> {
    const byPath = new Map(loaded.map((file) => [file.path + spanSuffix(file), file.name]));
    const byIdentity = new Map(loaded.map((file) => [identityOf(file), file.name]));
    const kits = await findKits(found, (file) => {
      const name = byPath.get(file.path + spanSuffix(file)) ?? byIdentity.get(identityOf(file));
      const sound = name === undefined ? undefined : this.registry.get(name);
      return sound && { name: name as string, sound };
    });
    for (const source of new Set(kits.flatMap(({ sources }) => sources))) {
      await setImmediate();
      this.registry.kits.prepare(source);
    }
    return this.add(kits, given);
  }

  /** Adds a sound to a kit, which is made if there is none, and finds its instruments again. */
  join(kit: string, joining: string): void {
    const sounds = [...(this.registry.kit(kit) ?? []), joining].flatMap((name) => {
      const sound = this.registry.get(name);
      return sound ? { name, sound, words: name } : [];
    });
    const sources = instrumentsAmong(sounds);
    const whole = { name: kit, path: this.names.pathOf(kit), origin: this.names.originOf(kit), sources };
    this.add([whole, ...instrumentKits(whole, sources)], kit);
  }

  restore(name: string, origin: KitOrigin): void {
    this.names.restore(name, origin);
  }

  originOf(name: string): KitOrigin {
    return { ...this.names.describe(name), sources: this.registry.kits.sourcesOf(name) ?? [] };
  }

  /** The kit of the one instrument that a sound of `kit` belongs to, if `kit` has several. */
  instrumentOf(kit: string, sound: string): string | undefined {
    return this.names.instrumentOf(normalizeName(kit), (sources) =>
      sources.flatMap(soundsIn).includes(sound),
    );
  }

  private add(kits: FoundKit[], given?: string): string[] {
    const sounding = kits.filter(({ sources }) => sources.flatMap(soundsIn).length > 0);
    for (const { origin } of sounding) this.names.dropOutdated(origin, sounding);
    for (const kit of sounding) this.names.add(kit, kit === kits[0] ? given : undefined);
    return sounding.flatMap((kit) => this.names.nameOf(kit) ?? []);
  }
}
