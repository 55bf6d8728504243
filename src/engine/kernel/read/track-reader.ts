import { Slot, SoundFlag, TrackField } from '../../layout';
import { StepValues } from '../control/parameter-set';
import { Playhead, tickAt } from '../control/playhead';
import { PackedSound, TrackGroup } from '../packed-sound';
import { Partials, partialsAt, sparePartials } from '../partials';
import { lerp, splat } from '../simd';
import { state } from '../state';
import { SpectralTransform } from '../transform/spectral-transform';
import { ENVELOPE_READER_BYTES, EnvelopeReader, trendTurns } from './envelope-reader';
import { HOLD_BYTES, Hold } from './hold';
import { PAIRING_BYTES, Pairing } from './morph';
import { splitReading } from './split-reading';
import { TARGET_CHANGE_BYTES, TargetChange } from './target-change';
import { readProfile } from './track-profile';

const ENVELOPES_AT: usize = 32;
const PAIRING_AT: usize = ENVELOPES_AT + ENVELOPE_READER_BYTES;
const TARGET_ENVELOPES_AT: usize = PAIRING_AT + PAIRING_BYTES;
const CHANGE_AT: usize = TARGET_ENVELOPES_AT + ENVELOPE_READER_BYTES;
const HOLD_AT: usize = CHANGE_AT + TARGET_CHANGE_BYTES;
export const TRACK_READER_BYTES: usize = HOLD_AT + HOLD_BYTES;

/** Reads a voice's partials from its sound, blended with those of the target during a morph. */
@unmanaged
export class TrackReader {
  sound: PackedSound;
  /** The morph target, while it is `paired`. */
  private target: PackedSound;
  values: StepValues;
  playhead: Playhead;
  transform: SpectralTransform;
  /** Whether the envelopes are read as a trend and a modulation. Once set, it stays for the rest of the voice. */
  split: bool;
  /** Whether the pairing with a morph target is in use. */
  paired: bool;
  /** Whether a target has been heard in this voice. Until then, nothing of a morph is looked at. */
  morphed: bool;

  @inline get change(): TargetChange {
    return changetype<TargetChange>(changetype<usize>(this) + CHANGE_AT);
  }

  @inline get hold(): Hold {
    return changetype<Hold>(changetype<usize>(this) + HOLD_AT);
  }

  start(sound: PackedSound, values: StepValues, playhead: Playhead, transform: SpectralTransform): void {
    this.sound = sound;
    this.values = values;
    this.playhead = playhead;
    this.transform = transform;
    this.split = this.paired = this.morphed = false;
    this.pairing.usedGroups = 0;
    this.change.clear();
  }

  open(group: i32): void {
    const tick = i32x4.splat(tickAt(this.playhead.position));
    this.envelopes.openEnvelope(group, this.sound, this.sound.group(group), tick);
    if (this.split) this.openTrend(group);
  }

  /** Opens a group's trend, and returns its phase. Split reading takes that phase out of the envelopes. */
  openTrend(group: i32): v128 {
    const ticks = this.ticks(group, this.playhead.position);
    this.envelopes.openTrend(group, this.sound, this.sound.group(group), ticks);
    return trendTurns(this.envelopes.trend(group));
  }

  /** Returns the number of groups that the two sounds need together. */
  pairWith(target: PackedSound): i32 {
    const pairing = this.pairing;
    const tick = i32x4.splat(tickAt(this.playhead.position));
    pairing.match(this.sound, target);
    for (let group = 0; group < pairing.groupCount; group++) {
      this.targetEnvelopes.openEnvelope(group, target, pairing.group(group), tick);
      this.targetEnvelopes.openTrend(group, target, pairing.group(group), tick);
    }
    this.target = target;
    this.paired = this.morphed = true;
    this.hold.target.clear();
    return pairing.groupCount;
  }

  /** Copies the partials at the playhead, for a change of target to start from. The voice must be split. */
  keepForChange(): void {
    const groups = this.groupsAlive;
    this.readSplit(groups, false, true);
    this.change.groupCount = groups;
    this.morphed = true;
  }

  get changing(): bool {
    return this.morphed && this.change.weight > 0;
  }

  /** Groups up to the last that may still sound. */
  get groupsAlive(): i32 {
    const groups = this.morphing
      ? this.pairing.groupCount
      : this.sound.groupsAliveAt(tickAt(this.playhead.earliest(this.transform.delaySeconds)));
    return this.changing ? max(groups, this.change.groupCount) : groups;
  }

  /** Whether the recorded modulation is no longer read at all. */
  get heldStill(): bool {
    return this.hold.weight == 1 && !this.anyHas(SoundFlag.Vibrato);
  }

  /** How fast the noise within each track moves, as a multiple of its recorded speed. */
  get noiseSpeed(): f64 {
    return this.playhead.modulationSpeed(this.values) * (1 - this.hold.weight);
  }

  /** The work of reading a group, as a multiple of plain reading. */
  get cost(): i32 {
    return this.morphing ? 4 : this.split ? 2 : 1;
  }

  /** Where a group's track numbers, mask and pan are found. */
  trackFields(group: i32): TrackGroup {
    return this.morphed && group < this.pairing.usedGroups
      ? this.pairing.group(group)
      : this.sound.group(group);
  }

  meanHz(group: i32): v128 {
    const tracks = this.sound.group(group);
    const hz = tracks.field(TrackField.MeanHz);
    if (!this.isPaired(group)) return hz;
    const targetHz = this.pairing.group(group).field(TrackField.MeanHz);
    return this.pairing.glideHz(group, tracks, hz, targetHz, this.values.lanes(Slot.Morph));
  }

