/** One way of sounding a key: a sound, when it is chosen, and what is done to it. The word and its fields are SFZ's. */
export interface Region {
  /** None for a region that is silent and only stops others. */
  sound?: string;
  /** The sound's pitch before `cents`; 0 if it has none. */
  pitchHz: number;
  /** It answers every stroke unless given. */
  stroke?: string;
  /** The note that selects its stroke. */
  switchNote?: number;
  notes: Range;
  /** The note at which only `cents` transposes it. */
  centreNote: number;
  centsPerNote: number;
  cents: number;
  /** In MIDI's steps, 1–127. */
  velocities: Range;
  /** How far its level follows the velocity: 1 in full, 0 not at all. */
  velocityTracking: number;
  /** It takes turn `sequencePosition`, from 1, of every `sequenceLength` strikes. */
  sequenceLength: number;
  sequencePosition: number;
  /** It plays when the strike's random number, 0–1, falls in here. */
  random: Range;
  gainDb: number;
  pan: number;
  /** A strike of `group` stops the voices that are `offBy` it. */
  group?: number;
  offBy?: number;
}

export type Range = readonly [low: number, high: number];

/** A region that always plays, and leaves its sound as it was recorded. */
export const PLAIN_REGION: Region = {
  pitchHz: 0,
  notes: [0, 127],
  centreNote: 60,
  centsPerNote: 0,
  cents: 0,
  velocities: [1, 127],
  velocityTracking: 1,
  sequenceLength: 1,
  sequencePosition: 1,
  random: [0, 1],
  gainDb: 0,
  pan: 0,
};

/** One bar, pot or gong, with its takes and strokes. */
export interface RecordedKey {
  /** 0 for a key without pitch, which is never transposed. */
  pitchHz: number;
  /** Its main take first: the loudest of the usual stroke. */
  regions: Region[];
  /** The MIDI note that plays it, if a file says so. */
  note?: number;
}

/** A key with its place in its instrument's scale. */
export interface KitKey extends RecordedKey {
  note: number;
  /** The pitches that a tuning has to keep apart, lowest first. The two instruments of a pair have the same. */
  scaleHz: readonly number[];
  /** Its index in `scaleHz`. */
  step: number;
  /** How far above that pitch it lies, as the upper instrument of a pair. */
  beatHz: number;
}

export interface Kit {
  /** Lowest first. */
  keys: KitKey[];
  /** The keys again; but in a `mixed` kit, one for each sound. */
  pads: KitKey[];
  /** It is a folder of several instruments. */
  mixed: boolean;
  /** The usual one first. */
  strokes: string[];
  /** For a kit from an SFZ file, whose regions say which notes play them. */
  layout?: Region[];
}

export const inRange = (value: number, [low, high]: Range): boolean => value >= low && value <= high;

/** A region's transposition at a note. */
export function regionSemitones({ cents, centsPerNote, centreNote }: Region, note: number): number {
  return (cents + centsPerNote * (note - centreNote)) / 100;
}

/** The sounds that some keys play, each once. */
export function soundsOf(keys: readonly RecordedKey[]): string[] {
  return [...new Set(keys.flatMap(({ regions }) => regions.flatMap(({ sound }) => sound ?? [])))];
}
