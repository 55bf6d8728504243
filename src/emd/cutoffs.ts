import { nextPowerOfTwo, realFft } from '../dsp/fft.js';
import { hannWindow } from '../dsp/hann.js';
import { findTonalComponents, levelExcessesDb, type TonalComponent } from '../dsp/terhardt.js';
import { OmbakError } from '../errors.js';
import type { Samples } from './blockwise.js';
import { checkNumber } from './check.js';
import { MAX_MODES } from './decompose.js';

export const CUTOFF_RULES = ['terhardt', 'third-octaves', 'minima'] as const;
export type CutoffRule = (typeof CUTOFF_RULES)[number];

export interface CutoffOptions {
  /** How the bands are chosen (Wallinger §2.2.1), or their cutoffs in Hz. `terhardt` unless given. */
  cutoffs?: CutoffRule | number[];
  /** The range in which a rule chooses: 30 Hz to 16 kHz unless given. Third octaves descend from its top. */
  lowestHz?: number;
  highestHz?: number;
  /** For `terhardt`: how loud the strongest component is played, in dB SPL; 60 unless given. Louder masks more. */
  playbackDb?: number;
}

interface LevelSpectrum {
  levelsDb: Float64Array;
  binHz: number;
}

/** His 2,048 points at 8 kHz. The 8 dB test of a tonal component depends on this resolution. */
const WINDOW_SECONDS = 0.256;
/** At this share of a component's frequency, the published filter passes more than 99% of it. */
const LOWEST_CUTOFF_SHARE = 0.7;
/** A ripple lower than this is the spectrum's own noise, and has no minimum worth a band. */
const RIPPLE_DB = 3;
/** At 80 dB the low partials of a gong mask most of those in his table 1. */
const PLAYBACK_DB_SPL = 60;
const HIGHEST_SHARE_OF_RATE = 0.45;

/** The high-pass filters' cutoffs in Hz, highest first. */
export function chooseCutoffsHz(
  channels: Samples[],
  sampleRate: number,
  options: CutoffOptions = {},
): number[] {
  const { cutoffs = 'terhardt', lowestHz = 30, highestHz = 16_000, playbackDb } = options;
  if (Array.isArray(cutoffs)) return checkedList(cutoffs, sampleRate);
  if (!CUTOFF_RULES.includes(cutoffs)) {
    throw new OmbakError(`cutoffs must be a list of frequencies or one of ${CUTOFF_RULES.join(', ')}`);
  }
  checkNumber('the lowest frequency', lowestHz, 1, 100_000);
  checkNumber('the highest frequency', highestHz, lowestHz, 100_000);
  checkNumber('the playback level', playbackDb, 20, 110);
  const inRange = (hz: number): boolean =>
    hz >= lowestHz && hz <= Math.min(highestHz, HIGHEST_SHARE_OF_RATE * sampleRate);
  if (cutoffs === 'third-octaves') {
    return Array.from({ length: 51 }, (_, step) => highestHz * 2 ** (-step / 3)).filter(inRange);
  }
  if (cutoffs === 'minima') return minimaHz(meanSpectrum(channels, sampleRate), inRange).reverse();
  // A cutoff on a component would leave it 12 dB down. Each lies on the next lower one, or nearer if that is far.
  return audibleComponentsHz(channels, sampleRate, playbackDb, inRange)
    .map((hz, index, all) => Math.max(LOWEST_CUTOFF_SHARE * hz, all[index - 1] ?? 0))
    .reverse();
}

/** The tonal components that no other masks (Wallinger §2.2.1.1), lowest first. */
export function audibleComponentsHz(
  channels: Samples[],
  sampleRate: number,
  playbackDb: number = PLAYBACK_DB_SPL,
  inRange: (hz: number) => boolean = () => true,
): number[] {
  const { levelsDb, binHz } = meanSpectrum(channels, sampleRate);
  const candidates = findTonalComponents(levelsDb, binHz);
  const excessesDb = levelExcessesDb(candidates, playbackDb);
  return strongestHz(
    candidates.filter(({ frequencyHz }, index) => excessesDb[index] > 0 && inRange(frequencyHz)),
  );
}

/** The deepest point below each peak. */
function minimaHz({ levelsDb, binHz }: LevelSpectrum, inRange: (hz: number) => boolean): number[] {
  const peaks = findTonalComponents(levelsDb, binHz, RIPPLE_DB).filter(({ frequencyHz }) =>
    inRange(frequencyHz),
  );
  return strongestHz(peaks).map((hz, index, all) => {
    const from = Math.ceil((all[index - 1] ?? LOWEST_CUTOFF_SHARE * hz) / binHz);
    let deepest = from;
    for (let bin = from; bin < hz / binHz; bin++) if (levelsDb[bin] < levelsDb[deepest]) deepest = bin;
    return deepest * binHz;
  });
}

/** As many as there may be modes, lowest first. */
function strongestHz(components: TonalComponent[]): number[] {
  return components
    .toSorted((a, b) => b.levelDb - a.levelDb)
    .slice(0, MAX_MODES)
    .map(({ frequencyHz }) => frequencyHz)
    .sort((a, b) => a - b);
}

function checkedList(cutoffsHz: number[], sampleRate: number): number[] {
  checkNumber('the number of cutoffs', cutoffsHz.length, 1, MAX_MODES, 'whole');
  for (const hz of cutoffsHz) checkNumber('a cutoff', hz, 1, Math.floor(HIGHEST_SHARE_OF_RATE * sampleRate));
  return cutoffsHz.toSorted((a, b) => b - a);
}

/** Power summed over the channels and over Hann windows that overlap by half. */
function meanSpectrum(channels: Samples[], sampleRate: number): LevelSpectrum {
  const length = Math.min(channels[0].length, Math.round(WINDOW_SECONDS * sampleRate));
  // The window is no power of two, so each of its bins is read from the nearest one of a finer spectrum.
  const size = nextPowerOfTwo(4 * length);
  const window = hannWindow(length);
  const frame = new Float64Array(size);
  const spectrum = new Float64Array(size + 2);
  const powers = new Float64Array(length >> 1);
  for (const channel of channels) {
    for (let start = 0; length > 1 && start + length <= channel.length; start += length >> 1) {
      for (let i = 0; i < length; i++) frame[i] = window[i] * channel[start + i];
      realFft(frame, size, spectrum);
      for (let bin = 0; bin < powers.length; bin++) {
        const at = 2 * Math.round((bin * size) / length);
        powers[bin] += spectrum[at] ** 2 + spectrum[at + 1] ** 2;
      }
    }
  }
  return { levelsDb: powers.map((power) => 10 * Math.log10(power + 1e-30)), binHz: sampleRate / length };
}