  inPhaseSeconds(group: i32): v128 {
    const own = this.sound.group(group).field(TrackField.InPhaseSeconds);
    if (!this.isPaired(group)) return own;
    return lerp(
      own,
      this.pairing.group(group).field(TrackField.InPhaseSeconds),
      this.values.lanes(Slot.Morph),
    );
  }

  /** Begins a step, once the playhead has moved to its end. */
  advance(frames: i32): void {
    const playhead = this.playhead;
    const distance = (playhead.forwardSpeed * this.values.at(Slot.BeatRate) * frames) / state.sampleRate;
    this.hold.advance(playhead.isFrozen(this.values), playhead.position, frames, distance);
  }

  /** Fills the workspace with the partials at the playhead, and with their noise shares if asked. */
  read(groups: i32, withNoise: bool): void {
    if (!this.split) return this.readWhole(groups, withNoise);
    const hold = this.hold;
    const restored = hold.restore(groups);
    if (!restored) {
      // What is kept of a frozen voice must serve for any later step.
      this.readSplit(groups, withNoise || this.heldStill, false);
      if (this.heldStill) hold.keep(groups);
    }
    if (hold.weight == 0) return;
    const pairs = this.morphing ? min(groups, this.pairing.groupCount) : 0;
    hold.aimBeats(!restored);
    hold.addBeats(groups, pairs, this.values.at(Slot.Morph), this.changing ? this.change.weight : 0);
  }

  @inline private get envelopes(): EnvelopeReader {
    return changetype<EnvelopeReader>(changetype<usize>(this) + ENVELOPES_AT);
  }

  @inline private get pairing(): Pairing {
    return changetype<Pairing>(changetype<usize>(this) + PAIRING_AT);
  }

  @inline private get targetEnvelopes(): EnvelopeReader {
    return changetype<EnvelopeReader>(changetype<usize>(this) + TARGET_ENVELOPES_AT);
  }

  private get morphing(): bool {
    return this.paired && this.values.at(Slot.Morph) > 0;
  }

  /** Whether the sound or the target that it is morphing to has a flag. */
  anyHas(flag: SoundFlag): bool {
    return this.sound.has(flag) || (this.morphing && this.target.has(flag));
  }

  private isPaired(group: i32): bool {
    return this.paired && group < this.pairing.groupCount;
  }

  @inline private ticks(group: i32, position: f64): v128 {
    if (this.transform.delaySeconds == 0) return i32x4.splat(tickAt(position));
    return this.playhead.delayedTicks(position, this.transform.delayOf(this.meanHz(group)));
  }

  private readWhole(groups: i32, withNoise: bool): void {
    const sound = this.sound;
    const position = this.playhead.position;
    const delayed = this.transform.delaySeconds > 0;
    const stereo = sound.stereo;
    const tick = i32x4.splat(tickAt(position));
    const roomCut = f32(1 - this.values.at(Slot.Room));
    for (let group = 0; group < groups; group++) {
      const ticks = delayed ? this.ticks(group, position) : tick;
      this.envelopes.read(group, sound.group(group), ticks, stereo, partialsAt(group));
      if (withNoise || roomCut > 0) readProfile(sound, sound.group(group), ticks, roomCut, partialsAt(group));
    }
  }

  private readSplit(groups: i32, withNoise: bool, keeping: bool): void {
    const playhead = this.playhead;
    const pairing = this.pairing;
    const hold = this.hold;
    const morphing = this.morphing;
    const changing = keeping || this.changing;
    const other = sparePartials();
    splitReading.prepare(this.values, playhead, hold.weight, withNoise);
    for (let group = 0; group < groups; group++) {
      const tracks = this.sound.group(group);
      const ticks = this.ticks(group, playhead.position);
      const beatTicks = this.ticks(group, playhead.beatPosition);
      splitReading.read(
        this.sound,
        tracks,
        this.envelopes,
        hold.own,
        group,
        ticks,
        beatTicks,
        partialsAt(group),
      );
      const blends = morphing && group < pairing.groupCount;
      if (!blends && !changing) continue;
      const partials = partialsAt(group);
      const share = this.values.lanes(Slot.Morph);
      if (blends) {
        splitReading.read(
          this.target,
          pairing.group(group),
          this.targetEnvelopes,
          hold.target,
          group,
          ticks,
          beatTicks,
          other,
        );
        pairing.blendFrequencies(group, tracks, partials, other, share);
        if (withNoise) pairing.blendNoise(partials, other, share);
      } else memory.copy(changetype<usize>(other), changetype<usize>(partials), offsetof<Partials>());
      if (changing) {
        partials.carrierHz = v128.and(partials.carrierHz, this.lanesWithTracks(group, blends));
        if (keeping && hold.weight > 0) (blends ? hold.target : hold.own).addTo(group, other, splat(1));
        this.change.apply(group, partials, other);
        if (keeping) this.change.keep(group, partials, other);
      }
      partials.moveToward(other, share);
    }
  }

  private lanesWithTracks(group: i32, withTarget: bool): v128 {
    const own = f32x4.gt(this.sound.group(group).field(TrackField.MeanHz), splat(0));
    if (!withTarget) return own;
    return v128.or(own, f32x4.gt(this.pairing.group(group).field(TrackField.MeanHz), splat(0)));
  }
}
