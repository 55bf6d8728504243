import { SOUND_TICKS, Slot } from '../../layout';
import { StepValues } from '../control/parameter-set';
import { Playhead, STRIKE_SECONDS } from '../control/playhead';
import { PackedSound, TrackGroup } from '../packed-sound';
import { Partials } from '../partials';
import { mul, splat } from '../simd';
import { clamp, reserve } from '../state';
import { EnvelopeReader, ModulationSettings, trendLevel } from './envelope-reader';
import { HeldBeats } from './held-beats';
import { readProfile } from './track-profile';

/** The factor that `smooth` and `beat-depth` put on the modulation. */
export function modulationDepth(values: StepValues): f64 {
  return (1 - values.at(Slot.Smooth)) * values.at(Slot.BeatDepth);
}

/** How a split voice reads each group in this step, of its own sound and of its target alike. */
@unmanaged
class SplitReading extends ModulationSettings {
  private beatPosition: f64;
  private held: bool;
  private heldDepth: f32;
  private roomCut: f32;
  private withNoise: bool;

  /** `heldWeight` is how far held beats have taken the place of the recorded modulation. */
  prepare(values: StepValues, playhead: Playhead, heldWeight: f64, withNoise: bool): void {
    // The beat controls leave the strike alone, and fade in over the same length of time after it.
    const amount = clamp(playhead.elapsedSeconds / STRIKE_SECONDS - 1, 0, 1);
    const depth = modulationDepth(values);
    this.depth = f32((1 + amount * (depth - 1)) * (1 - heldWeight));
    this.vibratoDepth = f32(1 - amount * values.at(Slot.Smooth));
    this.steadyTick = f32(playhead.steadyPosition * SOUND_TICKS);
    this.ticksPerSecond = f32(playhead.forwardSpeed * SOUND_TICKS);
    this.mirror = f32(1 - (playhead.easedDirection * playhead.baseSpeed) / playhead.forwardSpeed);
    this.beatPosition = playhead.beatPosition;
    this.held = heldWeight > 0;
    this.heldDepth = f32(heldWeight * depth);
    this.roomCut = f32(1 - values.at(Slot.Room));
    this.withNoise = withNoise;
  }

  /** Held beats are only tuned here, and added later. */
  read(
    sound: PackedSound,
    tracks: TrackGroup,
    envelopes: EnvelopeReader,
    beats: HeldBeats,
    group: i32,
    ticks: v128,
    beatTicks: v128,
    out: Partials,
  ): void {
    envelopes.readSplit(group, tracks, ticks, beatTicks, this, out);
    const gain =
      this.withNoise || this.roomCut > 0 ? readProfile(sound, tracks, ticks, this.roomCut, out) : splat(1);
    if (!this.held) return;
    const level = mul(mul(trendLevel(envelopes.trend(group)), gain), splat(this.heldDepth));
    beats.tune(group, sound, tracks, ticks, this.beatPosition, level, out);
  }
}

export const splitReading = changetype<SplitReading>(reserve(offsetof<SplitReading>()));
