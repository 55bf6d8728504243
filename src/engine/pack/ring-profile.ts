import { ENERGY_CELLS } from '../layout.js';
import type { Curve } from './curve.js';
import type { Timeline } from './timeline.js';

/** A partial has risen when it first comes within 3 dB of its peak. */
const RISEN_POWER_SHARE = 0.5;
/** The largest gongs take about half of this. What swells for longer is no longer the answer to a stroke. */
const LONGEST_RISE_SECONDS = 0.6;

/** What a restrike needs to know of a sound: how long it takes to swell, and how much of it is still to come. */
export class RingProfile {
  private readonly cellEnergies = new Float64Array(ENERGY_CELLS);
  private energy = 0;
  private weightedRiseSeconds = 0;
  private weightedOctaves = 0;

  constructor(
    private readonly timeline: Timeline,
    private readonly pitchHz: number,
  ) {}

  addCurve({ seconds, powers, carrierHz }: Curve): void {
    const { onsetSeconds } = this.timeline;
    let energy = 0;
    let peak = 0;
    for (let knot = 1, cell = 0; knot < seconds.length; knot++) {
      const power = (powers[knot - 1] + powers[knot]) / 2;
      for (let from = seconds[knot - 1]; from < seconds[knot];) {
        while (this.cellEndSeconds(cell) <= from) cell++;
        const to = Math.min(seconds[knot], this.cellEndSeconds(cell));
        this.cellEnergies[cell] += power * (to - from);
        from = to;
      }
      energy += power * (seconds[knot] - seconds[knot - 1]);
      peak = Math.max(peak, powers[knot]);
    }
    const risen = powers.findIndex((power) => power >= RISEN_POWER_SHARE * peak);
    const riseSeconds = Math.max(0, seconds[risen] - onsetSeconds);
    this.energy += energy;
    this.weightedOctaves += energy * Math.log2(Math.max(1, Math.abs(carrierHz[risen]) / this.pitchHz));
    this.weightedRiseSeconds += energy * Math.min(LONGEST_RISE_SECONDS, riseSeconds);
  }

  /** The mean over the tracks, weighted by their energy. */
  get riseSeconds(): number {
    return this.weightedRiseSeconds / this.energy || 0;
  }

  /** How far above the fundamental its energy lies, and so how much of it a soft stroke's dullness takes. */
  get upperOctaves(): number {
    return this.weightedOctaves / this.energy || 0;
  }

  /** As float32: the energy from the start of each cell on, and a last 0. */
  packEnergies(): Uint8Array {
    const left = new Float32Array(ENERGY_CELLS + 1);
    for (let cell = ENERGY_CELLS - 1; cell >= 0; cell--)
      left[cell] = left[cell + 1] + this.cellEnergies[cell];
    return new Uint8Array(left.buffer);
  }

  private cellEndSeconds(cell: number): number {
    if (cell === ENERGY_CELLS - 1) return Infinity;
    return this.timeline.onsetSeconds + this.timeline.seconds * ((cell + 1) / ENERGY_CELLS) ** 2;
  }
}
