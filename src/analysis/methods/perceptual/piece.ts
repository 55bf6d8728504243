import type { TrackCurves } from '../../../sound/sound.js';
import { thinSteadyTrack } from '../../common/thin-steady.js';
import type { BandMode } from './band-mode.js';
import type { Band } from './bands.js';
import type { Baseband } from './baseband.js';
import { RAMP_SECONDS } from './context.js';
import type { BandPlan } from './plan.js';
import type { Segment, SegmentSpectrum } from './segment.js';

/** A track that begins or ends between strikes does so over this time, without a click. */
export const FADE_SECONDS = 0.02;
/** A jump would click once transposing has changed its phase, so it is spread over this many cycles of the carrier. */
const RAMP_CYCLES = 1.5;

/** One segment's part of a track. */
export interface TrackPiece extends TrackCurves {
  segment: Segment;
  /** Whether it still sounds at its segment's end, so that it has no fade-out. */
  rings: boolean;
}

/** Splits each channel's mode into the band's carrier and a slow envelope with few knots. It reuses the modes' memory. */
export function makePiece(
  modes: BandMode[],
  baseband: Baseband,
  plan: BandPlan,
  onsetFrame: number,
): TrackPiece {
  const { segment, sampleRate, lead, length, cellFrames } = baseband.spectrum;
  const { centreHz, band } = baseband;
  const { stepFrames } = modes[0];
  const rings = plan.cells * cellFrames >= length;
  // Short of the end, which leaves the next segment's first knot a time of its own.
  const gapFrames = segment.beforeStrike ? Math.min(length / 2, rampFrames(band, sampleRate)) : 0.5;
  const frames = Math.min(length - gapFrames, plan.cells * cellFrames);
  const count = Math.ceil(frames / stepFrames) + 1;

  const timesSeconds = new Float64Array(count);
  const tolerances = new Float64Array(count);
  fillTimes(timesSeconds, segment.start, stepFrames, frames, sampleRate);
  fillFromCells(tolerances, plan.tolerances, stepFrames / cellFrames);
  const startCycles = (centreHz * lead - band.carrierHz * (segment.start - onsetFrame)) / sampleRate;
  const envelopes = modes.map(({ envelope }) => envelope.subarray(0, 2 * count));
  for (const envelope of envelopes) {
    rotate(envelope, startCycles % 1, ((centreHz - band.carrierHz) * stepFrames) / sampleRate);
    if (rings) interpolateEnd(envelope, count - 1 - frames / stepFrames);
    else fadeOut(envelope, fadeFrames(frames, sampleRate) / stepFrames);
  }
  const thinned = thinSteadyTrack({ timesSeconds, carrierHz: [band.carrierHz], envelopes }, tolerances);
  if (!rings) for (const envelope of thinned.envelopes) envelope.fill(0, -2);
  return { ...thinned, segment, rings };
}

/** The frames before a later strike in which a track moves to its new value. */
export function rampFrames({ carrierHz }: Band, sampleRate: number): number {
  return Math.max(0.5, Math.min(RAMP_SECONDS, RAMP_CYCLES / carrierHz) * sampleRate);
}

/** Where the noise part takes over, in cells. A straight fade keeps a third of the energy, and the noise makes up the rest. */
export function firstNoisyCell(
  { cells }: BandPlan,
  { sampleRate, length, cellFrames }: SegmentSpectrum,
): number {
  const frames = cells * cellFrames;
  return frames >= length ? cells : cells - (2 / 3) * (fadeFrames(frames, sampleRate) / cellFrames);
}

function fadeFrames(pieceFrames: number, sampleRate: number): number {
  return Math.min(pieceFrames / 2, FADE_SECONDS * sampleRate);
}

/** Evenly from the frame `start`, but no further than `frames` after it. */
function fillTimes(
  seconds: Float64Array,
  start: number,
  stepFrames: number,
  frames: number,
  sampleRate: number,
): void {
  for (let knot = 0; knot < seconds.length; knot++)
    seconds[knot] = (start + Math.min(frames, knot * stepFrames)) / sampleRate;
}

function fillFromCells(knots: Float64Array, cells: Float64Array, stepCells: number): void {
  for (let knot = 0; knot < knots.length; knot++)
    knots[knot] = cells[Math.min(cells.length - 1, Math.floor(knot * stepCells))];
}

/** Multiplies by a phasor that advances evenly. */
function rotate(envelope: Float64Array, startCycles: number, stepCycles: number): void {
  const stepCos = Math.cos(2 * Math.PI * stepCycles);
  const stepSin = Math.sin(2 * Math.PI * stepCycles);
  let cos = Math.cos(2 * Math.PI * startCycles);
  let sin = Math.sin(2 * Math.PI * startCycles);
  for (let at = 0; at < envelope.length; at += 2) {
    const re = envelope[at];
    envelope[at] = re * cos - envelope[at + 1] * sin;
    envelope[at + 1] = re * sin + envelope[at + 1] * cos;
    const nextCos = cos * stepCos - sin * stepSin;
    sin = cos * stepSin + sin * stepCos;
    cos = nextCos;
  }
}

/** Interpolates the last value for a knot that was moved this share of a step earlier. */
function interpolateEnd(envelope: Float64Array, share: number): void {
  for (let at = envelope.length - 2; at < envelope.length; at++)
    envelope[at] += share * (envelope[at - 2] - envelope[at]);
}

function fadeOut(envelope: Float64Array, knots: number): void {
  for (let fromEnd = 0; fromEnd < knots; fromEnd++) {
    envelope[envelope.length - 2 * fromEnd - 2] *= fromEnd / knots;
    envelope[envelope.length - 2 * fromEnd - 1] *= fromEnd / knots;
  }
}
