import { MAX_SOUNDS, Op, PART_COUNT, SOUNDS_AT } from '../layout';
import { Part } from './control/part';
import { schedule } from './control/schedule';
import { reserve } from './state';
import { fadeOut, slotsInUse, voiceAt } from './voice-pool';

/** A count, then the numbers of the freed sounds whose voices are still fading. */
const WAITING = reserve(4 * (MAX_SOUNDS + 1));

/** Fades the sound's voices and forgets every other use of it. */
export function releaseSound(id: i32): void {
  for (let index = 0; index < schedule.count; index++) {
    const command = schedule.at(index);
    if (command.subject == id && (command.op == Op.Prepare || command.op == Op.Target)) command.cancel();
  }
  for (let index = 0; index < PART_COUNT; index++)
    if (Part.at(index).targetId == id) Part.at(index).targetId = 0;
  for (let slot = slotsInUse() - 1; slot >= 0; slot--) {
    const voice = voiceAt(slot);
    if (voice.serial == 0) continue;
    if (voice.targetId == id) voice.setTarget(0);
    if (voice.soundId == id) fadeOut(voice);
  }
  const count = load<i32>(WAITING) + 1;
  store<i32>(WAITING, count);
  store<i32>(WAITING + 4 * count, id);
}

/** Whether a voice still reads the sound. If nothing is rendering, its fade would never finish, so it is ended here. */
function isInUse(id: i32, rendering: bool): bool {
  for (let slot = slotsInUse() - 1; slot >= 0; slot--) {
    const voice = voiceAt(slot);
    if (voice.serial == 0 || voice.soundId != id) continue;
    if (rendering) return true;
    voice.serial = 0;
  }
  return false;
}

/**
 * Clears the addresses of the freed sounds that no voice reads any more. The control side may then reuse their
 * memory.
 */
export function returnSounds(rendering: bool): void {
  let count = load<i32>(WAITING);
  for (let index = count; index > 0; index--) {
    const id = load<i32>(WAITING + 4 * index);
    if (isInUse(id, rendering)) continue;
    atomic.store<i32>(SOUNDS_AT + 4 * id, 0);
    store<i32>(WAITING + 4 * index, load<i32>(WAITING + 4 * count--));
  }
  store<i32>(WAITING, count);
}
