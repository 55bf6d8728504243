export interface FigureKind {
  unit?: string;
  digits: number;
  better: 'lower' | 'higher';
}

/** In the order of the tables. docs/sound-quality.md says what each means. */
export const FIGURE_KINDS = {
  snr: { unit: 'dB', digits: 1, better: 'higher' },
  size: { digits: 2, better: 'lower' },
  attack: { digits: 2, better: 'higher' },
  bands: { unit: 'dB', digits: 2, better: 'lower' },
  fine: { unit: 'dB', digits: 2, better: 'lower' },
  pre: { unit: 'dB', digits: 0, better: 'lower' },
  comb: { unit: 'dB', digits: 1, better: 'lower' },
  repeat: { digits: 2, better: 'lower' },
  movement: { unit: 'dB', digits: 2, better: 'higher' },
} satisfies Record<string, FigureKind>;

export type FigureName = keyof typeof FIGURE_KINDS;

export interface Figure {
  name: FigureName;
  /** What was done to the sound, such as "a fifth up". */
  change?: string;
  /** None where the recording gives nothing to measure, as when its sample rate is too low. */
  value: number | undefined;
}

export function formatValue(name: FigureName, value: number): string {
  const { digits } = FIGURE_KINDS[name];
  // Rounding first drops the sign of a value such as −0.001.
  return Number(value.toFixed(digits)).toFixed(digits);
}
