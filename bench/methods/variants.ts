import type { AnalysisOptions } from '../../src/analysis/options.js';

export interface Variant {
  /** A method's name, or the flag that changes the default one. */
  name: string;
  options: AnalysisOptions;
}

/** The five methods, the published chain that the default comes from, and the bare band split of each. */
export const VARIANTS: Variant[] = [
  { name: 'perceptual', options: {} },
  { name: '--no-sifting', options: { sifting: false } },
  { name: '--wallinger', options: { wallinger: {} } },
  { name: '--siftings=0', options: { wallinger: { siftings: 0 } } },
  ...(['emd', 'hvd', 'ftt', 'eesa'] as const).map((method) => ({ name: method, options: { method } })),
];
