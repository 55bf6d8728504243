// A bar that is struck again keeps the greater of two energies: the stroke's, or that of the ring it already had.

import { Slot } from '../../layout';
import { framesIn, reserve } from '../state';
import { Voice } from '../voice';
import { fadeOut, slotsInUse, voiceAt } from '../voice-pool';
import { energyOf, riseFramesOf } from './ring-measures';

/** A mallet is still on the bar this long after it lands, so strikes closer together are one stroke. */
const CONTACT_SECONDS: f64 = 0.008;
/** Strokes within 1.8 dB count as equal: a stroke replaces up to this many times its own energy. */
const ENERGY_MARGIN: f64 = 1.5;
/** A ring that would be left 30 dB down is ended. */
const LEAST_KEPT_GAIN: f64 = 0.03;
/** The quickest fade of a ring that does not click. */
const SHORTEST_LAG_SECONDS: f64 = 0.002;
/** With this lag the ring has half its amplitude left when the stroke has come to within 3 dB of its peak. */
const LAG_PER_RISE: f64 = 0.6;
/** By this many times its rise, a strike has all but taken over from the ring before it. */
const SWELL_PER_RISE: f64 = 1.5;
/** A hand needs this long to lift the mallet. Quicker strokes are lighter. */
const LIFT_SECONDS: f64 = 0.04;
const HALF_POWER: f64 = 0.5;
/** A stroke that adds only its attack fades this much sooner, before its own partials have swelled. */
const ATTACK_LAG_SHARE: f64 = 0.5;

/** One strike on a key, and what it finds there. Each field sums or surveys all the layers. */
@unmanaged
class Restrike {
  private struck: Voice;
  private frame: f64;
  /** The hand that damps the stroke stops the ring too. */
  private endsRing: bool;
  private strokeEnergy: f64;
  private riseFrames: f64;
  /** The earlier voice with the most energy. */
  private strongest: Voice | null;
  /** The energy of the strike that it belongs to, and of all the other earlier ones. */
  private strongestEnergy: f64;
  private otherEnergy: f64;
  /** What the earlier strikes that still swell began with. */
  private swellingEnergy: f64;
  /** When the last of them was struck, and what it began with. */
  private lastFrame: f64;
  private lastEnergy: f64;
  /** Whether any of them has begun to sound. */
  private ringing: bool;

  play(struck: Voice, kept: f64, endsRing: bool, frame: f64): void {
    memory.fill(changetype<usize>(this), 0, offsetof<Restrike>());
    this.struck = struck;
    this.frame = frame;
    this.endsRing = endsRing;
    this.surveyStroke();
    this.surveyRing();
    const mayMerge = kept < LEAST_KEPT_GAIN && !endsRing && !struck.isSustained();
    // Of two strikes on one frame the louder is played, whichever came first.
    const margin = this.ringing ? ENERGY_MARGIN : 1;
    const fused =
      mayMerge &&
      this.lastEnergy > 0 &&
      frame - this.lastFrame < framesIn(CONTACT_SECONDS) &&
      this.strokeEnergy <= margin * this.lastEnergy;
    const chokes = struck.parameters.valueAt(Slot.Choke, frame) > 0.5;
    // Starting a gong's swell afresh with every stroke of a roll would never let it speak.
    const joins =
      mayMerge &&
      !chokes &&
      this.ringing &&
      this.swellingEnergy > 0 &&
      this.strokeEnergy <= ENERGY_MARGIN * this.swellingEnergy;
    const serial = struck.serial;
    for (let slot = slotsInUse() - 1; slot >= 0; slot--) {
      const voice = voiceAt(slot);
      if (this.isEarlier(voice) && !fused) this.giveWay(voice, joins ? 1 : kept);
      else if (voice.serial == serial && !fused)
        this.begin(voice, joins, mayMerge ? this.strokeGain(joins) : 1);
    }
    // The bar is one thing: damping or retuning the new strike reaches all that is left of the earlier ones.
    for (let slot = slotsInUse() - 1; slot >= 0; slot--) {
      const voice = voiceAt(slot);
      if (voice.serial == serial && fused) voice.serial = 0;
      else if (voice.serial != 0 && this.isOnKey(voice)) voice.serial = serial;
    }
  }

  private isOnKey(voice: Voice): bool {
    return voice.key == this.struck.key && voice.part == this.struck.part && !voice.isSustained();
  }

  private isEarlier(voice: Voice): bool {
    return voice.serial != 0 && voice.serial != this.struck.serial && this.isOnKey(voice);
  }

