import type { Instrument, Mode } from './modal.js';

function modes(...rows: [ratio: number, levelDb: number, ringSeconds: number, beatHz?: number][]): Mode[] {
  return rows.map(([ratio, levelDb, ringSeconds, beatHz]) => ({ ratio, levelDb, ringSeconds, beatHz }));
}

/** The great gong: its second mode, near the octave, carries the slow beat that gives Ombak its name. */
// prettier-ignore
const GONG_AGENG: Instrument = {
  modes: modes([1, 0, 14], [2.02, -2, 12, 2.6], [2.97, -17, 7], [3.94, -12, 7, 3.4], [4.86, -15, 5], [5.71, -22, 4, 1.7],
    [7.13, -27, 3], [8.89, -23, 3, 4.3], [11.9, -30, 2], [14.1, -33, 1.6], [18.9, -38, 1.1]),
  seconds: 10,
  contactSeconds: 0.014,
  mallet: { levelDb: -14, centreHz: 160, ringSeconds: 0.2 },
};

// prettier-ignore
const KEMPUL: Instrument = {
  modes: modes([1, 0, 6], [1.49, -22, 3], [2.01, -9, 4.5, 3.8], [2.92, -20, 2.5], [3.58, -25, 2, 5.1], [4.71, -30, 1.3], [6.2, -36, 0.8]),
  seconds: 5,
  contactSeconds: 0.008,
  mallet: { levelDb: -18, centreHz: 320, ringSeconds: 0.12 },
};

// prettier-ignore
const KENONG: Instrument = {
  modes: modes([1, 0, 5, 0.9], [2.04, -15, 2.6], [2.89, -19, 1.8, 4.6], [3.71, -27, 1], [5.12, -33, 0.6], [6.6, -39, 0.4]),
  seconds: 4,
  contactSeconds: 0.004,
  mallet: { levelDb: -20, centreHz: 700, ringSeconds: 0.08 },
};

/** A thick bar: its bending modes lie near those of a free beam, 1 : 2.76 : 5.40, with twisting modes between. */
// prettier-ignore
const SARON: Instrument = {
  modes: modes([1, 0, 4], [2.36, -26, 0.7], [2.76, -9, 1.4, 5.5], [4.73, -20, 0.6], [5.31, -17, 0.45], [8.4, -26, 0.2], [11.6, -32, 0.12]),
  seconds: 3.5,
  contactSeconds: 0.0008,
  mallet: { levelDb: -10, centreHz: 2400, ringSeconds: 0.05 },
};

/** A small kettle, with a strong mode near the fifth. */
// prettier-ignore
const BONANG: Instrument = {
  modes: modes([1, 0, 3], [1.52, -11, 1.7, 3.1], [2.03, -19, 1.3], [3.46, -14, 0.9, 6.2], [3.92, -18, 0.8], [5.6, -29, 0.4], [7.3, -35, 0.25]),
  seconds: 2.8,
  contactSeconds: 0.002,
  mallet: { levelDb: -15, centreHz: 1200, ringSeconds: 0.06 },
};

/** Cents from degree 6, the note that the two scales of a gamelan usually share. */
type DegreeCents = Record<number, number>;
const SLENDRO: DegreeCents = { 1: -955, 2: -724, 3: -481, 5: -238, 6: 0 };
const PELOG: DegreeCents = { 1: -785, 2: -665, 3: -527, 4: -246, 5: -110, 6: 0, 7: 158 };
const NEM_HZ = 464;

export interface DemoKit {
  name: string;
  instrument: Instrument;
  notes: { name: string; frequencyHz: number }[];
}

function kit(name: string, instrument: Instrument, scale: DegreeCents, octave: number): DemoKit {
  const notes = Object.entries(scale).map(([degree, cents]) => ({
    name: `${name}-${degree}`,
    frequencyHz: NEM_HZ * 2 ** (octave + cents / 1200),
  }));
  return { name, instrument, notes };
}

/** In the order of the parts that hold them. */
export const DEMO_KITS: DemoKit[] = [
  kit('saron-slendro', SARON, SLENDRO, 1),
  kit('bonang-slendro', BONANG, SLENDRO, 0),
  kit('kenong', KENONG, SLENDRO, 0),
  kit('kempul', KEMPUL, SLENDRO, -1),
  { name: 'gong', instrument: GONG_AGENG, notes: [{ name: 'gong-ageng', frequencyHz: NEM_HZ / 8 }] },
  kit('saron-pelog', SARON, PELOG, 1),
  kit('bonang-pelog', BONANG, PELOG, 0),
];
