import { PART_COUNT, Slot } from '../../layout';
import { framesIn } from '../state';
import { Part } from './part';

/** As for any other change of gain. */
const SHORTEST_FADE_SECONDS: f64 = 0.02;

function isOn(index: i32, slot: Slot): bool {
  return Part.at(index).parameters.glide(slot).to > 0.5;
}

/** Fades each part in or out, as the `mute` and `solo` switches of all parts now say. */
export function updateAudibleParts(frame: f64, rampFrames: f64): void {
  let anySoloed = false;
  for (let index = 0; index < PART_COUNT; index++) if (isOn(index, Slot.Solo)) anySoloed = true;
  const shortest = framesIn(SHORTEST_FADE_SECONDS);
  for (let index = 0; index < PART_COUNT; index++) {
    const parameters = Part.at(index).parameters;
    const audible = f64(!isOn(index, Slot.Mute) && (!anySoloed || isOn(index, Slot.Solo)));
    if (audible == parameters.glide(Slot.Audible).to) continue;
    parameters.setOnPart(
      Slot.Audible,
      audible,
      frame,
      frame + max(shortest, rampFrames),
      rampFrames > shortest,
    );
  }
}
