import { BLOCK_FRAMES, Slot } from '../../layout';
import { Sound } from '../packed-sound';
import { thrift } from './detail-budget';
import { Voice } from '../voice';

/** While anything glides, steps are short enough for their corners to stay some 80 dB down. */
const GLIDING_STEP = 32;

/** The longest next step that follows the voice's envelopes and parameters closely. */
export function stepLength(voice: Voice): i32 {
  const playhead = voice.playhead;
  const values = voice.values;
  let frames = voice.sound.stepAt(playhead.beatPosition);
  if (voice.morph > 0) frames = min(frames, Sound.numbered(voice.targetId).stepAt(playhead.beatPosition));
  // Slowed envelopes allow longer steps.
  const speed = abs(playhead.pace) * playhead.seconds * max(1, values.at(Slot.BeatRate));
  if (speed < 0.99) frames = i32(min(f64(BLOCK_FRAMES), frames / speed + 1e-6));
  const gliding = voice.frame < voice.controls.settledFrame || voice.fader.moving || playhead.blurFrames > 0;
  if (gliding || voice.tone.delaySeconds > 0) frames = min(frames, GLIDING_STEP);
  frames = min(frames, voice.tracks.twin.longestStep(values.at(Slot.Ombak)));
  // A fresh strike stands out of any texture.
  frames = max(frames, voice.fresh ? thrift.finestStep >> 1 : thrift.finestStep);
  // The sample loop works in multiples of eight frames.
  return min(frames > 8 ? frames & ~7 : frames, playhead.framesToTurn(values));
}