  private surveyStroke(): void {
    let weightedRise: f64 = 0;
    for (let slot = slotsInUse() - 1; slot >= 0; slot--) {
      const voice = voiceAt(slot);
      if (voice.serial != this.struck.serial) continue;
      voice.strokeEnergy = energyOf(voice, this.frame);
      this.strokeEnergy += voice.strokeEnergy;
      weightedRise += voice.strokeEnergy * riseFramesOf(voice, this.frame);
    }
    if (this.strokeEnergy > 0) this.riseFrames = weightedRise / this.strokeEnergy;
  }

  private surveyRing(): void {
    let most: f64 = 0;
    for (let slot = slotsInUse() - 1; slot >= 0; slot--) {
      const voice = voiceAt(slot);
      if (!this.isEarlier(voice)) continue;
      voice.renderTo(this.frame);
      if (voice.serial == 0) continue;
      if (voice.begun) this.ringing = true;
      if (voice.mixer.fadingOut) continue;
      const energy = energyOf(voice, this.frame);
      this.otherEnergy += energy;
      if (energy > most) {
        most = energy;
        this.strongest = voice;
      }
      if (voice.mixer.damped) continue;
      const age = this.frame - voice.struckFrame;
      if (voice.struckFrame > this.lastFrame) {
        this.lastFrame = voice.struckFrame;
        this.lastEnergy = 0;
      }
      if (voice.struckFrame == this.lastFrame) this.lastEnergy += voice.strokeEnergy;
      if (!voice.mixer.leaving && age < SWELL_PER_RISE * riseFramesOf(voice, this.frame))
        this.swellingEnergy += voice.strokeEnergy;
    }
    for (let slot = slotsInUse() - 1; slot >= 0; slot--) {
      const voice = voiceAt(slot);
      if (this.isEarlier(voice) && !voice.mixer.fadingOut && this.isOfStrongest(voice))
        this.strongestEnergy += energyOf(voice, this.frame);
    }
    this.otherEnergy = max(0, this.otherEnergy - this.strongestEnergy);
  }

  private isOfStrongest(voice: Voice): bool {
    const strongest = this.strongest;
    return strongest != null && voice.struckFrame == strongest.struckFrame;
  }

  private lagFrames(riseFrames: f64): f64 {
    return max(framesIn(SHORTEST_LAG_SECONDS), LAG_PER_RISE * riseFrames);
  }

  /** The stroke's energy comes out of the weaker strikes first, so a soft roll over a loud ring takes few voices. */
  private giveWay(voice: Voice, kept: f64): void {
    const fade = voice.mixer.ringFade;
    if (voice.attackOnly) fade.hasten(this.lagFrames(ATTACK_LAG_SHARE * (this.frame - voice.struckFrame)));
    if (voice.mixer.leaving || kept == 1) return;
    const taken = ENERGY_MARGIN * this.strokeEnergy;
    const strongest = this.isOfStrongest(voice);
    const energy = strongest ? this.strongestEnergy : this.otherEnergy;
    const left = this.endsRing ? 0 : energy - (strongest ? max(0, taken - this.otherEnergy) : taken);
    const goal = fade.goal * (kept + (1 - kept) * (left > 0 ? sqrt(left / energy) : 0));
    if (goal < LEAST_KEPT_GAIN && !voice.begun) fadeOut(voice);
    else fade.lowerTo(goal < LEAST_KEPT_GAIN ? 0 : goal, this.lagFrames(this.riseFrames));
  }

  /**
   * Strokes in quick succession share out one stroke's power, and one much harder than the last is left its own. A
   * stroke that takes the ring over keeps at least half, and one that lands on a swell at most half.
   */
  private strokeGain(attackOnly: bool): f64 {
    if (!this.ringing || this.strokeEnergy == 0) return 1;
    const span = max(framesIn(LIFT_SECONDS), attackOnly ? SWELL_PER_RISE * this.riseFrames : 0);
    const early = max(0, 1 - (this.frame - this.lastFrame) / span);
    const power = 1 - early * min(1, this.lastEnergy / this.strokeEnergy);
    return sqrt(attackOnly ? min(HALF_POWER, power) : max(HALF_POWER, power));
  }

  private begin(voice: Voice, attackOnly: bool, gain: f64): void {
    voice.layer.gain *= gain;
    if (this.ringing) voice.strikeOver(this.strongest);
    voice.attackOnly = attackOnly;
    if (attackOnly) voice.mixer.ringFade.lowerTo(0, this.lagFrames(ATTACK_LAG_SHARE * this.riseFrames));
  }
}

const current = changetype<Restrike>(reserve(offsetof<Restrike>()));

/** Lets a strike, of which `struck` is any layer, replace the earlier voices of its key. */
export function restrike(struck: Voice, endsRing: bool, frame: f64): void {
  const kept = struck.parameters.valueAt(Slot.Restrike, frame);
  if (struck.key != 0 && kept < 1) current.play(struck, kept, endsRing, frame);
}
