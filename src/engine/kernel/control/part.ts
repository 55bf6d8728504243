import { PARTS } from '../../layout';
import { CONTROLS_BYTES, Controls } from './parameter-set';
import { reserve } from '../state';

const PART_BYTES: usize = 16 + CONTROLS_BYTES;
const FIRST = reserve(PARTS * PART_BYTES);

/** What a part's next strike starts from. */
@unmanaged
export class Part {
  index: i32;
  /** The morph target, or 0. */
  targetId: i32;

  static at(index: i32): Part {
    return changetype<Part>(FIRST + PART_BYTES * index);
  }

  get controls(): Controls {
    return changetype<Controls>(changetype<usize>(this) + 16);
  }
}
