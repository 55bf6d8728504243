import { PART_COUNT } from '../../layout';
import { reserve } from '../state';
import { PARAMETER_SET_BYTES, ParameterSet } from './parameter-set';

const PART_BYTES: usize = 16 + PARAMETER_SET_BYTES;
const FIRST = reserve(PART_COUNT * PART_BYTES);

/** A part's parameters and morph target, which each new voice inherits. */
@unmanaged
export class Part {
  index: i32;
  /** The morph target, or 0. */
  targetId: i32;
  /** Stands for the mute or solo switch that began its last fade. */
  fadeCause: i32;

  static at(index: i32): Part {
    return changetype<Part>(FIRST + PART_BYTES * index);
  }

  get parameters(): ParameterSet {
    return changetype<ParameterSet>(changetype<usize>(this) + 16);
  }
}
