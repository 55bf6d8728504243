import { median } from '../dsp/median.js';
import type { KitKey, RecordedKey } from './kit.js';
import { fitToNotes } from './tuning/fit.js';

// Balinese instruments come in pairs, pengumbang and pengisep. The second is tuned higher by about the same number
// of hertz on every key, so that the two beat at one rate over their whole range.

/** From the slow beat of gender wayang to the fast one of gong kebyar, with a margin. */
const [SLOWEST_BEAT_HZ, FASTEST_BEAT_HZ] = [2.5, 15];
/** How far one key's beat may stray from the instrument's. */
const BEAT_TOLERANCE = 0.4;
/** A set may lack a few keys, or have some out of tune. */
const [LEAST_PAIRED_SHARE, LEAST_PAIRED_KEYS] = [0.7, 3];
/** The beat of an instrument that is merely sharp grows as its pitch does, with an exponent of 1. */
const STEEPEST_BEAT_EXPONENT = 0.7;

/** For each upper pitch, its partner among the lower, if it has one. Nothing unless the two are a pair. */
export function findPartners(
  lowerHz: readonly number[],
  upperHz: readonly number[],
): (number | undefined)[] | undefined {
  const needed = Math.max(LEAST_PAIRED_KEYS, LEAST_PAIRED_SHARE * Math.max(lowerHz.length, upperHz.length));
  if (Math.min(lowerHz.length, upperHz.length) < needed) return undefined;
  const partners = upperHz.map((hz) => lowerHz.findLast((low) => low <= hz - SLOWEST_BEAT_HZ));
  const beats = upperHz
    .map((hz, at) => ({ hz, beatHz: hz - (partners[at] ?? -Infinity) }))
    .filter(({ beatHz }) => beatHz <= FASTEST_BEAT_HZ);
  const usualHz = median(beats.map(({ beatHz }) => beatHz));
  const even = beats.filter(({ beatHz }) => Math.abs(beatHz / usualHz - 1) <= BEAT_TOLERANCE);
  if (even.length < needed || beatExponent(beats) > STEEPEST_BEAT_EXPONENT) return undefined;
  return partners.map((low, at) =>
    low !== undefined && upperHz[at] - low <= FASTEST_BEAT_HZ && low !== partners[at - 1] ? low : undefined,
  );
}

/** The median slope of the beat against the pitch, both in logarithms, between keys half the range apart. */
function beatExponent(beats: { hz: number; beatHz: number }[]): number {
  const half = Math.ceil(beats.length / 2);
  return median(
    beats
      .slice(half)
      .map((high, at) => Math.log(high.beatHz / beats[at].beatHz) / Math.log(high.hz / beats[at].hz)),
  );
}

/** Gives an instrument's keys their scale, which it shares with its partner if one of `others` is that. */
export function placeInScale(keys: RecordedKey[], others: RecordedKey[][] = []): KitKey[] {
  const pitchesOf = (instrument: RecordedKey[]): number[] => instrument.map(({ pitchHz }) => pitchHz);
  const ownHz = pitchesOf(keys);
  const place = (baseHz: number[], partnerBaseHz: number[]): KitKey[] => {
    const scaleHz = [...baseHz, ...partnerBaseHz.filter((hz) => !baseHz.includes(hz))].sort((a, b) => a - b);
    const notes = fitToNotes(scaleHz);
    let step = -1;
    return keys.map((key, at) => {
      step = Math.max(scaleHz.indexOf(baseHz[at], step + 1), scaleHz.indexOf(baseHz[at]));
      return { ...key, note: key.note ?? notes[step], scaleHz, step, beatHz: key.pitchHz - baseHz[at] };
    });
  };
  for (const otherHz of others.map(pitchesOf)) {
    const asUpper = withoutBeat(otherHz, ownHz);
    if (asUpper) return place(asUpper, otherHz);
    const asLower = withoutBeat(ownHz, otherHz);
    if (asLower) return place(ownHz, asLower);
  }
  return place(ownHz, []);
}

/** The upper instrument's pitches, moved down onto the lower's. Nothing unless the two are a pair. */
function withoutBeat(lowerHz: number[], upperHz: number[]): number[] | undefined {
  const partners = findPartners(lowerHz, upperHz);
  if (!partners) return undefined;
  const usualHz = median(partners.flatMap((low, at) => (low === undefined ? [] : upperHz[at] - low)));
  return upperHz.map((hz, at) => partners[at] ?? Math.max(0, hz - usualHz));
}
