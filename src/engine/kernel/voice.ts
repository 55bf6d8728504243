import { Slot } from '../layout';
import { CONTROLS_BYTES, Controls, Values } from './control/parameter-set';
import { Fader } from './mix/voice-mixer';
import { NOISE_BYTES, Noise } from './synth/noise-generator';
import { step } from './synth/oscillators';
import { Part } from './control/part';
import { Playhead, STRIKE_SECONDS } from './control/playhead';
import { all, largestLane, most } from './simd';
import { Sound } from './packed-sound';
import { framesIn, state } from './state';
import { stepLength } from './control/step-length';
import { thrift } from './control/detail-budget';
import { Tone } from './transform/spectral-transform';
import { TRACKS_BYTES, Tracks } from './voice-tracks';

const SMALL_BYTES: usize = 128;
const VALUES_BYTES: usize = 16 * Slot.Count;
export const VOICE_BYTES: usize =
  3 * SMALL_BYTES + VALUES_BYTES + CONTROLS_BYTES + TRACKS_BYTES + 2 * NOISE_BYTES;

/** One ringing strike. */
@unmanaged
export class Voice {
  /** 0 while the slot is free. */
  serial: i32;
  part: Part;
  soundId: i32;
  /** The morph target, or 0. */
  targetId: i32;
  /** When it was struck, which may lie between two frames, and how far it has been rendered. */
  struckFrame: f64;
  frame: f64;
  begun: bool;
  valuesStale: bool;
  stereo: bool;
  /** Groups worked on and oscillators heard in its last step. */
  groups: i32;
  oscillators: i32;
  playhead: Playhead;
  tone: Tone;
  fader: Fader;
  values: Values;
  controls: Controls;
  tracks: Tracks;
  noise: Noise;
  targetNoise: Noise;

  furnish(room: usize): void {
    this.playhead = changetype<Playhead>(room);
    this.tone = changetype<Tone>((room += SMALL_BYTES));
    this.fader = changetype<Fader>((room += SMALL_BYTES));
    this.values = changetype<Values>((room += SMALL_BYTES));
    this.controls = changetype<Controls>((room += VALUES_BYTES));
    this.tracks = changetype<Tracks>((room += CONTROLS_BYTES));
    this.noise = changetype<Noise>((room += TRACKS_BYTES));
    this.targetNoise = changetype<Noise>(room + NOISE_BYTES);
  }

  prepare(serial: i32, part: Part, soundId: i32, velocity: f64, struckFrame: f64, frame: f64): void {
    this.serial = serial;
    this.part = part;
    this.soundId = soundId;
    this.targetId = part.targetId;
    this.struckFrame = struckFrame;
    this.frame = frame;
    this.begun = false;
    this.groups = Sound.numbered(soundId).groupCount;
    this.oscillators = 0;
    this.controls.inherit(part.controls);
    this.fader.start(velocity);
  }

  setTarget(id: i32): void {
    if (id == this.targetId) return;
    this.targetId = id;
    if (!this.begun) return;
    if (this.tracks.source.paired && this.values.at(Slot.Morph) > 0) this.playhead.blur();
    this.tracks.source.paired = false;
    this.valuesStale = true;
  }

  /** Adds the voice to the buses up to a frame of the block in hand. Frees the slot when it has ended. */
  renderTo(endFrame: f64): void {
    if (this.frame >= endFrame) return;
    this.controls.follow(this.part.controls);
    if (!this.begun) this.begin();
    while (this.frame < endFrame && this.serial != 0) {
      this.renderStep(min(i32(endFrame - this.frame), stepLength(this)));
    }
  }

  get sound(): Sound {
    return Sound.numbered(this.soundId);
  }

  get morph(): f64 {
    return this.targetId ? this.values.at(Slot.Morph) : 0;
  }

  get fresh(): bool {
    return this.frame - this.struckFrame < framesIn(STRIKE_SECONDS);
  }

  private get output(): i32 {
    return i32(this.controls.glide(Slot.Output).to) - 1;
  }

