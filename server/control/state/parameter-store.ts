import type { Parameter } from '../../../src/engine/parameters.js';

/** A value that was set, and the frame at which it takes effect. */
export interface Value {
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
export class Values {
  private readonly byPath = new Map<string, Value>();

  find(parameter: Parameter, track?: number): Value | undefined {
    return this.byPath.get(pathOf(parameter, track));
  }

  /** Keeps the value, unless one that is timed for later has come before it. */
  keep(value: Value): boolean {
    const path = pathOf(value.parameter, value.track);
    if (value.frame < (this.byPath.get(path)?.frame ?? 0)) return false;
    this.byPath.set(path, value);
    return true;
  }

  all(): Value[] {
    return [...this.byPath.values()];
  }

  changed(): Value[] {
    return this.all().filter(({ parameter, value }) => value !== parameter.default);
  }
}
