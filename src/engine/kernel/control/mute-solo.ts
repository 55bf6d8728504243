import { PART_COUNT, Slot } from '../../layout';
import { framesIn } from '../state';
import { Part } from './part';

/** As for any other change of gain. */
const SHORTEST_FADE_SECONDS: f64 = 0.02;

function isOn(index: i32, slot: Slot): bool {
  return Part.at(index).parameters.glide(slot).to > 0.5;
}

/** Whether this switch alone would silence a part. */
function silences(switchPart: i32, slot: Slot, index: i32): bool {
  return isOn(switchPart, slot) && (slot == Slot.Mute ? switchPart == index : !isOn(index, Slot.Solo));
}

/**
 * Fades each part in or out after a part's `mute` or `solo` was set. A slower fade that is already going the right way
 * is hastened if that switch began it, or calls for it too.
 */
export function updateAudibleParts(switchPart: i32, slot: Slot, frame: f64, rampFrames: f64): void {
  let anySoloed = false;
  for (let index = 0; index < PART_COUNT; index++) if (isOn(index, Slot.Solo)) anySoloed = true;
  const shortest = framesIn(SHORTEST_FADE_SECONDS);
  const endFrame = frame + max(shortest, rampFrames);
  const cause = switchPart * Slot.Count + slot;
  for (let index = 0; index < PART_COUNT; index++) {
    const part = Part.at(index);
    const fade = part.parameters.glide(Slot.Audible);
    const audible = f64(!isOn(index, Slot.Mute) && (!anySoloed || isOn(index, Slot.Solo)));
    const hastened =
      endFrame < fade.endFrame && (part.fadeCause == cause || silences(switchPart, slot, index));
    if (audible == fade.to && !hastened) continue;
    part.fadeCause = cause;
    part.parameters.setOnPart(Slot.Audible, audible, frame, endFrame, rampFrames > shortest);
  }
}
