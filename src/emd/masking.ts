import type { ModeSifter } from './blockwise.js';
import { checkNumber } from './check.js';
import { decompose, type DecomposeOptions, type Decomposition } from './decompose.js';
import { strongestVibration } from './hvd.js';
import { Sifter, type SiftOptions } from './sift.js';
import { betweenSilences } from './silence.js';

export interface MaskedEmdOptions extends DecomposeOptions {
  /** `printed` follows Klügel's steps B1–B4 to the letter, which does not give his figure 3. */
  masking?: 'raised' | 'printed';
  /** The length of the HVD's low-pass filter, in cycles. */
  cycles?: number;
}

/** Klügel §2.2: lower modes would gain false waves from the second derivative. */
const CURVATURE_MODES = 5;
const FIRST_SIFT: SiftOptions = { siftings: 30, stopOnGrowingArea: true };
/** Ten siftings at a mask's extrema keep what is faster than 2/3 of it. So a mask 3/2 as fast cuts at the component. */
const MASKED_SIFT: SiftOptions = { siftings: 10 };
const MASK_RATIO = 1.5;

/** Klügel's EMD with masking signals from the Hilbert vibration decomposition. */
export function maskedEmd(signal: ArrayLike<number>, options: MaskedEmdOptions = {}): Decomposition {
  checkNumber('cycles', options.cycles, 1, 100_000);
  const sifter = new Sifter();
  return decompose(signal, options, (index) => maskedSifter(sifter, index, options));
}

/** Sifts the mode of that index, from 0. */
export function maskedSifter(sifter: Sifter, index: number, options: MaskedEmdOptions = {}): ModeSifter {
  const first: SiftOptions = { ...FIRST_SIFT, extrema: index < CURVATURE_MODES ? 'curvature' : 'signal' };
  const siftSpan = options.masking === 'printed' ? siftAsPrinted : siftWithRaisedMask;
  return (channels) => betweenSilences(channels, (span) => siftSpan(sifter, span, first, options.cycles));
}

function siftAsPrinted(sifter: Sifter, channels: Float64Array[], first: SiftOptions, cycles?: number): void {
  const [mask] = strongestVibration([channels[0]], cycles).waves;
  sifter.siftTogether(channels, first);
  siftMasked(sifter, channels, mask, first);
}

/**
 * Keeps the strongest component of a first sift, and whatever is as fast or faster. The mask lies above the
 * component's frequency: one at that frequency would cancel the component when subtracted, and sifting would then
 * keep the slower tone.
 */
function siftWithRaisedMask(
  sifter: Sifter,
  channels: Float64Array[],
  first: SiftOptions,
  cycles?: number,
): void {
  sifter.siftTogether(channels, first);
  const { waves, amplitude, phase } = strongestVibration(channels, cycles);
  const mask = amplitude.map((level, i) => level * Math.cos(MASK_RATIO * phase[i]));
  channels.forEach((channel, index) => addTo(channel, waves[index], -1));
  siftMasked(sifter, channels, mask, MASKED_SIFT);
  channels.forEach((channel, index) => addTo(channel, waves[index], 1));
}

/** Steps B2–B4: the mean of the modes with the mask added and subtracted, in which the mask cancels. */
function siftMasked(
  sifter: Sifter,
  channels: Float64Array[],
  mask: Float64Array,
  options: SiftOptions,
): void {
  const opposite = channels.map((channel) => channel.slice());
  addTo(channels[0], mask, 1);
  addTo(opposite[0], mask, -1);
  sifter.siftTogether(channels, options);
  sifter.siftTogether(opposite, options);
  channels.forEach((channel, index) => {
    for (let i = 0; i < channel.length; i++) channel[i] = 0.5 * (channel[i] + opposite[index][i]);
  });
}

function addTo(sum: Float64Array, term: Float64Array, sign: 1 | -1): void {
  for (let i = 0; i < sum.length; i++) sum[i] += sign * term[i];
}
