import { freeName } from '../names.js';
import type { FoundKit } from './found-kits.js';
import type { KitSource } from './kit-registry.js';

interface Registry {
  hasKit(name: string): boolean;
  hasSound(name: string): boolean;
  setKit(name: string, sources: KitSource[]): void;
}

/** Registers kits under names that stay the same when they are loaded again. */
export class KitNames {
  private readonly holders = new Map<string, FoundKit>();

  constructor(private readonly registry: Registry) {}

  /** A `given` name replaces whatever has it. An instrument that is named by its files gives way to any other kit. */
  add(kit: FoundKit, given?: string): void {
    const { hasKit, hasSound, setKit } = this.registry;
    const holderOf = (name: string): FoundKit | undefined =>
      hasKit(name) ? this.holders.get(name) : undefined;
    const isFree = (name: string): boolean => {
      if (holderOf(name)?.origin === kit.origin) return true;
      return kit.stemOf === undefined
        ? !hasKit(name) || holderOf(name)?.stemOf !== undefined
        : !hasKit(name) && !hasSound(name);
    };
    const name = given ?? freeName(kit.name, kit.path, isFree);
    const displaced = holderOf(name);
    this.holders.set(name, kit);
    setKit(name, kit.sources);
    if (displaced?.stemOf !== undefined && displaced.origin !== kit.origin) this.add(displaced);
  }

  nameOf(kit: FoundKit): string | undefined {
    return [...this.holders].find(([, holder]) => holder === kit)?.[0];
  }

  originOf(name: string): string | undefined {
    return this.holders.get(name)?.origin;
  }

  /** Removes the instruments that were found in a kit before, unless they are among those found now. */
  dropOutdated(origin: string, now: FoundKit[]): void {
    for (const [name, holder] of this.holders) {
      if (holder.stemOf !== origin || now.some((kit) => kit.origin === holder.origin)) continue;
      this.holders.delete(name);
      this.registry.setKit(name, []);
    }
  }

  /** The kit of the instrument that a sound belongs to within the kit `name`, if that has several. */
  instrumentOf(name: string, holds: (sources: KitSource[]) => boolean): string | undefined {
    const origin = this.originOf(name);
    return [...this.holders].find(
      ([, { stemOf, sources }]) => origin && stemOf === origin && holds(sources),
    )?.[0];
  }
}
