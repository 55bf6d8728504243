import { MAX_GROUPS, TrackField } from '../../layout';
import { PackedSound, TRACK_GROUP_BYTES, TrackGroup } from '../packed-sound';
import { Partials } from '../partials';
import { Vector, add, bitselect, lerp, magnitude, mul, splat, sub } from '../simd';
import { reserve } from '../state';

export const PAIRING_BYTES: usize = 16 + MAX_GROUPS * TRACK_GROUP_BYTES;

/** A difference of 40 dB between two partials counts as much against their pairing as an octave. */
const OCTAVES_PER_DB: f32 = 1.0 / 40;
const TAKEN: f32 = 1e9;
/**
 * Scratch memory for `match`: each target track's interval from its fundamental, and the voice's own lanes in order
 * of strength.
 */
const INTERVALS = reserve(16 * MAX_GROUPS);
const BY_STRENGTH = reserve(16 * MAX_GROUPS);

function fieldOf(sound: PackedSound, lane: i32, field: TrackField): usize {
  return sound.group(lane >> 2).laneAt(field, lane & 3);
}

function intervalsOf(sound: PackedSound, hz: v128): v128 {
  return sub(Vector.octaves(hz), splat(Mathf.log2(f32(sound.pitchHz))));
}

/** The target's unpaired lane that is nearest to a partial in interval and level. */
function nearestLane(target: PackedSound, interval: v128, levelDb: v128): i32 {
  let bestCost = splat(Infinity);
  let bestLane = i32x4.splat(0);
  for (let group = 0; group < target.groupCount; group++) {
    const apartDb = magnitude(sub(target.group(group).field(TrackField.LevelDb), levelDb));
    const cost = add(
      magnitude(sub(v128.load(INTERVALS + 16 * group), interval)),
      mul(apartDb, splat(OCTAVES_PER_DB)),
    );
    const better = f32x4.lt(cost, bestCost);
    bestCost = bitselect(better, cost, bestCost);
    bestLane = bitselect(better, i32x4.add(i32x4.splat(4 * group), i32x4(0, 1, 2, 3)), bestLane);
  }
  let lane = 0;
  let lowest: f32 = Infinity;
  for (let turn = 0; turn < 4; turn++) {
    if (f32x4.extract_lane(bestCost, 0) < lowest) {
      lowest = f32x4.extract_lane(bestCost, 0);
      lane = i32x4.extract_lane(bestLane, 0);
    }
    bestCost = v128.shuffle<f32>(bestCost, bestCost, 1, 2, 3, 0);
    bestLane = v128.shuffle<i32>(bestLane, bestLane, 1, 2, 3, 0);
  }
  return lane;
}

/** The target's tracks, rearranged so that each shares a lane with its partner in the source. */
@unmanaged
export class Pairing {
  groupCount: i32;
  /** The target's fundamental over the source's. */
  pitchRatio: f32;
  /** The groups that any of the voice's targets has used. A lane that loses its track keeps its number, mask and pan, to fade with. */
  usedGroups: i32;

  @inline group(index: i32): TrackGroup {
    return changetype<TrackGroup>(changetype<usize>(this) + 16 + TRACK_GROUP_BYTES * index);
  }

  /** The strongest partials choose first, by their interval from the fundamental and their level. */
  match(source: PackedSound, target: PackedSound): void {
    this.groupCount = max(source.groupCount, target.groupCount);
    this.pitchRatio = f32(target.pitchHz / source.pitchHz);
    for (let group = 0; group < this.groupCount; group++) {
      memory.copy(
        changetype<usize>(this.group(group)),
        changetype<usize>(target.group(MAX_GROUPS)),
        group < this.usedGroups ? 16 * TrackField.Index : TRACK_GROUP_BYTES,
      );
      const hz = target.group(group).field(TrackField.MeanHz);
      v128.store(
        INTERVALS + 16 * group,
        bitselect(f32x4.gt(hz, splat(0)), intervalsOf(target, hz), splat(TAKEN)),
      );
    }
    for (let lane = 0; lane < source.trackCount; lane++) {
      store<i32>(BY_STRENGTH + 4 * load<i32>(fieldOf(source, lane, TrackField.Index)), lane);
    }
    for (let index = 0; index < source.trackCount; index++) {
      const lane = load<i32>(BY_STRENGTH + 4 * index);
      if (index < target.trackCount) {
        const interval = intervalsOf(source, v128.load32_splat(fieldOf(source, lane, TrackField.MeanHz)));
        const levelDb = v128.load32_splat(fieldOf(source, lane, TrackField.LevelDb));
        const partner = nearestLane(target, interval, levelDb);
        store<f32>(INTERVALS + 4 * partner, TAKEN);
        this.copy(lane, target, partner, TrackField.FirstKnot);
      }
      // A pair keeps the number, mask and pan of the voice's own track.
      this.copy(lane, source, lane, TrackField.Index);
    }
    this.addUnpaired(target, source.trackCount);
    this.usedGroups = max(this.usedGroups, this.groupCount);
  }

  /** Frequencies glide by equal ratios. A partial without a partner keeps its interval from the fundamental. */
  glideHz(group: i32, source: TrackGroup, fromHz: v128, toHz: v128, share: v128): v128 {
    const ratio = splat(this.pitchRatio);
    const from = bitselect(
      f32x4.gt(source.field(TrackField.MeanHz), splat(0)),
      fromHz,
      f32x4.div(toHz, ratio),
    );
    const to = bitselect(
      f32x4.gt(this.group(group).field(TrackField.MeanHz), splat(0)),
      toHz,
      mul(fromHz, ratio),
    );
    return Vector.exp2(lerp(Vector.octaves(from), Vector.octaves(to), share));
  }

  blendFrequencies(group: i32, source: TrackGroup, partials: Partials, other: Partials, share: v128): void {
    partials.carrierHz = this.glideHz(group, source, partials.carrierHz, other.carrierHz, share);
    partials.offsetHz = lerp(partials.offsetHz, other.offsetHz, share);
  }

  /** Each side's noise counts by the power that it has in the blend. */
  blendNoise(partials: Partials, other: Partials, share: v128): void {
    const ownShare = sub(splat(1), share);
    const own = mul(mul(ownShare, ownShare), add(partials.leftPower, partials.rightPower));
    const target = mul(mul(share, share), add(other.leftPower, other.rightPower));
    const weight = f32x4.div(target, add(add(own, target), splat(1e-30)));
    partials.noiseShare = lerp(partials.noiseShare, other.noiseShare, weight);
    partials.bandHz = lerp(partials.bandHz, other.bandHz, weight);
  }

  private addUnpaired(target: PackedSound, lane: i32): void {
    for (let spare = 0; spare < target.trackCount && lane < target.trackCount; spare++) {
      if (load<f32>(INTERVALS + 4 * spare) == TAKEN) continue;
      this.copy(lane, target, spare, TrackField.FirstKnot);
      store<i32>(this.group(lane >> 2).laneAt(TrackField.Index, lane & 3), lane);
      lane++;
    }
  }

  /** Copies one lane's fields, from `firstField` on. */
  private copy(lane: i32, sound: PackedSound, soundLane: i32, firstField: TrackField): void {
    const group = this.group(lane >> 2);
    for (let field = firstField; field < TrackField.Count; field++) {
      store<i32>(group.laneAt(field, lane & 3), load<i32>(fieldOf(sound, soundLane, field)));
    }
  }
}
