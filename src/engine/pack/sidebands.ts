import { fft } from '../../dsp/fft.js';
import { MODULATION_RATE, modulationPower, withSlowBeats, type Modulation } from './modulation.js';

// A track that beats holds a weaker partial beside its stronger one. In the modulation that is a line beside 0 Hz.

export interface Sideband {
  /** From the stronger partial. */
  hz: number;
  /** How far its frequency strays, as a standard deviation. */
  wanderHz: number;
  /** At the middle of the samples: left real and imaginary, then right. */
  gains: number[];
}

const FFT_POINTS = 256;
const [INPUT, SPECTRUM] = [new Float64Array(2 * FFT_POINTS), new Float64Array(2 * FFT_POINTS)];
/** Slower movement belongs to the trend. */
const SLOWEST_HZ = 0.3;
/** In power, against the whole track. Weaker modulation is no more than the error of the knots. */
const FAINTEST = 1e-6;
/** Where the recorded beat is not all of the modulation, its rate strays: by the first share, once the rest has the second of its power. */
const [BEAT_WANDER, UNSTEADY_REST] = [0.04, 0.3];

/** What is wider than this is the track's noise, which the kernel widens by other means. */
const WIDEST_WANDER_HZ = 4;

/** Slow beats are believed if three lines leave no more than this of the power. */
const MOST_UNEXPLAINED = 0.1;

const powerOf = (gains: number[]): number => gains.reduce((sum, gain) => sum + gain * gain, 0);
const hzOf = (bin: number): number =>
  (MODULATION_RATE * (bin < FFT_POINTS / 2 ? bin : bin - FFT_POINTS)) / FFT_POINTS;

/** Samples of a modulation under a Hann window, from which one line after another is taken. */
class Remainder {
  private readonly weights: Float64Array;
  private readonly values: Float64Array;
  private readonly powers = new Float64Array(FFT_POINTS);

  constructor({ samples, weights }: Modulation) {
    this.values = samples.slice();
    this.weights = weights;
  }

  get power(): number {
    return modulationPower({ samples: this.values, weights: this.weights });
  }

  /** The frequency of the highest peak, by a parabola through the logarithms of its three bins. */
  strongestHz(): number {
    const { powers, values, weights } = this;
    powers.fill(1e-30);
    for (let part = 0; part < 4; part += 2) {
      INPUT.fill(0);
      for (let index = 0; index < weights.length; index++) {
        INPUT[2 * index] = weights[index] * values[4 * index + part];
        INPUT[2 * index + 1] = weights[index] * values[4 * index + part + 1];
      }
      fft(INPUT, SPECTRUM);
      for (let bin = 0; bin < FFT_POINTS; bin++)
        powers[bin] += SPECTRUM[2 * bin] ** 2 + SPECTRUM[2 * bin + 1] ** 2;
    }
    let peak = FFT_POINTS / 4;
    for (let bin = 0; bin < FFT_POINTS; bin++)
      if (powers[bin] > powers[peak] && Math.abs(hzOf(bin)) >= SLOWEST_HZ) peak = bin;
    const [below, at, above] = [-1, 0, 1].map((step) => Math.log(powers[(peak + step) % FFT_POINTS]));
    const shift = at > below && at > above ? (above - below) / (2 * (2 * at - below - above)) : 0;
    return hzOf(peak) + (shift * MODULATION_RATE) / FFT_POINTS;
  }

  /** The mean distance from `hz` of the power in the spectrum that `strongestHz` last saw. */
  distanceFrom(hz: number): number {
    let [sum, total] = [0, 0];
    for (let bin = 0; bin < FFT_POINTS; bin++) {
      sum += this.powers[bin] * Math.abs(hzOf(bin) - hz);
      total += this.powers[bin];
    }
    return sum / total;
  }

  /** Subtracts the line at `hz`, and gives its gains. */
  take(hz: number): number[] {
    const { values, weights } = this;
    const gains = [0, 0, 0, 0];
    const step = (2 * Math.PI * hz) / MODULATION_RATE;
    const [stepCos, stepSin] = [Math.cos(step), Math.sin(step)];
    for (const subtracting of [false, true]) {
      let cos = Math.cos((step * (1 - weights.length)) / 2);
      let sin = Math.sin((step * (1 - weights.length)) / 2);
      for (let index = 0; index < weights.length; index++) {
        for (let part = 0, at = 4 * index; part < 4; part += 2, at += 2)
          if (subtracting) {
            values[at] -= gains[part] * cos - gains[part + 1] * sin;
            values[at + 1] -= gains[part] * sin + gains[part + 1] * cos;
          } else {
            gains[part] += weights[index] * (values[at] * cos + values[at + 1] * sin);
            gains[part + 1] += weights[index] * (values[at + 1] * cos - values[at] * sin);
          }
        const turned = cos * stepCos - sin * stepSin;
        sin = cos * stepSin + sin * stepCos;
        cos = turned;
      }
    }
    return gains;
  }
}

export interface Beats {
  steadyPower: number;
  sidebands: Sideband[];
}

/** Also gives the share of the power that is in no line. */
function findLines(modulation: Modulation): Beats & { unexplained: number } {
  const remainder = new Remainder(modulation);
  const steadyPower = powerOf(remainder.take(0));
  if (!(remainder.power > FAINTEST * steadyPower)) return { steadyPower, sidebands: [], unexplained: 0 };
  const beatHz = remainder.strongestHz();
  const beat = { hz: beatHz, wanderHz: 0, gains: remainder.take(beatHz) };
  const restPower = remainder.power;
  if (!(restPower > FAINTEST * steadyPower)) return { steadyPower, sidebands: [beat], unexplained: 0 };
  const hz = remainder.strongestHz();
  const gains = remainder.take(hz);
  const lineShare = Math.min(1, powerOf(gains) / restPower) || 1;
  const wanderHz = Math.min(WIDEST_WANDER_HZ, (1 - lineShare) * remainder.distanceFrom(hz));
  const restToBeat = Math.min(1, restPower / powerOf(beat.gains));
  beat.wanderHz = BEAT_WANDER * Math.abs(beatHz) * Math.min(1, restToBeat / UNSTEADY_REST);
  // Beside a clear beat, the rest is mostly that beat's own decay and glide. Held, it would only make the beat limp.
  const restGain = restToBeat / Math.sqrt(lineShare);
  return {
    steadyPower: steadyPower + (1 - restToBeat ** 2) * restPower,
    sidebands: [beat, { hz, wanderHz, gains: gains.map((gain) => gain * restGain) }],
    unexplained: ((1 - lineShare) * restPower) / (steadyPower + powerOf(beat.gains) + restPower),
  };
}

/**
 * A modulation as a steady part and up to two sidebands. The first is its strongest beat. The second stands for
 * all the rest, at the rest's strongest frequency, and strays as far as the rest is spread.
 */
export function findBeats(modulation: Modulation): Beats {
  const whole = withSlowBeats(modulation);
  const slow = whole && findLines(whole);
  if (!slow || slow.unexplained > MOST_UNEXPLAINED) return findLines(modulation);
  // The kernel puts them on the trend as it is, so they must have the power that goes with that.
  const scale = modulationPower(modulation) / modulationPower(whole);
  const sidebands = slow.sidebands.map((one) => ({
    ...one,
    gains: one.gains.map((gain) => gain * Math.sqrt(scale)),
  }));
  return { steadyPower: scale * slow.steadyPower, sidebands };
}
