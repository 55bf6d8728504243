import { BLOCK_FRAMES } from '../../layout';
import { reserve } from '../state';

/** A voice's overhead in each step, counted in groups. */
const VOICE_COST_GROUPS = 4;
/**
 * The shortest step is the groups at work divided by this, rounded down to a power of two. That bounds the cost of
 * a block.
 */
const GROUPS_PER_FRAME = 20;
/** −130 dBFS: what is fainter at the output is never rendered. */
const LOWEST_THRESHOLD: f32 = 3e-7;
/**
 * The threshold rises with the groups at work. From THICK_GROUPS on, it is MASKING_RATIO times the loudest voice:
 * 80 dB below it.
 */
const THICK_GROUPS: f32 = 2500;
const MASKING_RATIO: f32 = 1e-4;
const BLOCKS_PER_RECHECK = 8;

/**
 * Bounds the cost of a thick texture by lengthening the steps and skipping what is masked. docs/engine.md gives the
 * error.
 */
@unmanaged
class DetailBudget {
  shortestStep: i32;
  /** Groups with no amplitude above this at the output are skipped. */
  threshold: f32;
  private groups: i32;
  private loudest: f32;

  count(groups: i32, level: f32): void {
    this.groups += groups + VOICE_COST_GROUPS;
    this.loudest = max(this.loudest, level);
  }

  /**
   * Whether a voice may skip, unread, the noise that was masked in its last step. Each voice reads all of it again
   * every BLOCKS_PER_RECHECK blocks, staggered by serial to even out the load.
   */
  skipsMaskedNoise(serial: i32, frame: f64): bool {
    return (
      this.shortestStep == BLOCK_FRAMES && (i64(frame) / BLOCK_FRAMES + serial) % BLOCKS_PER_RECHECK != 0
    );
  }

  /** Sets the limits from the voices counted since the last call. */
  update(): void {
    const frames = max(1, min(BLOCK_FRAMES, this.groups / GROUPS_PER_FRAME));
    // A power of two divides the block evenly.
    this.shortestStep = 1 << (31 - clz(frames));
    const thickness = min<f32>(1, f32(this.groups) / THICK_GROUPS);
    this.threshold = max(LOWEST_THRESHOLD, this.loudest * MASKING_RATIO * thickness * thickness);
    this.groups = 0;
    this.loudest = 0;
  }
}

export const detailBudget = changetype<DetailBudget>(reserve(offsetof<DetailBudget>()));
