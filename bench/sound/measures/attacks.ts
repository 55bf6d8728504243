import { inverseRealFft, nextPowerOfTwo, realFft } from '../../../src/dsp/fft.js';
import { malletRange, type Clip, type RangeHz } from '../clip.js';
import { energyOf, meanOf, powerDb } from './sums.js';

const STEPS_PER_SECOND = 200;
/** A rise is the loudest of the next 15 ms over the mean level of the last 25 ms. */
const [AHEAD_STEPS, BEHIND_STEPS] = [3, 5];
/** Attacks are 50 ms apart or more, and the output's may be 10 ms early or late. */
const [APART_STEPS, LEEWAY_STEPS] = [10, 2];
/** A lesser rise is no attack, and a greater one sounds no sharper. */
const [LEAST_RISE_DB, FULL_RISE_DB] = [4, 20];
const SILENT_DB = -140;
/** A strike of its own, and no creak or flam, rises this much, is this near the loudest, and comes this late. */
const [STRIKE_RISE_DB, STRIKE_RANGE_DB, STRIKE_APART_STEPS] = [8, 25, 24];
/** A rise with no mallet in it must be nearer, since a room's rumble swells too. */
const SOFT_RANGE_DB = 15;
/** Longer than a period of the lowest gong. */
const PERIOD_STEPS = 8;

/**
 * `attack`: the mean share of the source's rises that an output of the same length keeps, when it is transposed by
 * `ratio`. None if the source has no attack, or its rate no room for one.
 */
export function attackKept(source: Clip, output: Clip, ratio: number): number | undefined {
  const range = malletRange(source, (hz) => ratio * hz);
  if (!range) return undefined;
  const wanted = risesDb(levelsDb(source, range));
  const got = risesDb(levelsDb(output, [ratio * range[0], ratio * range[1]]));
  const shares = attackSteps(wanted).map((step) => {
    const keptDb = Math.max(0, ...got.slice(Math.max(0, step - LEEWAY_STEPS), step + LEEWAY_STEPS + 1));
    return Math.min(1, keptDb / Math.min(wanted[step], FULL_RISE_DB));
  });
  return shares.length > 0 ? meanOf(shares) : undefined;
}

/** It does not ask the analysis, so that a change there cannot move a recording from one table to another. */
export function hasSeveralStrikes(clip: Clip): boolean {
  const whole = stepLevelsDb(clip.samples, clip.sampleRate);
  const range = malletRange(clip, (hz) => hz)!;
  const mallet = levelsDb(clip, range);
  const loudestDb = Math.max(...whole);
  const softestDb = loudestDb - STRIKE_RANGE_DB;
  const earliest = whole.findIndex((db) => db > softestDb) + STRIKE_APART_STEPS;
  const aheadDb = (levels: number[], step: number): number =>
    Math.max(...levels.slice(step, step + AHEAD_STEPS));
  return risesDb(mallet).some((malletRiseDb, step) => {
    if (step < earliest) return false;
    // A hard mallet shows in the treble even while louder notes ring; a soft one only in the whole level.
    const wholeRiseDb = aheadDb(whole, step) - Math.max(...whole.slice(step - PERIOD_STEPS, step));
    return (
      (malletRiseDb >= STRIKE_RISE_DB && aheadDb(mallet, step) > softestDb) ||
      (wholeRiseDb >= STRIKE_RISE_DB && aheadDb(whole, step) > loudestDb - SOFT_RANGE_DB)
    );
  });
}

/** The peaks of the rises. Of two that are too close, the higher stays. */
function attackSteps(rises: number[]): number[] {
  const peaks = [...rises.keys()]
    .filter((step) => rises[step] >= Math.max(LEAST_RISE_DB, rises[step - 1], rises[step + 1]))
    .sort((a, b) => rises[b] - rises[a]);
  const attacks: number[] = [];
  for (const step of peaks)
    if (attacks.every((other) => Math.abs(other - step) >= APART_STEPS)) attacks.push(step);
  return attacks;
}

function risesDb(levels: number[]): number[] {
  return levels.map((_, step) =>
    step < BEHIND_STEPS
      ? 0
      : Math.max(...levels.slice(step, step + AHEAD_STEPS)) - meanOf(levels.slice(step - BEHIND_STEPS, step)),
  );
}

function levelsDb(clip: Clip, range: RangeHz): number[] {
  return stepLevelsDb(bandPassed(clip, range), clip.sampleRate);
}

function stepLevelsDb(samples: Float32Array | Float64Array, sampleRate: number): number[] {
  const stepFrames = Math.floor(sampleRate / STEPS_PER_SECOND);
  return Array.from({ length: Math.floor(samples.length / stepFrames) }, (_, step) => {
    const energy = energyOf(samples.subarray(step * stepFrames, (step + 1) * stepFrames));
    return Math.max(SILENT_DB, powerDb(energy / stepFrames));
  });
}

/** The gain of a fourth-order Butterworth band-pass run both ways, which delays no attack. */
function bandPassed({ samples, sampleRate }: Clip, range: RangeHz): Float64Array {
  const size = nextPowerOfTwo(1.125 * samples.length);
  const spectrum = realFft(samples, size);
  const [low, high] = range.map((hz) => Math.tan((Math.PI * hz) / sampleRate));
  for (let bin = 0; bin <= size / 2; bin++) {
    const warped = Math.tan((Math.PI * bin) / size);
    const gain = 1 / (1 + ((warped - (low * high) / warped) / (high - low)) ** 8);
    spectrum[2 * bin] *= gain;
    spectrum[2 * bin + 1] *= gain;
  }
  return inverseRealFft(spectrum).subarray(0, samples.length);
}
