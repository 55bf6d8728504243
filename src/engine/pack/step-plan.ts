import { BLOCK_FRAMES } from '../layout.js';
import type { Curve } from './curve.js';
import type { Timeline } from './timeline.js';

// The kernel joins an envelope's values at the ends of each step by a straight line, which cuts the corners at the
// knots within it. This plans, for each block-long cell of a sound, the longest step that keeps that error small.

/** Steps of 128, 64 … 2 frames are tried. Where none is short enough, the step is one frame. */
const CHOICES = 7;
/** The error allowed, against the power of the moment plus the mean power of the sound: −52 dB. */
const TOLERANCE = 6e-6;
/** Partials above this have a tolerance of their own, since the ear picks them out from a gong's much louder hum. */
const BRIGHT_HZ = 500;
const SHORTEST_NOISE_STEP = 16;

/** Error and power in each cell, for one range of frequencies. */
class CellErrors {
  readonly errors: Float32Array;
  /** The change of power from the cell before. */
  readonly powerRises: Float64Array;
  energy = 0;

  constructor(cells: number) {
    this.errors = new Float32Array(CHOICES * cells);
    this.powerRises = new Float64Array(cells + 1);
  }
}

export class StepPlan {
  private readonly steps: Uint8Array;
  private readonly cellFrames: number;
  private readonly low: CellErrors;
  private readonly bright: CellErrors;

  constructor(
    private readonly timeline: Timeline,
    private readonly sampleRate: number,
  ) {
    const cells = Math.max(1, Math.floor((timeline.seconds * sampleRate) / BLOCK_FRAMES));
    this.steps = new Uint8Array(cells).fill(BLOCK_FRAMES);
    this.cellFrames = (timeline.seconds * sampleRate) / cells;
    this.low = new CellErrors(cells);
    this.bright = new CellErrors(cells);
  }

  addCurve(curve: Curve): void {
    const { seconds, carrierHz } = curve;
    for (let knot = 1; knot + 1 < seconds.length; knot++) {
      const totals = Math.abs(carrierHz[knot]) > BRIGHT_HZ ? this.bright : this.low;
      const frames = (seconds[knot + 1] - seconds[knot]) * this.sampleRate;
      const from = this.cellAt(seconds[knot]);
      const to = this.cellAt(seconds[knot + 1]);
      const power = (curve.powers[knot] + curve.powers[knot + 1]) / 2;
      const spread = (power * frames) / ((to - from + 1) * this.cellFrames);
      totals.powerRises[from] += spread;
      totals.powerRises[to + 1] -= spread;
      totals.energy += power * frames;
      // The onset needs no steps to be sharp: a voice starts with the values that it finds there.
      if (seconds[knot] > this.timeline.onsetSeconds) this.addCorner(curve, knot, totals.errors, from);
      const chirp = (Math.PI * (carrierHz[knot + 1] - carrierHz[knot])) / (this.sampleRate * (frames + 1e-9));
      if (chirp !== 0) this.addChirp(totals.errors, from, to, spread * this.cellFrames, chirp);
    }
  }

  /** Steps are no longer than the frames of the noise part. */
  addNoiseFrames(seconds: Float64Array): void {
    for (let frame = 1; frame < seconds.length; frame++) {
      const frames = Math.max(SHORTEST_NOISE_STEP, (seconds[frame] - seconds[frame - 1]) * this.sampleRate);
      const cell = this.cellAt(seconds[frame]);
      this.steps[cell] = Math.min(this.steps[cell], 2 ** Math.floor(Math.log2(frames)));
    }
  }

  /** The step for each cell, which also suits its neighbours, as a step may reach into them. */
  finish(): Uint8Array {
    const { steps, low, bright } = this;
    const frames = steps.length * this.cellFrames;
    let [lowPower, brightPower] = [low.energy / frames, bright.energy / frames];
    for (let cell = 0; cell < steps.length; cell++) {
      lowPower += low.powerRises[cell];
      brightPower += bright.powerRises[cell];
      const allowed = TOLERANCE * this.cellFrames * (lowPower + brightPower);
      const allowedBright = TOLERANCE * this.cellFrames * (0.03 * lowPower + 3 * brightPower);
      let choice = 0;
      for (let at = CHOICES * cell; choice < CHOICES; at++, choice++) {
        if (low.errors[at] + bright.errors[at] <= allowed && bright.errors[at] <= allowedBright) break;
      }
      steps[cell] = Math.min(steps[cell], BLOCK_FRAMES >> choice);
    }
    return steps.map((step, cell) => Math.min(step, steps[cell - 1] ?? step, steps[cell + 1] ?? step));
  }

  private cellAt(seconds: number): number {
    const cell = Math.floor(((seconds - this.timeline.onsetSeconds) * this.sampleRate) / this.cellFrames);
    return Math.min(this.steps.length - 1, Math.max(0, cell));
  }

  /**
   * A lone corner where the slope changes by s costs s²h³/90 on average in steps of h. Corners closer together
   * than h add up coherently, and no error is much larger than the envelope itself.
   */
  private addCorner(curve: Curve, knot: number, errors: Float32Array, cell: number): void {
    const { seconds, values } = curve;
    const before = (seconds[knot] - seconds[knot - 1]) * this.sampleRate + 1e-9;
    const after = (seconds[knot + 1] - seconds[knot]) * this.sampleRate + 1e-9;
    let bend = 0;
    for (let at = 4 * knot; at < 4 * knot + 4; at++) {
      bend += ((values[at + 4] - values[at]) / after - (values[at] - values[at - 4]) / before) ** 2;
    }
    const spacing = (before + after) / 2;
    const power = Math.max(curve.powers[knot - 1], curve.powers[knot], curve.powers[knot + 1]);
    for (let choice = 0; choice < CHOICES; choice++) {
      const step = BLOCK_FRAMES >> choice;
      const error = ((bend * step * step * step) / 90) * Math.max(1, (0.75 * step) / spacing);
      errors[CHOICES * cell + choice] += Math.min(error, power * Math.min(step, spacing));
    }
  }

  /** The frequency is constant within a step, so a phase c·t² is missed by a mean square of c²h⁴/30. */
  private addChirp(errors: Float32Array, from: number, to: number, energy: number, chirp: number): void {
    for (let choice = 0; choice < CHOICES; choice++) {
      const step = BLOCK_FRAMES >> choice;
      const missed = Math.min(1, (chirp * step * step) ** 2 / 30);
      if (missed < TOLERANCE / 100) return;
      for (let cell = from; cell <= to; cell++) errors[CHOICES * cell + choice] += energy * missed;
    }
  }
}
