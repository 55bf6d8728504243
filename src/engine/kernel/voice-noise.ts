import { Slot } from '../layout';
import { NOISE_BYTES, NoiseGenerator, noiseStep } from './synth/noise-generator';
import { step } from './synth/oscillators';
import { TARGET_NOISES_BYTES, TargetNoises } from './synth/target-noise';
import { VoiceTracks } from './voice-tracks';

export const VOICE_NOISE_BYTES: usize = NOISE_BYTES + TARGET_NOISES_BYTES;

/** The noise parts of one voice: its sound's, and those of its morph targets. */
@unmanaged
export class VoiceNoise {
  @inline get own(): NoiseGenerator {
    return changetype<NoiseGenerator>(changetype<usize>(this));
  }

  @inline get targets(): TargetNoises {
    return changetype<TargetNoises>(changetype<usize>(this) + NOISE_BYTES);
  }

  /** Plays the step that `tracks` have just played. Returns its cost in groups, for the detail budget. */
  play(tracks: VoiceTracks, targetId: i32, seed: i32, skipsMasked: bool): i32 {
    const reader = tracks.reader;
    const values = reader.values;
    const playhead = reader.playhead;
    const transform = reader.transform;
    const gain = values.at(Slot.Noise) * (1 - values.at(Slot.Mask)) * tracks.trackMixer.unsoloed;
    const variation = tracks.variation.noiseGain;
    noiseStep.room = f32(values.at(Slot.Room));
    noiseStep.skipsMasked = skipsMasked;
    noiseStep.skipsSilent = reader.heldStill && transform.delaySeconds == 0;
    if (!reader.morphed) return this.own.play(playhead, transform, gain * variation);

    const targets = this.targets;
    const morph = values.at(Slot.Morph);
    targets.advance(
      reader.paired ? targetId : 0,
      ~seed,
      step.frames / reader.change.frames,
      !reader.changing,
    );
    let groups = this.own.play(playhead, transform, gain * sqrt(1 - morph * targets.share) * variation);
    for (let index = 0; index < 2; index++) {
      const noise = targets.at(index);
      if (noise.soundId != 0)
        groups += noise.generator.play(playhead, transform, gain * sqrt(morph * noise.share) * variation);
    }
    return groups;
  }
}
