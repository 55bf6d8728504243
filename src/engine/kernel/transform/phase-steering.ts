import { BLOCK_FRAMES, TrackField } from '../../layout';
import { PackedSound } from '../packed-sound';
import { Amplitudes, Partials, partialsAt } from '../partials';
import { splat } from '../simd';
import { clamp, framesIn, state } from '../state';
import { Oscillators, oscillatorsAt } from '../synth/oscillators';
import { SpectralTransform } from './spectral-transform';

/** The strongest tracks carry a strike's level. The rest are many, and their phases average out. */
const STEERED_TRACKS = 8;
/** Two takes of a bar have each partial within a quarter tone. */
const SAME_PARTIAL_SHARE: f32 = 0.03;
/** A quarter turn apart, two powers add. Within the slack their sum is at most 0.8 dB from that. */
const APART_TURNS: f64 = 0.25;
const SLACK_TURNS: f64 = 0.025;
/** Over before the mallet's knock is, which hides it. */
const LAG_SECONDS: f64 = 0.006;

@unmanaged
class SteeredPair {
  lane: i32;
  ringLane: i32;
  offsetHz: f32;
}

export const PHASE_STEERING_BYTES: usize = 16 + ((STEERED_TRACKS * offsetof<SteeredPair>() + 15) & ~15);

function soundingHz(sound: PackedSound, transform: SpectralTransform, lane: i32): f32 {
  return f32x4.extract_lane(transform.soundingHz(splat(sound.laneValue(TrackField.MeanHz, lane))), 0);
}

/** The address at which the fields of `Amplitudes` give one lane's values. */
function laneAt(bank: usize, lane: i32): usize {
  return changetype<usize>(oscillatorsAt(bank, lane >> 2)) + 4 * (lane & 3);
}

function turnsOf(bank: usize, lane: i32): f64 {
  const oscillators = changetype<usize>(oscillatorsAt(bank, lane >> 2));
  return load<f64>(oscillators + 8 * (lane & 3), offsetof<Oscillators>('lowTurns'));
}

/**
 * Keeps a new strike's strongest partials about a quarter turn from the same partials of the ring under it. Left
 * alone, a pair could cancel while the one takes over from the other, or double.
 */
@unmanaged
export class PhaseSteering {
  /** 0 while nothing is steered. */
  count: i32;
  /** Ahead of the ring or behind it. Strikes take turns, or a roll would creep away from the bar's pitch. */
  ahead: bool;

  clear(): void {
    this.count = 0;
    this.ahead = false;
  }

  pair(
    sound: PackedSound,
    own: SpectralTransform,
    ring: PackedSound,
    ringTransform: SpectralTransform,
  ): void {
    this.count = 0;
    for (let track = 0; track < min(STEERED_TRACKS, sound.trackCount); track++) {
      const pair = this.pairAt(this.count);
      pair.lane = sound.laneOfTrack(track);
      pair.ringLane = -1;
      pair.offsetHz = 0;
      const hz = soundingHz(sound, own, pair.lane);
      let nearestHz = SAME_PARTIAL_SHARE * abs(hz);
      for (let lane = 0; lane < ring.trackCount; lane++) {
        const apartHz = abs(soundingHz(ring, ringTransform, lane) - hz);
        if (apartHz >= nearestHz) continue;
        nearestHz = apartHz;
        pair.ringLane = lane;
      }
      if (pair.ringLane >= 0) this.count++;
    }
  }

  /** Sets the offsets for the next block, from two banks of oscillators that have reached the same frame. */
  update(bank: usize, gain: f64, ringBank: usize, ringGain: f64): void {
    const perLag = state.sampleRate / max(framesIn(LAG_SECONDS), 2 * BLOCK_FRAMES);
    for (let index = 0; index < this.count; index++) {
      const pair = this.pairAt(index);
      let power: f64 = 0;
      let ringPower: f64 = 0;
      let crossRe: f64 = 0;
      let crossIm: f64 = 0;
      for (let channel: usize = 0; channel < 2; channel++) {
        const own = laneAt(bank, pair.lane) + channel * offsetof<Amplitudes>('rightRe');
        const ring = laneAt(ringBank, pair.ringLane) + channel * offsetof<Amplitudes>('rightRe');
        const re = gain * load<f32>(own);
        const im = gain * load<f32>(own, offsetof<Amplitudes>('leftIm'));
        const ringRe = ringGain * load<f32>(ring);
        const ringIm = ringGain * load<f32>(ring, offsetof<Amplitudes>('leftIm'));
        power += re * re + im * im;
        ringPower += ringRe * ringRe + ringIm * ringIm;
        crossRe += re * ringRe + im * ringIm;
        crossIm += im * ringRe - re * ringIm;
      }
      let turns = Math.atan2(crossIm, crossRe) / (2 * Math.PI);
      turns += turnsOf(bank, pair.lane) - turnsOf(ringBank, pair.ringLane);
      turns -= this.ahead ? APART_TURNS : -APART_TURNS;
      turns -= nearest(turns);
      const wanted = clamp(turns, -SLACK_TURNS, SLACK_TURNS);
      // A partial is bent only while the ring covers it, so the pitch that is heard stays.
      const covered = power > 0 ? ringPower / (power + ringPower) : 0;
      pair.offsetHz = f32((wanted - turns) * covered * perLag);
    }
  }

  /** Bends the partials in the workspace. */
  apply(): void {
    for (let index = 0; index < this.count; index++) {
      const pair = this.pairAt(index);
      const at =
        changetype<usize>(partialsAt(pair.lane >> 2)) + offsetof<Partials>('offsetHz') + 4 * (pair.lane & 3);
      store<f32>(at, load<f32>(at) + pair.offsetHz);
    }
  }

  @inline private pairAt(index: i32): SteeredPair {
    return changetype<SteeredPair>(changetype<usize>(this) + 16 + offsetof<SteeredPair>() * index);
  }
}
