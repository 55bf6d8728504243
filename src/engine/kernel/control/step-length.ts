import { BLOCK_FRAMES, Slot } from '../../layout';
import { PackedSound } from '../packed-sound';
import { detailBudget } from './detail-budget';
import { Voice } from '../voice';

/** While anything glides, steps are short enough for their corners to stay some 80 dB down. */
const GLIDE_STEP_FRAMES = 32;

/** The longest next step that follows the voice's envelopes and parameters closely. */
export function stepLength(voice: Voice): i32 {
  const playhead = voice.playhead;
  const values = voice.values;
  let frames = voice.sound.stepAt(playhead.beatPosition);
  if (voice.morph > 0) frames = min(frames, PackedSound.byId(voice.targetId).stepAt(playhead.beatPosition));
  // Slowed envelopes allow longer steps.
  const speed = abs(playhead.baseSpeed) * playhead.seconds * max(1, values.at(Slot.BeatRate));
  if (speed < 0.99) frames = i32(min(f64(BLOCK_FRAMES), frames / speed + 1e-6));
  const gliding =
    voice.frame < voice.parameters.settledFrame || voice.mixer.moving || playhead.crossfadeFrames > 0;
  if (gliding || voice.transform.delaySeconds > 0) frames = min(frames, GLIDE_STEP_FRAMES);
  frames = min(frames, voice.tracks.ombak.longestStep(values.at(Slot.Ombak)));
  // A fresh strike stands out of any texture.
  frames = max(frames, voice.fresh ? detailBudget.shortestStep >> 1 : detailBudget.shortestStep);
  // The sample loop works in multiples of eight frames.
  return min(frames > 8 ? frames & ~7 : frames, playhead.framesToSpeedChange(values));
}
