import { BLOCK_FRAMES } from '../../layout';
import { reserve } from '../state';

/** Setting up a voice for a step costs as much as this many groups. */
const VOICE_COST_GROUPS = 4;
/** Up to twice this many groups are set up for each frame. Past that, the shortest steps grow longer. */
const GROUPS_PER_FRAME = 20;
/** −130 dBFS: what is fainter at the output is never rendered. */
const LOWEST_THRESHOLD: f32 = 3e-7;
/** With this many groups at work, nor is what lies 80 dB below the loudest voice. */
const THICK_GROUPS: f32 = 2500;
const MASKING_RATIO: f32 = 1e-4;
const BLOCKS_PER_RECHECK = 8;

/** Keeps the cost of a thick texture bounded, by giving up detail that no one can hear in it. */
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

  /** Whether a voice may leave out, without looking, the noise that was masked in its last step. They take turns. */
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
