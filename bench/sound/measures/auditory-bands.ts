import { aWeight, erbHz, erbRateToHz, hzToErbRate } from '../../../src/dsp/auditory.js';
import { inverseFft, nextPowerOfTwo, realFft } from '../../../src/dsp/fft.js';
import { secondsOf, type Clip } from '../clip.js';
import { powersOf, sumBetween } from './sums.js';

export const CELL_SECONDS = 0.05;
const BAND_COUNT = 36;
const [LOWEST_ERB, HIGHEST_ERB] = [40, 12_000].map(hzToErbRate);
const CENTERS_HZ: number[] = Array.from({ length: BAND_COUNT }, (_, band) =>
  erbRateToHz(LOWEST_ERB + ((HIGHEST_ERB - LOWEST_ERB) * band) / (BAND_COUNT - 1)),
);
/** Patterson's bandwidth of a fourth-order gammatone filter. */
const WIDTH_ERBS = 1.019;
/** This many widths from its centre, a band is 96 dB down. */
const REACH_WIDTHS = 16;
/** A band's envelope is sampled at this many times its width, and at least this often in a cell. */
const [RATE_WIDTHS, CELL_POINTS] = [8, 32];
/** For the lowest band to ring out, so that the clip's end does not wrap round to its start. */
const PADDING_SECONDS = 0.25;

/** For each auditory band up to `topHz`, its A-weighted power in each of `cellCount` equal spans of the clip. */
export function bandPowers(clip: Clip, cellCount: number, topHz: number): Float64Array[] {
  const size = nextPowerOfTwo(clip.samples.length + PADDING_SECONDS * clip.sampleRate);
  const spectrum = realFft(clip.samples, size);
  const binHz = clip.sampleRate / size;
  const cellShare = (secondsOf(clip) * binHz) / cellCount;
  const audible = spectrum.subarray(0, 2 * Math.ceil(topHz / binHz));

  return CENTERS_HZ.filter((hz) => hz < topHz).map((centerHz) => {
    const widthBins = (WIDTH_ERBS * erbHz(centerHz)) / binHz;
    const points = nextPowerOfTwo(Math.max(RATE_WIDTHS * widthBins, CELL_POINTS / cellShare));
    const envelope = powersOf(inverseFft(foldedBand(audible, centerHz / binHz, widthBins, points)));
    const cellPoints = cellShare * points;
    const scale = ((aWeight(centerHz) * points) / size) ** 2 / cellPoints;
    return new Float64Array(cellCount).map(
      (_, cell) => scale * sumBetween(envelope, cell * cellPoints, (cell + 1) * cellPoints),
    );
  });
}

/**
 * The spectrum through a gammatone's magnitude, wrapped round `points` bins. Its inverse transform is the band's
 * analytic signal at that many points, which costs far less than all its samples.
 */
function foldedBand(
  spectrum: Float64Array,
  centerBin: number,
  widthBins: number,
  points: number,
): Float64Array {
  const folded = new Float64Array(2 * points);
  const end = Math.min(spectrum.length / 2, centerBin + REACH_WIDTHS * widthBins);
  for (let bin = Math.max(0, Math.ceil(centerBin - REACH_WIDTHS * widthBins)); bin < end; bin++) {
    const distance = (bin - centerBin) / widthBins;
    const pole = 1 / (1 + distance * distance);
    const at = 2 * (bin & (points - 1));
    folded[at] += pole * pole * spectrum[2 * bin];
    folded[at + 1] += pole * pole * spectrum[2 * bin + 1];
  }
  return folded;
}
