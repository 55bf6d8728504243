import { join } from 'node:path';
import { realPath } from '../../../src/io/real-path.js';
import { freeName, numberedName } from '../names.js';
import type { SoundRegistry } from '../sound-registry.js';
import type { FoundKit } from './found-kits.js';
import type { KitSource } from './kit-registry.js';

/** What a kit is made of, and where it came from: a folder or an SFZ file, or the kit of which it is one instrument. */
export interface KitOrigin {
  sources: KitSource[];
  path?: string;
  stemOf?: string;
}

/** Registers kits under names that stay the same when they are loaded again. */
export class KitNames {
  private readonly holders = new Map<string, FoundKit>();

  constructor(private readonly registry: SoundRegistry) {}

  /** A `given` name replaces whatever has it. An instrument that is named by its files gives way to any other kit. */
  add(kit: FoundKit, given?: string): void {
    const { registry } = this;
    const isFree = (name: string): boolean => {
      if (this.holderOf(name)?.origin === kit.origin) return true;
      if (kit.stemOf !== undefined) return !registry.hasKit(name) && !registry.get(name);
      return !registry.hasKit(name) || this.holderOf(name)?.stemOf !== undefined;
    };
    const name = given ?? (kit.path ? freeName(kit.name, kit.path, isFree) : numberedName(kit.name, isFree));
    const displaced = this.holderOf(name);
    this.holders.set(name, kit);
    registry.setKit(name, kit.sources);
    if (displaced?.stemOf !== undefined && displaced.origin !== kit.origin) this.add(displaced);
  }

  /** Gives a kit its earlier name back. Another kit that has the name gets a new one. */
  restore(name: string, { sources, path, stemOf }: KitOrigin): void {
    const displaced = this.holderOf(name);
    const whole = stemOf === undefined ? undefined : this.originOf(stemOf);
    const isSameInstrument = whole !== undefined && displaced?.stemOf === whole;
    const origin = isSameInstrument ? displaced.origin : path ? realPath(path) : `${whole ?? ''}\0${name}`;
    const wholePath = stemOf === undefined ? undefined : this.holders.get(stemOf)?.path;
    this.add({ name, path: wholePath ? join(wholePath, name) : path, origin, stemOf: whole, sources }, name);
    if (displaced && displaced.stemOf === undefined && displaced.origin !== origin) this.add(displaced);
  }

  nameOf(kit: FoundKit): string | undefined {
    return [...this.holders].find(([, holder]) => holder === kit)?.[0];
  }

  /** A kit that came from no file has one too, made of its name. */
  originOf(name: string): string {
    return this.holders.get(name)?.origin ?? `\0${name}`;
  }

  describe(name: string): Omit<KitOrigin, 'sources'> {
    const { path, stemOf } = this.holders.get(name) ?? {};
    if (stemOf === undefined) return { path };
    return { stemOf: [...this.holders].find(([, { origin }]) => origin === stemOf)?.[0] ?? '' };
  }

  pathOf(name: string): string | undefined {
    return this.holders.get(name)?.path;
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
    return [...this.holders].find(([, { stemOf, sources }]) => stemOf === origin && holds(sources))?.[0];
  }

  private holderOf(name: string): FoundKit | undefined {
    return this.registry.hasKit(name) ? this.holders.get(name) : undefined;
  }
}
