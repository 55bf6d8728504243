// Errors of level, which ignore phase. The two clips may differ in rate and length: each is taken as a whole.
import { aWeight } from '../../../src/dsp/auditory.js';
import { nextPowerOfTwo, realFft } from '../../../src/dsp/fft.js';
import { peakOf } from '../../../src/dsp/peak.js';
import { highestHz, type Clip } from '../clip.js';
import { bandPowers } from './auditory-bands.js';
import { meanOf, powerDb, powersOf, sumBetween } from './sums.js';

/** What lies further below the reference's loudest is not heard beside it. */
const RANGE_DB = 50;
/** The fine spectrum runs from 40 Hz to 12 kHz, in bins two steps wide that overlap by half. */
const [FINE_LOWEST_HZ, FINE_STEPS_PER_OCTAVE, FINE_STEPS] = [40, 48, 394];
/** A transform this long has several bins in the lowest step. */
const FINE_SECONDS = 4;

/** `bands`: over auditory bands and `cellCount` spans of time. */
export function bandErrorDb(reference: Clip, output: Clip, cellCount: number): number {
  return meanErrorDb(reference, output, (clip) =>
    bandPowers(clip, cellCount, highestHz(output)).flatMap((cells) => [...cells]),
  );
}

/** `fine`: over the long-term spectrum at 1/24 octave. */
export function fineErrorDb(reference: Clip, output: Clip): number {
  return meanErrorDb(reference, output, (clip) => finePowers(clip, highestHz(output)));
}

/** A place counts if either clip is heard in it, so that what is added costs as much as what is lost. */
function meanErrorDb(reference: Clip, output: Clip, powersIn: (clip: Clip) => number[]): number {
  const [wanted, got] = [reference, output].map(powersIn);
  const floorDb = powerDb(peakOf(wanted)) - RANGE_DB;
  const heardDb = (power: number): number => Math.max(0, powerDb(power) - floorDb);
  return meanOf(
    wanted
      .map((power, at) => [heardDb(power), heardDb(got[at])])
      .filter(([a, b]) => a + b !== 0)
      .map(([a, b]) => Math.abs(a - b)),
  );
}

function finePowers({ samples, sampleRate }: Clip, topHz: number): number[] {
  const size = nextPowerOfTwo(Math.max(samples.length, FINE_SECONDS * sampleRate));
  const powers = powersOf(realFft(samples, size));
  const binHz = sampleRate / size;
  const hzAt = (step: number): number => FINE_LOWEST_HZ * 2 ** (step / FINE_STEPS_PER_OCTAVE);
  const steps: number[] = [];
  for (let step = 0; step < FINE_STEPS && hzAt(step + 1) <= topHz; step++) {
    const energy = sumBetween(powers, hzAt(step) / binHz, hzAt(step + 1) / binHz);
    steps.push((aWeight(hzAt(step + 0.5)) ** 2 * energy) / (size * samples.length));
  }
  return steps.map((power, step) => power + ((steps[step - 1] ?? 0) + (steps[step + 1] ?? 0)) / 2);
}
