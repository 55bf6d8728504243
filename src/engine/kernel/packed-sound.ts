import { ENERGY_CELLS, SOUNDS_AT, SoundField, SoundFlag, TrackField } from '../layout';
import { clamp } from './state';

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

  /** How long its partials take to swell. */
  get riseSeconds(): f64 {
    return reinterpret<f32>(this.word(SoundField.RiseSeconds));
  }

  /** How far above the fundamental its energy lies. */
  get upperOctaves(): f64 {
    return reinterpret<f32>(this.word(SoundField.UpperOctaves));
  }

  get stereo(): bool {
    return this.word(SoundField.Channels) == 2;
  }

  get noisy(): bool {
    return this.word(SoundField.NoiseAt) != 0;
  }

  has(flag: SoundFlag): bool {
    return (this.word(SoundField.Flags) & flag) != 0;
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

  /** Lanes count through all the groups. */
  laneValue(field: TrackField, lane: i32): f32 {
    return load<f32>(this.group(lane >> 2).laneAt(field, lane & 3));
  }

  /** Tracks count from 0, the strongest. */
  laneOfTrack(track: i32): i32 {
    let lane = 0;
    while (lane < this.trackCount && reinterpret<i32>(this.laneValue(TrackField.Index, lane)) != track)
      lane++;
    return lane;
  }

  /** The energy of the tracks from a position to the end. */
  energyFrom(position: f64): f64 {
    const cells = ENERGY_CELLS * sqrt(clamp(position, 0, 1));
    const cell = min(ENERGY_CELLS - 1, i32(cells));
    const at = changetype<usize>(this) + this.word(SoundField.EnergiesAt) + 4 * cell;
    return load<f32>(at) + (cells - cell) * (load<f32>(at, 4) - load<f32>(at));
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
