import { MAX_GROUPS, Slot } from '../layout';
import { Controls, Values } from './control/parameter-set';
import { OSCILLATORS_BYTES, oscillatorsAt, playPartials, step } from './synth/oscillators';
import { partialsAt } from './partials';
import { Playhead } from './control/playhead';
import { Vector, add, all, div, most, mul, sub } from './simd';
import { Sound } from './packed-sound';
import { SOURCE_BYTES, Source } from './read/track-reader';
import { Tone } from './transform/spectral-transform';
import { TRIM_BYTES, Trim } from './transform/track-mixer';
import { Twin } from './transform/ombak-modulator';

const TWIN_AT: usize = 32;
const TRIM_AT: usize = 48;
const BANK_AT: usize = TRIM_AT + TRIM_BYTES;
const SOURCE_AT: usize = BANK_AT + MAX_GROUPS * OSCILLATORS_BYTES;
export const TRACKS_BYTES: usize = SOURCE_AT + SOURCE_BYTES;

/** No track is in phase with its neighbours for longer than this. */
const IN_PHASE_SECONDS: f64 = 0.1;

/** The tracks of one voice, from their source through the transformations to the oscillators. */
@unmanaged
export class Tracks {
  /** Groups whose cursors and oscillators are set up, and those up to the last that was audible. */
  opened: i32;
  audible: i32;
  trimStale: bool;

  @inline get twin(): Twin {
    return changetype<Twin>(changetype<usize>(this) + TWIN_AT);
  }

  @inline get trim(): Trim {
    return changetype<Trim>(changetype<usize>(this) + TRIM_AT);
  }

  @inline get source(): Source {
    return changetype<Source>(changetype<usize>(this) + SOURCE_AT);
  }

  @inline private get bank(): usize {
    return changetype<usize>(this) + BANK_AT;
  }

  start(sound: Sound, values: Values, playhead: Playhead, tone: Tone): void {
    memory.fill(changetype<usize>(this), 0, TRIM_AT);
    this.source.start(sound, values, playhead, tone);
    this.open(sound.groupCount);
  }

  /** Gives each oscillator the phase that it has after `leadSeconds`, less the filter's delay. */
  alignPhases(leadSeconds: f64): void {
    const tone = this.source.tone;
    for (let group = 0; group < this.opened; group++) {
      const hz = this.source.meanHz(group);
      const seconds = sub(all(f32(leadSeconds)), tone.delayOf(hz));
      oscillatorsAt(this.bank, group).shiftPhase(mul(tone.soundingHz(hz), seconds));
    }
  }

  /** Hands the trend's phase over from the amplitudes to the oscillators, which leaves the waveform as it is. */
  takeApart(): void {
    if (this.source.apart) return;
    this.source.apart = true;
    for (let group = 0; group < this.opened; group++) {
      const turns = this.source.openTrend(group);
      oscillatorsAt(this.bank, group).shiftPhase(turns);
      oscillatorsAt(this.bank, group).turn(Vector.cos(turns), f32x4.neg(Vector.sin(turns)));
    }
  }

  pairWith(target: Sound): void {
    this.takeApart();
    this.open(this.source.pairWith(target));
  }

  /** Reads the tracks' own parameters for a step, if they have changed. */
  readTrim(controls: Controls, startFrame: f64, endFrame: f64): void {
    if (!this.trimStale && startFrame >= controls.tracksSettledFrame) return;
    this.trimStale = false;
    this.trim.readSolo(controls, endFrame);
    for (let group = 0; this.trim.edited && group < this.opened; group++) {
      this.trim.readGroup(group, this.source.traits(group), controls, endFrame);
    }
  }

  /** Queues the step that ends where the playhead now is. Returns its cost, counted in plain groups. */
  play(): i32 {
    const source = this.source;
    const groups = max(this.audible, source.groupsAlive);
    source.read(groups);
    if (step.ratio < 1 && source.playhead.elapsedSeconds < IN_PHASE_SECONDS) this.easeAttack(groups);
    if (!this.trim.isNeutral(source.values)) {
      for (let group = 0; group < groups; group++) {
        this.trim.apply(group, source.traits(group), source.values, partialsAt(group));
      }
    }
    source.tone.apply(groups);
    this.twin.apply(source.values.at(Slot.Ombak), step.frames, groups);
    const kept = f32(1 - source.playhead.takeBlur(step.frames));
    for (let group = 0; kept > 0 && group < groups; group++) {
      partialsAt(group).moveToward(oscillatorsAt(this.bank, group), all(kept));
      partialsAt(group).flush();
    }
    this.audible = playPartials(this.bank, groups);
    return groups * source.cost;
  }

  private open(groups: i32): void {
    this.trimStale = true;
    for (; this.opened < groups; this.opened++) {
      memory.fill(changetype<usize>(oscillatorsAt(this.bank, this.opened)), 0, OSCILLATORS_BYTES);
      this.source.open(this.opened);
    }
  }

  /** Bands that start in phase add up to more when they are transposed closer together: see `inPhaseSeconds`. */
  private easeAttack(groups: i32): void {
    const doublings = all(Mathf.log2(f32(step.ratio)) / 2);
    const elapsed = all(f32(max(0, this.source.playhead.elapsedSeconds)));
    for (let group = 0; group < groups; group++) {
      const seconds = this.source.inPhaseSeconds(group);
      const left = div(most(sub(seconds, elapsed), all(0)), add(seconds, all(1e-9)));
      const gain = Vector.exp2(mul(doublings, left));
      partialsAt(group).scale(gain, gain);
    }
  }
}
