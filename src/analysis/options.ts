import type { PostProcessOptions } from '../emd/post-process.js';
import type { SiftOptions } from '../emd/sift.js';
import type { WallingerOptions } from '../emd/wallinger.js';

export const METHODS = ['perceptual', 'emd', 'hvd', 'ftt', 'eesa'] as const;
export type Method = (typeof METHODS)[number];

export interface AnalysisOptions {
  /** `perceptual` unless given. */
  method?: Method;
  /** Called as the work goes on, with a fraction that rises to 1. */
  onProgress?: (fraction: number) => void;
  /** For `ftt`: the order of its window, 1–4. */
  windowOrder?: number;
  /** For `perceptual`: false keeps the bare band split, to measure what sifting adds. */
  sifting?: boolean;
  /** For `perceptual`: if given, even empty, Wallinger's chain runs as he published it. */
  wallinger?: WallingerOptions;
  /** For `emd` and `hvd`: a track for each mode as it was sifted, not for each partial that runs through them. */
  keepModes?: boolean;
  /** For `emd`: when a sifting stops. */
  emd?: SiftOptions;
  /** For `hvd`: how amplitude and phase are post-processed. */
  hvd?: PostProcessOptions;
}
