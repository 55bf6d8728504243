import { MAX_VOICES, REPORTS_AT, ReportField, Word } from '../layout';
import { detailBudget } from './control/detail-budget';
import { clamp, framesIn, incrementWord, readWord, reserve, reservedEnd, state, writeWord } from './state';
import { VOICE_BYTES, Voice } from './voice';

/** A strike this young may still be rising, so its level says nothing yet. It outlasts older ones. */
const YOUNG_SECONDS: f64 = 0.05;

/** Enough for a first chord. Later slots come into use one at a time, which spreads their page faults out. */
const PREFAULTED_SLOTS = 80;

const VOICES = reserve(2 * MAX_VOICES * offsetof<Voice>());

/** There are two slots for each voice, so that every stolen voice can fade while its successor rings. */
export function poolEnd(voiceLimit: i32): usize {
  return reservedEnd() + 2 * voiceLimit * VOICE_BYTES;
}

/** Touches the first slots' memory now, so that their page faults do not fall on the audio thread. */
export function prefaultSlots(): void {
  memory.fill(reservedEnd(), 0, min(2 * state.voiceLimit, PREFAULTED_SLOTS) * VOICE_BYTES);
}

export function voiceAt(slot: i32): Voice {
  return changetype<Voice>(VOICES + offsetof<Voice>() * slot);
}

/** No slot from this one on is in use. */
export function slotsInUse(): i32 {
  return readWord(Word.VoiceSlots);
}

/** Fades a voice out quickly. One that has not sounded yet is freed at once. */
export function fadeOut(voice: Voice): void {
  if (voice.begun) voice.mixer.fadingOut = true;
  else voice.serial = 0;
}

/** Sustained voices give way to a chord of this many, so that it is heard whole however many are held. */
const CHORD_VOICES = 8;
/** The notes of a chord arrive within this time, over MIDI too. Those of the fastest roll do not. */
const CHORD_SECONDS: f64 = 0.01;

/** Each rank outlasts every voice of the ranks below it. Levels and ages are far smaller than a rank. */
const RANK: f64 = 1e7;

/**
 * The voice with the lowest priority is stolen. From the lowest: those that are fading out, faintest first; ringing
 * ones, quietest first; young ones, oldest first; then the sustained ones, likewise; and the layers of the new strike.
 * While `chordOnly`, all the unsustained voices are no more than a chord, and those just struck rank as sustained.
 */
function keepPriority(voice: Voice, newSerial: i32, chordOnly: bool, frame: f64): f64 {
  if (voice.mixer.leaving) return voice.mixer.fadeLevel * voice.mixer.ringFade.gain - RANK;
  if (voice.serial == newSerial && !voice.begun) return 4 * RANK - voice.layer.index;
  const age = frame - voice.struckFrame;
  const young = age < framesIn(YOUNG_SECONDS);
  const priority = young ? RANK - age : voice.mixer.level;
  return voice.isSustained() || (chordOnly && age < framesIn(CHORD_SECONDS)) ? 2 * RANK + priority : priority;
}

function lowestPriority(ringingOnly: bool, newSerial: i32, frame: f64): Voice {
  const chordOnly = ringingCount(false) <= min(CHORD_VOICES, (3 * state.voiceLimit) / 4);
  let found = voiceAt(0);
  let lowest: f64 = Infinity;
  for (let slot = slotsInUse() - 1; slot >= 0; slot--) {
    const voice = voiceAt(slot);
    if (voice.serial == 0 || (ringingOnly && voice.mixer.leaving)) continue;
    const value = keepPriority(voice, newSerial, chordOnly, frame);
    if (value < lowest || (value == lowest && voice.serial < found.serial)) {
      lowest = value;
      found = voice;
    }
  }
  return found;
}

function ringingCount(withSustained: bool): i32 {
  let count = 0;
  for (let slot = slotsInUse() - 1; slot >= 0; slot--) {
    const voice = voiceAt(slot);
    if (voice.serial != 0 && !voice.mixer.leaving && (withSustained || !voice.isSustained())) count++;
  }
  return count;
}

/** Steals voices until no more ring than the limit allows. */
export function stealExcess(newSerial: i32, frame: f64): void {
  if (slotsInUse() <= state.voiceLimit) return;
  for (let excess = ringingCount(true) - state.voiceLimit; excess > 0; excess--) {
    const stolen = lowestPriority(true, newSerial, frame);
    stolen.renderTo(frame);
    fadeOut(stolen);
    incrementWord(Word.Stolen);
  }
}

/** A slot for a layer of a new strike. If all are taken, the faintest fade is cut short. */
export function claimVoice(serial: i32, frame: f64): Voice {
  const used = slotsInUse();
  for (let slot = 0; slot < used; slot++) if (voiceAt(slot).serial == 0) return voiceAt(slot);
  if (used == 2 * state.voiceLimit) return lowestPriority(false, serial, frame);
  voiceAt(used).assignMemory(reservedEnd() + used * VOICE_BYTES);
  writeWord(Word.VoiceSlots, used + 1);
  return voiceAt(used);
}

export function updateDetailBudget(): void {
  for (let slot = slotsInUse() - 1; slot >= 0; slot--) {
    const voice = voiceAt(slot);
    if (voice.serial != 0) detailBudget.count(voice.groups, voice.mixer.heardLevel);
  }
  detailBudget.update();
}

/** Tells the control side what is ringing. */
export function report(): void {
  let voices = 0;
  let oscillators = 0;
  let used = 0;
  for (let slot = 0, end = slotsInUse(); slot < end; slot++) {
    const voice = voiceAt(slot);
    const at = REPORTS_AT + 4 * ReportField.Count * slot;
    const ringing = voice.serial != 0 && !voice.mixer.leaving;
    store<i32>(at, ringing ? voice.serial : 0, 4 * ReportField.Serial);
    if (voice.serial == 0) continue;
    store<i32>(at, voice.part.index, 4 * ReportField.Part);
    store<i32>(at, voice.soundId, 4 * ReportField.Sound);
    store<f32>(at, voice.begun ? f32(clamp(voice.playhead.position, 0, 1)) : 0, 4 * ReportField.Position);
    store<f32>(at, voice.mixer.heardLevel, 4 * ReportField.Level);
    voices += i32(ringing);
    oscillators += voice.oscillators;
    used = slot + 1;
  }
  writeWord(Word.Voices, voices);
  writeWord(Word.Oscillators, oscillators);
  writeWord(Word.VoiceSlots, used);
}
