import { BLOCK_FRAMES } from '../../layout';
import { Amplitudes, partialsAt } from '../partials';
import { Vector, add, maximum, splat } from '../simd';
import { reserve, state } from '../state';
import { ResonatorBank, halfStep } from './resonators';
import { SPECTRUM_MIDDLE, SharedSpectrum } from './shared-spectrum';

/** The current step: the settings that all oscillators of the voice share, and the totals that they add to. */
@unmanaged
class Step {
  /** The voice mixer's gains at the step's start and end. */
  fromMatrix: v128;
  toMatrix: v128;
  /** The sum of the squared amplitudes rendered so far, each in its louder channel. */
  power: v128;
  /** The transposition, in double precision so that the phase is still right after an hour. */
  ratio: f64;
  /** The step's length. A new voice begins with a step of 0 frames, which only sets its oscillators' amplitudes. */
  frames: i32;
  stereo: bool;
  spectrum: SharedSpectrum;
  /** Groups with no amplitude above this are not rendered. */
  threshold: f32;
  /** How many oscillators have been rendered in this step. */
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

/** Advances a phase, and wraps it to ±½ turn. */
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

/**
 * A partial's amplitude during a step is a straight line. These fill `middle` and `slope` with that line, rotated
 * by the oscillator's phase `toMiddle` frames into the step.
 */
class AmplitudeLine {
  @inline static addToSpectrum(from: Amplitudes, to: Amplitudes, turns: v128, turnsPerFrame: v128): void {
    middle.mix(from, step.fromMatrix);
    slope.mix(to, step.toMatrix);
    AmplitudeLine.fit(middle, slope, turns, splat(1 / f32(BLOCK_FRAMES)), splat(f32(SPECTRUM_MIDDLE)));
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

/**
 * Plays the workspace's partials for one step: through the shared spectrum if it is a whole block, and otherwise
 * through the resonators. Returns the number of groups up to the last audible one.
 */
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
      if (whole) AmplitudeLine.addToSpectrum(now, next, joinPairs(low, high), turnsPerFrame);
      else {
        AmplitudeLine.fit(now, next, joinPairs(low, high), splat(1 / f32(frames)), splat(toMiddle));
        ResonatorBank.add(turnsPerFrame, middle, slope, left, right);
      }
    }
    now.lowTurns = advance(now.lowTurns, lowSpeed, f64x2.splat(frames));
    now.highTurns = advance(now.highTurns, highSpeed, f64x2.splat(frames));
    now.set(next.leftRe, next.leftIm, next.rightRe, next.rightIm);
  }
  return audible;
}
