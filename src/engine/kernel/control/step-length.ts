import { BLOCK_FRAMES, Slot } from '../../layout';
import { detailBudget } from './detail-budget';
import { StepValues } from './parameter-set';
import { Playhead } from './playhead';

/** While anything glides, steps are short enough for their corners to stay some 80 dB down. */
const GLIDE_STEP_FRAMES = 32;

/**
 * The longest next step that follows a voice's envelopes and parameters closely. `plannedFrames` is what its sound
 * needs at the recorded speed, and `ombakFrames` what the `ombak` modulation needs.
 */
export function stepLength(
  playhead: Playhead,
  values: StepValues,
  plannedFrames: i32,
  ombakFrames: i32,
  gliding: bool,
  fresh: bool,
): i32 {
  let frames = plannedFrames;
  // Slowed envelopes allow longer steps.
  const speed = abs(playhead.baseSpeed) * playhead.seconds * max(1, values.at(Slot.BeatRate));
  if (speed < 0.99) frames = i32(min(f64(BLOCK_FRAMES), frames / speed + 1e-6));
  if (gliding || playhead.crossfadeFrames > 0) frames = min(frames, GLIDE_STEP_FRAMES);
  frames = min(frames, ombakFrames);
  // The detail budget overrides all of the above. An attack is heard through any texture, so it gets steps half as
  // long.
  frames = max(frames, fresh ? detailBudget.shortestStep >> 1 : detailBudget.shortestStep);
  // The sample loop works in multiples of eight frames.
  return min(frames > 8 ? frames & ~7 : frames, playhead.framesToSpeedChange(values));
}