  private begin(): void {
    const leadFrames = max(0, this.frame - this.struckFrame);
    this.begun = true;
    this.stereo = false;
    this.controls.begin(this.frame);
    this.readValues(this.frame);
    this.playhead.start(this.values, leadFrames);
    this.tracks.start(this.sound, this.values, this.playhead, this.tone);
    this.noise.start(this.sound, this.serial);
    this.targetNoise.stop();
    this.fader.settle(this.values, this.output);
    this.arrange();
    this.tracks.alignPhases(leadFrames / state.sampleRate);
    this.queue(0, this.tone.ratio);
  }

  private renderStep(frames: i32): void {
    const endFrame = this.frame + frames;
    const startRatio = this.tone.ratio;
    const scrub = this.controls.glide(Slot.Position);
    if (this.controls.scrubbed) {
      scrub.from = this.playhead.position;
      this.playhead.scrubbing = true;
      this.controls.scrubbed = false;
    }
    if (this.valuesStale || this.frame < this.controls.settledFrame) {
      this.readValues(endFrame);
      this.arrange();
      // Any change may move a partial within the filter's band, and so in time.
      if (this.tone.delaySeconds > 0) this.playhead.blur();
    }
    this.playhead.advance(this.values, scrub, frames, endFrame, this.tracks.source.apart);
    this.fader.advance(this.values, this.output, frames);
    this.queue(frames, (startRatio + this.tone.ratio) / 2);
    this.fader.finish(this.values, i32(this.frame - state.blockFrame));
    this.oscillators = step.heard;
    this.frame = endFrame;
    if (this.fader.silenced || (this.oscillators == 0 && this.playhead.hasEnded(this.tone.delaySeconds)))
      this.serial = 0;
  }

  /** In a morph, length and fundamental go from the one sound's to the other's by equal ratios. */
  private readValues(frame: f64): void {
    this.valuesStale = false;
    this.values.read(this.controls, frame);
    const sound = this.sound;
    const morph = this.morph;
    const target = morph > 0 ? Sound.numbered(this.targetId) : sound;
    this.playhead.seconds = sound.seconds * Math.pow(target.seconds / sound.seconds, morph);
    this.tone.tune(
      this.values,
      sound.pitchHz * Math.pow(target.pitchHz / sound.pitchHz, morph),
      this.fader.velocity,
    );
    if (sound.stereo || target.stereo || this.values.at(Slot.Spread) > 0) this.stereo = true;
  }

  /** Sets up the costlier ways of reading when the values first call for them. */
  private arrange(): void {
    const values = this.values;
    const tracks = this.tracks;
    const beats = values.at(Slot.BeatRate) != 1 || values.at(Slot.BeatDepth) != 1;
    const holds = values.at(Slot.Freeze) + values.at(Slot.Reverse) + values.at(Slot.Smooth) > 0;
    if (beats || holds || values.at(Slot.Decay) != 1 || this.playhead.scrubbing) tracks.takeApart();
    if (this.morph > 0 && !tracks.source.paired) {
      tracks.pairWith(Sound.numbered(this.targetId));
      this.targetNoise.start(Sound.numbered(this.targetId), ~this.serial);
    }
  }

  private queue(frames: i32, ratio: f64): void {
    const tracks = this.tracks;
    tracks.readTrim(this.controls, this.frame, this.frame + frames);
    step.frames = frames;
    step.stereo = this.stereo;
    step.ratio = ratio;
    step.power = all(0);
    step.heard = 0;
    const gain = f64(largestLane(most(step.fromMatrix, step.toMatrix)));
    step.faintest = f32(thrift.faintest / max(1e-3, gain));
    this.groups = tracks.play();
    if (this.sound.noisy) this.queueNoise(this.noise, 1 - this.morph);
    if (tracks.source.paired) this.queueNoise(this.targetNoise, this.morph);
  }

  private queueNoise(noise: Noise, share: f64): void {
    const gain = this.values.at(Slot.Noise) * (1 - this.values.at(Slot.Mask)) * this.tracks.trim.unsoloed;
    const sparing = !this.fresh && thrift.spares(this.serial, this.frame);
    this.groups += noise.play(this.playhead, this.tone, gain * sqrt(share), sparing);
  }
}
