import type { Audio } from '../../dsp/audio.js';
import { nextPowerOfTwo, realFft } from '../../dsp/fft.js';
import { hannWindow } from '../../dsp/hann.js';

const WINDOW_SECONDS = 0.016;
const HOPS_PER_WINDOW = 4;
/** A bin must rise above its highest from this many hops before to that many, so that beats and noise count little. */
const [NEAREST_HOPS, FARTHEST_HOPS] = [3, 8];
/** Bins count alike up to KNEE_HZ, and less above, where there are many to each of the ear's filters. */
const [LOWEST_HZ, KNEE_HZ, HIGHEST_HZ] = [100, 500, 12_000];
/** In power, against a tone at the recording's peak. What rises below this is a rattle or a creak. */
const FLOOR = 10 ** (-60 / 10);
/** Of one bin's rise in steady noise, allowing for what it shares with its neighbours. */
const BIN_DEVIATION_DB = 1.7;

/** Value k is of the window that ends k + 1 hops after the start. */
export interface SpectralFlux {
  hopFrames: number;
  /** The mean rise of the bins. */
  risesDb: Float32Array;
  /** Its standard deviation in steady noise. */
  deviationDb: number;
  /** The whole power and the part of it that is new, both tilted by 3 dB an octave so that a gong does not hide the rest. */
  powers: Float32Array;
  newPowers: Float32Array;
}

/** How much is new in each short spectrum from `start` on. A strike shows between the partials that still ring. */
export function spectralFlux({ sampleRate, channels }: Audio, start: number, peak: number): SpectralFlux {
  const size = nextPowerOfTwo(WINDOW_SECONDS * sampleRate);
  const hopFrames = size / HOPS_PER_WINDOW;
  const weights = binWeights(size, sampleRate);
  const window = hannWindow(size);
  const floor = FLOOR * channels.length * ((peak * size) / 4) ** 2;
  const history = Array.from({ length: FARTHEST_HOPS + 1 }, () =>
    new Float64Array(weights.length).fill(Infinity),
  );
  const [block, spectrum] = [new Float64Array(size), new Float64Array(size + 2)];
  const hops = Math.floor((channels[0].length - start) / hopFrames);
  const [risesDb, powers, newPowers] = [0, 1, 2].map(() => new Float32Array(hops));
  const deviationDb = BIN_DEVIATION_DB * Math.hypot(...weights);
  const flux = { hopFrames, risesDb, deviationDb, powers, newPowers };
  for (let hop = HOPS_PER_WINDOW - 1; hop < hops; hop++) {
    history.unshift(history.pop()!.fill(floor));
    const from = start + (hop + 1) * hopFrames - size;
    for (const samples of channels) {
      for (let at = 0; at < size; at++) block[at] = window[at] * samples[from + at];
      addPowers(realFft(block, size, spectrum), history[0]);
    }
    measureHop(history, weights, flux, hop);
  }
  return flux;
}

/** They add up to 1. */
function binWeights(size: number, sampleRate: number): Float64Array {
  const binHz = sampleRate / size;
  const weights = Float64Array.from({ length: Math.min(size / 2, HIGHEST_HZ / binHz) }, (_, bin) =>
    bin * binHz < LOWEST_HZ ? 0 : 1 / Math.sqrt(Math.max(KNEE_HZ, bin * binHz)),
  );
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  return weights.map((weight) => weight / total);
}

function addPowers(spectrum: Float64Array, powers: Float64Array): void {
  for (let bin = 0; bin < powers.length; bin++)
    powers[bin] += spectrum[2 * bin] ** 2 + spectrum[2 * bin + 1] ** 2;
}

/** `history` has the powers of each hop, the latest first. */
function measureHop(history: Float64Array[], weights: Float64Array, flux: SpectralFlux, hop: number): void {
  const [latest] = history;
  let [riseDb, power, newPower] = [0, 0, 0];
  for (let bin = 0; bin < weights.length; bin++) {
    let before = 0;
    for (let back = NEAREST_HOPS; back <= FARTHEST_HOPS && before < latest[bin]; back++)
      before = Math.max(before, history[back][bin]);
    power += bin * latest[bin];
    if (latest[bin] <= before) continue;
    riseDb += 10 * weights[bin] * Math.log10(latest[bin] / before);
    newPower += bin * (latest[bin] - before);
  }
  flux.risesDb[hop] = riseDb;
  flux.powers[hop] = power;
  flux.newPowers[hop] = newPower;
}
