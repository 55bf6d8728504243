import { identityOf, spanSuffix, type FileLocation } from './location.js';
import { freeName, nameRank, soundName } from './names.js';
import type { SoundRegistry } from './sound-registry.js';

export type NamedFile = FileLocation & { name: string };

export const plainName = (file: FileLocation): string => soundName(file.path) + spanSuffix(file);

/** Chooses the names of files that are being loaded, so that two loads at once do not take the same. */
export class FileNames {
  /** The identity of each file under way, by the name that it will get. */
  private readonly reserved = new Map<string, string>();

  constructor(private readonly registry: SoundRegistry) {}

  /** A file replaces an earlier load of itself, and another file's sound only when it is `given` that name. */
  reserve(locations: FileLocation[], given?: string): NamedFile[] {
    const files = locations.map((location) => ({ ...location, name: plainName(location) }));
    for (const file of files.toSorted((a, b) => nameRank(a.path) - nameRank(b.path))) {
      const identity = identityOf(file);
      const isFree = (name: string): boolean => {
        const source = this.registry.source(name);
        const heldBy = this.registry.get(name) ? source && identityOf(source) : identity;
        return (this.reserved.get(name) ?? identity) === identity && heldBy === identity;
      };
      file.name = given ?? freeName(file.name, file.path, isFree);
      this.reserved.set(file.name, identity);
    }
    return files;
  }

  release(files: NamedFile[]): void {
    for (const { name } of files) this.reserved.delete(name);
  }
}
