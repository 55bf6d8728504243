import { assembleKit } from '../../../src/kit/assemble.js';
import type { Instrument } from '../../../src/kit/find/instruments.js';
import { findKeys } from '../../../src/kit/find/keys.js';
import { keysWithRegions } from '../../../src/kit/find/regions.js';
import type { Kit, RecordedKey, Region } from '../../../src/kit/kit.js';
import { placeInScale } from '../../../src/kit/pairs.js';
import { profileOf } from '../../../src/kit/profile.js';
import { layoutKeys, withPitch } from '../../../src/kit/sfz/layout.js';
import { strokesOf } from '../../../src/kit/strokes.js';
import type { Sound } from '../../../src/sound/sound.js';

/** An instrument as an SFZ file lays it out. */
export interface Layout {
  /** `sample` is the name of the file that was written there, whatever has replaced its sound since. */
  regions: (Region & { sample?: string })[];
  usualStroke?: string;
}

/** What a kit is made from: one layout, or the instruments that were found. Several kits may share an instrument. */
export type KitSource = Layout | Instrument;

interface Arranged {
  keys: RecordedKey[];
  layout?: Region[];
}

/** The kits by name. Each follows its sounds as they are replaced or freed. */
export class KitRegistry {
  /** Rises at every change. */
  revision = 0;
  private readonly sources = new Map<string, KitSource[]>();
  private readonly arranged = new WeakMap<KitSource, Arranged>();
  /** Emptied at any change, since any instrument may be the partner of another. */
  private readonly kits = new Map<string, Kit>();

  constructor(private readonly soundNamed: (name: string) => Sound | undefined) {}

  names(): string[] {
    return [...this.sources.keys()];
  }

  sourcesOf(name: string): KitSource[] | undefined {
    return this.sources.get(name);
  }

  get(name: string): Kit | undefined {
    const sources = this.sources.get(name);
    if (sources && !this.kits.has(name)) this.kits.set(name, this.assemble(sources));
    return this.kits.get(name);
  }

  /** Works out a source's keys now, so that no strike has to wait for that. */
  prepare(source: KitSource): void {
    this.dropFreed(source);
    this.arrange(source);
  }

  /** A kit without sounds ceases to be. */
  set(name: string, sources: KitSource[]): void {
    for (const source of sources) this.dropFreed(source);
    const sounding = sources.filter((source) => soundsIn(source).length > 0);
    if (sounding.length > 0) this.sources.set(name, sounding);
    else this.sources.delete(name);
    this.kits.clear();
    this.revision++;
  }

  /** Lists these kits last, in this order. */
  reorder(names: string[]): void {
    this.revision++;
    for (const name of names) {
      const sources = this.sources.get(name);
      if (sources && this.sources.delete(name)) this.sources.set(name, sources);
    }
  }

  /** Has every kit call a sound by another name. */
  renameSound(from: string, to: string): void {
    const renamed = <Holder extends { sound?: string }>(one: Holder): Holder =>
      one.sound === from ? { ...one, sound: to } : one;
    for (const source of new Set([...this.sources.values()].flat())) {
      if ('regions' in source) source.regions = source.regions.map(renamed);
      else source.members = source.members.map(renamed);
    }
  }

  /** Takes note that sounds were replaced or freed. Gives the names of the kits that held them. */
  refresh(changed: string[]): string[] {
    const isChanged = (source: KitSource): boolean =>
      soundsIn(source).some((sound) => changed.includes(sound));
    const touched = [...this.sources].filter(([, sources]) => sources.some(isChanged));
    for (const source of touched.flatMap(([, sources]) => sources).filter(isChanged))
      this.arranged.delete(source);
    for (const [name, sources] of touched) this.set(name, sources);
    return touched.map(([name]) => name);
  }

  private dropFreed(source: KitSource): void {
    if (soundsIn(source).some((sound) => !this.soundNamed(sound))) this.arranged.delete(source);
    const remains = ({ sound }: { sound?: string }): boolean =>
      sound === undefined || !!this.soundNamed(sound);
    if ('regions' in source) source.regions = source.regions.filter(remains);
    else source.members = source.members.filter(remains);
  }

  private assemble(sources: KitSource[]): Kit {
    const all = [...new Set([...this.sources.values()].flat())].map((source) => this.arrange(source).keys);
    const kit = assembleKit(
      sources.map((source) => {
        const { keys } = this.arrange(source);
        return placeInScale(
          keys,
          all.filter((other) => other !== keys),
        );
      }),
    );
    const [source] = sources;
    if (!('regions' in source)) return kit;
    const usual = (stroke: string): number => Number(stroke === source.usualStroke);
    const strokes = strokesOf(source).sort((a, b) => usual(b) - usual(a));
    return { ...kit, strokes, layout: this.arrange(source).layout };
  }

  private arrange(source: KitSource): Arranged {
    const arranged = this.arranged.get(source) ?? this.arrangeAfresh(source);
    this.arranged.set(source, arranged);
    return arranged;
  }

  private arrangeAfresh(source: KitSource): Arranged {
    const profile = (name: string): ReturnType<typeof profileOf> => profileOf(this.soundNamed(name) as Sound);
    if ('regions' in source) {
      const layout = source.regions.map((one) =>
        one.sound === undefined ? one : withPitch(one, profile(one.sound)),
      );
      return { keys: layoutKeys(layout, source.usualStroke), layout };
    }
    const takes = source.members.map((member) => ({ ...member, ...profile(member.sound) }));
    return { keys: keysWithRegions(findKeys(takes), source.levelDb) };
  }
}

export function soundsIn(source: KitSource): string[] {
  return ('regions' in source ? source.regions : source.members).flatMap(({ sound }) => sound ?? []);
}
