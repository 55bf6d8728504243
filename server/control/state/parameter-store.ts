import { wholeFrame } from '../../../src/engine/check-values.js';
import type { Parameter } from '../../../src/engine/parameters.js';

/** A value that was set, and the frame at which it takes effect. */
export interface StoredValue {
  parameter: Parameter;
  /** From 1, for a track's parameter. */
  track?: number;
  value: number;
  frame: number;
  /** When its ramp ends, if it has one. */
  endFrame?: number;
}

export interface KeptValue extends StoredValue {
  /** Its number among the values of all stores. Of two for one frame, the one that was kept later wins. */
  order: number;
  /** A value for an earlier frame came while this one waited. The engine may have got to that one too late. */
  overtaken?: boolean;
}

let lastOrder = 0;

/** The words of a parameter's address after its part or voice, such as `track/3/gain`. */
export function pathOf({ name }: Parameter, track?: number): string {
  return track ? `track/${track}/${name}` : name;
}

export function takesEffectAfter(one: KeptValue, other: KeptValue): boolean {
  return one.frame === other.frame ? one.order > other.order : one.frame > other.frame;
}

/** The values set on the master, a part or a voice. A glide counts as its destination. */
export class ParameterStore {
  /** For each parameter, the value in effect and then those that wait, in order of their frames. Never empty. */
  private readonly byPath = new Map<string, KeptValue[]>();

  /** The value in effect at a frame that has not passed; without one, the value on which the parameter ends. */
  find(parameter: Parameter, track?: number, frame = Infinity): KeptValue | undefined {
    return this.byPath.get(pathOf(parameter, track))?.findLast((kept) => kept.frame <= frame);
  }

  /** Stores the value and returns true, or false if another takes effect later. What `nowFrame` has outdated goes. */
  keep(value: StoredValue, nowFrame = 0): boolean {
    const path = pathOf(value.parameter, value.track);
    const kept = { ...value, frame: wholeFrame(value.frame), order: ++lastOrder };
    const values = this.byPath.get(path) ?? [];
    this.byPath.set(path, values);
    const index = values.findLastIndex(({ frame }) => frame <= kept.frame) + 1;
    const later = values.splice(index);
    for (const one of later) one.overtaken = true;
    if (values.at(-1)?.frame === kept.frame) values.pop();
    values.push(kept, ...later);
    while (values.length > 1 && values[1].frame <= nowFrame) values.shift();
    return later.length === 0;
  }

  /** Takes out the values for frames after this one. Gives the last of them for each parameter that had any. */
  dropAfter(frame: number): KeptValue[] {
    const dropped = this.all().filter((last) => last.frame > frame);
    for (const { parameter, track } of dropped) {
      const unset = { parameter, track, value: parameter.default, frame: 0, order: 0 };
      const path = pathOf(parameter, track);
      const left = this.byPath.get(path)?.filter((kept) => kept.frame <= frame) ?? [];
      this.byPath.set(path, left.length > 0 ? left : [unset]);
    }
    return dropped;
  }

  /** The value on which each parameter ends. */
  all(): KeptValue[] {
    return [...this.byPath.values()].map((values) => values[values.length - 1]);
  }

  changed(): KeptValue[] {
    return this.all().filter(({ parameter, value }) => value !== parameter.default);
  }
}
