import type { Parameter } from '../../../src/engine/parameters.js';

/** A value that was set, and the frame at which it takes effect. */
export interface StoredValue {
  parameter: Parameter;
  /** From 1, for a track's parameter. */
  track?: number;
  value: number;
  frame: number;
}

/** The words of a parameter's address after its part or voice, such as `track/3/gain`. */
export function pathOf({ name }: Parameter, track?: number): string {
  return track ? `track/${track}/${name}` : name;
}

/** The values set on the master, a part or a voice. A glide counts as its destination. */
export class ParameterStore {
  private readonly byPath = new Map<string, StoredValue>();

  find(parameter: Parameter, track?: number): StoredValue | undefined {
    return this.byPath.get(pathOf(parameter, track));
  }

  /** Stores the value and returns true, unless the stored one takes effect later. */
  keep(value: StoredValue): boolean {
    const path = pathOf(value.parameter, value.track);
    if (value.frame < (this.byPath.get(path)?.frame ?? 0)) return false;
    this.byPath.set(path, value);
    return true;
  }

  all(): StoredValue[] {
    return [...this.byPath.values()];
  }

  changed(): StoredValue[] {
    return this.all().filter(({ parameter, value }) => value !== parameter.default);
  }
}
