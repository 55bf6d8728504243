import { MAX_SOUNDS, Op, PART_COUNT, SOUNDS_AT } from '../layout';
import { Part } from './control/part';
import { PackedCommand, schedule } from './control/schedule';
import { reserve } from './state';
import { fadeOut, slotsInUse, voiceAt } from './voice-pool';

/** A count, then the numbers of the sounds whose memory is returned as soon as nothing uses them. */
const RETIRED = reserve(4 * (MAX_SOUNDS + 1));
/** A byte for each sound. It is up to date only for the retired ones. */
const IN_USE = reserve(MAX_SOUNDS);

function namesSound(command: PackedCommand): bool {
  return command.op == Op.Prepare || command.op == Op.Target;
}

/** Fades the sound's voices and forgets every other use of it. */
export function silenceSound(id: i32): void {
  for (let index = 0; index < schedule.count; index++) {
    const command = schedule.at(index);
    if (command.subject == id && namesSound(command)) command.cancel();
  }
  for (let index = 0; index < PART_COUNT; index++)
    if (Part.at(index).targetId == id) Part.at(index).targetId = 0;
  for (let slot = slotsInUse() - 1; slot >= 0; slot--) {
    const voice = voiceAt(slot);
    if (voice.serial == 0) continue;
    if (voice.targetId == id) voice.setTarget(0);
    for (let index = 0; index < 2; index++)
      if (voice.noise.targets.at(index).soundId == id) voice.noise.targets.at(index).soundFreed = true;
    if (voice.soundId != id) continue;
    voice.soundFreed = true;
    fadeOut(voice);
  }
}

export function retireSound(id: i32): void {
  const count = load<i32>(RETIRED) + 1;
  store<i32>(RETIRED, count);
  store<i32>(RETIRED + 4 * count, id);
}

/** With nothing rendering, the fades of freed sounds would never finish. */
export function endFreedSounds(): void {
  for (let slot = slotsInUse() - 1; slot >= 0; slot--) {
    const voice = voiceAt(slot);
    if (voice.soundFreed) voice.serial = 0;
    for (let index = 0; index < 2; index++)
      if (voice.noise.targets.at(index).soundFreed) voice.noise.targets.at(index).stop();
  }
}

function markSoundsInUse(): void {
  for (let slot = slotsInUse() - 1; slot >= 0; slot--) {
    const voice = voiceAt(slot);
    if (voice.serial == 0) continue;
    store<bool>(IN_USE + voice.soundId, true);
    store<bool>(IN_USE + voice.targetId, true);
    for (let index = 0; index < 2; index++) store<bool>(IN_USE + voice.noise.targets.at(index).soundId, true);
  }
  for (let index = 0; index < PART_COUNT; index++) store<bool>(IN_USE + Part.at(index).targetId, true);
  for (let index = 0; index < schedule.count; index++)
    if (namesSound(schedule.at(index))) store<bool>(IN_USE + schedule.at(index).subject, true);
}

/** Clears the addresses of the retired sounds that nothing uses any more. The control side may then reuse their memory. */
export function returnSounds(): void {
  let count = load<i32>(RETIRED);
  if (count == 0) return;
  memory.fill(IN_USE, 0, MAX_SOUNDS);
  markSoundsInUse();
  for (let index = count; index > 0; index--) {
    const id = load<i32>(RETIRED + 4 * index);
    if (load<bool>(IN_USE + id)) continue;
    atomic.store<i32>(SOUNDS_AT + 4 * id, 0);
    store<i32>(RETIRED + 4 * index, load<i32>(RETIRED + 4 * count--));
  }
  store<i32>(RETIRED, count);
}
