import { SOUNDS_AT, SoundField, TrackField } from '../layout';

export const TRACK_GROUP_BYTES: usize = 16 * TrackField.Count;

/** The constant fields of four tracks. */
@unmanaged
export class TrackGroup {
  @inline field(field: TrackField): v128 {
    return v128.load(changetype<usize>(this) + 16 * field);
  }

  @inline laneAt(field: TrackField, lane: i32): usize {
    return changetype<usize>(this) + 16 * field + 4 * lane;
  }
}

/** A packed sound, as the control side wrote it. Its tracks are in order of their ends, the last to die first. */
@unmanaged
export class PackedSound {
  static byId(id: i32): PackedSound {
    return changetype<PackedSound>(atomic.load<u32>(SOUNDS_AT + 4 * id));
  }

  @inline word(field: SoundField): i32 {
    return load<i32>(changetype<usize>(this) + 4 * field);
  }

  get seconds(): f64 {
    return reinterpret<f32>(this.word(SoundField.Seconds));
  }

  get pitchHz(): f64 {
    return reinterpret<f32>(this.word(SoundField.PitchHz));
  }

  get stereo(): bool {
    return this.word(SoundField.Channels) == 2;
  }

  get noisy(): bool {
    return this.word(SoundField.NoiseAt) != 0;
  }

  get trackCount(): i32 {
    return this.word(SoundField.Tracks);
  }

  get groupCount(): i32 {
    return (this.trackCount + 3) >> 2;
  }

  /** Any index past the last group gives a silent one. */
  @inline group(index: i32): TrackGroup {
    const first = changetype<usize>(this) + 4 * SoundField.Count;
    return changetype<TrackGroup>(first + TRACK_GROUP_BYTES * min(index, this.groupCount));
  }

  /** How many groups have not ended by a tick. */
  groupsAliveAt(tick: i32): i32 {
    let count = this.groupCount;
    while (count > 0 && load<i32>(this.group(count - 1).laneAt(TrackField.EndTick, 0)) <= tick) count--;
    return count;
  }

  /** The longest step, in frames, that follows the envelopes closely at a position. */
  stepAt(position: f64): i32 {
    const count = this.word(SoundField.StepCount);
    const cell = max(0, min(count - 1, i32(position * count)));
    return load<u8>(changetype<usize>(this) + this.word(SoundField.StepsAt) + cell);
  }
}
