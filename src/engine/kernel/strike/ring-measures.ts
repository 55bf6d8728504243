// Estimates of a voice's future, by which a restrike decides.

import { Slot } from '../../layout';
import { STRIKE_SECONDS } from '../control/playhead';
import { framesIn } from '../state';
import { SOFTEST_DB_PER_OCTAVE } from '../transform/spectral-transform';
import { Voice } from '../voice';

/** The knock of the mallet is left out, or a soft stroke on a saron would outweigh the ring of a loud one. */
const KNOCK_SECONDS: f64 = 0.05;
/** Of a very short sound, no more than this share counts as its knock. */
const LONGEST_KNOCK_SHARE: f64 = 0.1;

/** The energy that a voice has still to give, at the gain to which it is settling. */
export function energyOf(voice: Voice, frame: f64): f64 {
  const sound = voice.sound;
  const backward = voice.parameters.valueAt(Slot.Reverse, frame) > 0.5;
  let position = voice.begun ? voice.playhead.position : voice.parameters.valueAt(Slot.Position, frame);
  if (backward && !voice.begun && position == 0) position = 1;
  const knock = min(LONGEST_KNOCK_SHARE, KNOCK_SECONDS / sound.seconds);
  const ahead = sound.energyFrom(max(knock, position));
  const energy = backward ? sound.energyFrom(knock) - ahead : ahead;
  const dullnessDb = SOFTEST_DB_PER_OCTAVE * (1 - voice.mixer.velocity) * sound.upperOctaves;
  const gain = voice.mixer.velocity * voice.layer.gain * voice.mixer.damping * voice.mixer.ringFade.goal;
  return energy * gain * gain * Math.pow(10, dullnessDb / 10);
}

/** How long a voice swells from its start. Played backward it never stops swelling, and that counts as not at all. */
export function riseFramesOf(voice: Voice, frame: f64): f64 {
  const parameters = voice.parameters;
  if (parameters.valueAt(Slot.Reverse, frame) > 0.5) return 0;
  const from = parameters.valueAt(Slot.Position, frame) * voice.sound.seconds;
  const to = voice.sound.riseSeconds;
  const decaying = max(0, to - max(from, STRIKE_SECONDS));
  const seconds = max(0, to - from) + decaying * (parameters.valueAt(Slot.Decay, frame) - 1);
  const stretched = to > from ? min(1, max(0, to - parameters.valueAt(Slot.Attack, frame)) / (to - from)) : 0;
  return framesIn(seconds * (1 + stretched * (parameters.valueAt(Slot.Stretch, frame) - 1)));
}
