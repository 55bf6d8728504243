import { BLOCK_FRAMES } from '../../layout';
import { Amplitudes, partialsAt } from '../partials';
import { Vector, add, maximum, splat } from '../simd';
import { reserve, state } from '../state';
import { ResonatorBank, halfStep } from './resonators';
import { SPECTRUM_MIDDLE, SharedSpectrum } from './shared-spectrum';

/** What all the oscillators of a voice have in common during one step, and what they report back. */
@unmanaged
class Step {
  /** The fader's gains at the step's start and end. */
  fromMatrix: v128;
  toMatrix: v128;
  /** Squared amplitudes so far, of the louder channel. */
  power: v128;
  /** The transposition, in double precision so that the phase is still right after an hour. */
  ratio: f64;
  /** 0 before the first step, when the oscillators only take up their amplitudes. */
  frames: i32;
  stereo: bool;
  spectrum: SharedSpectrum;
  /** Groups with no amplitude above this are not rendered. */
  threshold: f32;
  /** Oscillators heard so far. */
  heard: i32;
}

export const step = changetype<Step>(reserve(offsetof<Step>()));
const middle = changetype<Amplitudes>(reserve(offsetof<Amplitudes>()));
const slope = changetype<Amplitudes>(reserve(offsetof<Amplitudes>()));

function lowPair(lanes: v128): v128 {
  return f64x2.promote_low_f32x4(lanes);
}

function highPair(lanes: v128): v128 {
  return lowPair(v128.shuffle<f64>(lanes, lanes, 1, 1));
}

function joinPairs(low: v128, high: v128): v128 {
  return v128.shuffle<f64>(f32x4.demote_f64x2_zero(low), f32x4.demote_f64x2_zero(high), 0, 2);
}

function weightedSum(a: v128, weightA: v128, b: v128, weightB: v128): v128 {
  return f64x2.add(f64x2.mul(a, weightA), f64x2.mul(b, weightB));
}

/** Stays within half a turn of zero. */
function advance(turns: v128, speed: v128, frames: v128): v128 {
  const sum = f64x2.add(turns, f64x2.mul(speed, frames));
  return f64x2.sub(sum, f64x2.nearest(sum));
}

/** Four oscillators between steps: the amplitudes they have reached, and their phases in turns as float64. */
@unmanaged
export class Oscillators extends Amplitudes {
  lowTurns: v128;
  highTurns: v128;

  shiftPhase(turns: v128): void {
    this.lowTurns = f64x2.add(this.lowTurns, lowPair(turns));
    this.highTurns = f64x2.add(this.highTurns, highPair(turns));
  }
}

export const OSCILLATORS_BYTES: usize = offsetof<Oscillators>();

export function oscillatorsAt(bank: usize, group: i32): Oscillators {
  return changetype<Oscillators>(bank + OSCILLATORS_BYTES * group);
}

/** The two ways of sounding a straight line of amplitudes, given its phase `toMiddle` frames into the step. */
class Segment {
  @inline static addToSpectrum(from: Amplitudes, to: Amplitudes, turns: v128, turnsPerFrame: v128): void {
    middle.mix(from, step.fromMatrix);
    slope.mix(to, step.toMatrix);
    Segment.fit(middle, slope, turns, splat(1 / f32(BLOCK_FRAMES)), splat(f32(SPECTRUM_MIDDLE)));
    step.spectrum.add(turnsPerFrame, middle, slope);
  }

  @inline static fit(from: Amplitudes, to: Amplitudes, turns: v128, perFrame: v128, toMiddle: v128): void {
    const cos = Vector.cos(turns);
    const sin = Vector.sin(turns);
    slope.setSlope(from, to, perFrame);
    middle.setAlong(from, slope, toMiddle);
    slope.rotate(cos, sin);
    middle.rotate(cos, sin);
  }
}

/** Plays the workspace's partials on a bank of oscillators. Returns the number of groups up to the last audible. */
export function playPartials(bank: usize, groups: i32): i32 {
  const frames = step.frames;
  const whole = frames == BLOCK_FRAMES;
  const toMiddle: f32 = whole ? f32(SPECTRUM_MIDDLE) : f32(halfStep(frames)) - 0.5;
  const perHz = 1 / state.sampleRate;
  const perCarrierHz = step.ratio * perHz;
  const threshold = step.threshold * step.threshold;
  let audible = 0;
  for (let group = 0; group < groups; group++) {
    const now = oscillatorsAt(bank, group);
    const next = partialsAt(group);
    const carrierWeight = f64x2.splat(perCarrierHz);
    const offsetWeight = f64x2.splat(perHz);
    const lowSpeed = weightedSum(
      lowPair(next.carrierHz),
      carrierWeight,
      lowPair(next.offsetHz),
      offsetWeight,
    );
    const highSpeed = weightedSum(
      highPair(next.carrierHz),
      carrierWeight,
      highPair(next.offsetHz),
      offsetWeight,
    );
    const left = v128.any_true(f32x4.gt(maximum(now.leftPower, next.leftPower), splat(threshold)));
    const right =
      step.stereo && v128.any_true(f32x4.gt(maximum(now.rightPower, next.rightPower), splat(threshold)));
    if (left || right) audible = group + 1;
    if ((left || right) && frames > 0) {
      const low = advance(now.lowTurns, lowSpeed, f64x2.splat(toMiddle));
      const high = advance(now.highTurns, highSpeed, f64x2.splat(toMiddle));
      const turnsPerFrame = joinPairs(lowSpeed, highSpeed);
      step.heard += 4 * (i32(left) + i32(right));
      step.power = add(step.power, maximum(next.leftPower, next.rightPower));
      if (whole) Segment.addToSpectrum(now, next, joinPairs(low, high), turnsPerFrame);
      else {
        Segment.fit(now, next, joinPairs(low, high), splat(1 / f32(frames)), splat(toMiddle));
        ResonatorBank.add(turnsPerFrame, middle, slope, left, right);
      }
    }
    now.lowTurns = advance(now.lowTurns, lowSpeed, f64x2.splat(frames));
    now.highTurns = advance(now.highTurns, highSpeed, f64x2.splat(frames));
    now.set(next.leftRe, next.leftIm, next.rightRe, next.rightIm);
  }
  return audible;
}
