// What a new strike does to the voices that already ring.

import { Slot, StrikeFlag } from '../../layout';
import { Part } from '../control/part';
import { restrike } from './restrike';
import { Voice } from '../voice';
import { fadeOut, slotsInUse, stealExcess, voiceAt } from '../voice-pool';

/** Strikes at one frame are a chord, and do not choke each other. */
function choke(struck: Voice, frame: f64): void {
  if (struck.parameters.valueAt(Slot.Choke, frame) < 0.5) return;
  for (let slot = slotsInUse() - 1; slot >= 0; slot--) {
    const voice = voiceAt(slot);
    if (voice.serial == 0 || voice.part != struck.part || voice.struckFrame >= struck.struckFrame) continue;
    voice.renderTo(frame);
    voice.mixer.damped = true;
  }
}

/** SFZ's `off_by`: fades the part's voices that this group stops. */
export function stopGroup(part: Part, group: f64, frame: f64): void {
  for (let slot = slotsInUse() - 1; slot >= 0; slot--) {
    const voice = voiceAt(slot);
    if (voice.serial == 0 || voice.part != part || voice.layer.offBy != group) continue;
    voice.renderTo(frame);
    fadeOut(voice);
  }
}

/** Called when every layer of a strike has its voice and its values. */
export function strike(serial: i32, key: i32, flags: i32, frame: f64): void {
  const held = (flags & StrikeFlag.Held) != 0;
  let struck: Voice | null = null;
  for (let slot = slotsInUse() - 1; slot >= 0; slot--) {
    const voice = voiceAt(slot);
    if (voice.serial != serial) continue;
    voice.held = held;
    voice.key = held ? 0 : key;
    struck = voice;
  }
  // Its sounds were freed while it waited.
  if (!struck) return;
  restrike(struck, (flags & StrikeFlag.EndsRing) != 0, frame);
  stealExcess(serial, frame);
  if (struck.serial != 0) choke(struck, frame);
}
