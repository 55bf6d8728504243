/** One channel of sound. */
export interface Clip {
  sampleRate: number;
  samples: Float32Array;
}

export type RangeHz = [lowHz: number, highHz: number];

/** Nearer to half the sample rate, every resampler and oscillator bank has its own roll-off. */
const USABLE_SHARE = 0.45;
/** Where a mallet is heard and few partials last. */
const MALLET_RANGE_HZ: RangeHz = [2000, 8000];
const SEMITONE = 2 ** (1 / 12);
/** A narrower range than a minor third has too few bins to judge by. */
const NARROWEST_RATIO = SEMITONE ** 3;

export const secondsOf = ({ samples, sampleRate }: Clip): number => samples.length / sampleRate;

export const highestHz = ({ sampleRate }: Clip): number => USABLE_SHARE * sampleRate;

/** Silence fills what lies past the clip's end. */
export function spanOf({ sampleRate, samples }: Clip, fromSeconds: number, toSeconds: number): Clip {
  const [from, to] = [fromSeconds, toSeconds].map((seconds) => Math.round(seconds * sampleRate));
  const span = new Float32Array(to - from);
  span.set(samples.subarray(from, to));
  return { sampleRate, samples: span };
}

/** The same samples played faster: an exact transposition, with no resampler to blame. */
export function atTapeSpeed({ sampleRate, samples }: Clip, ratio: number): Clip {
  return { sampleRate: sampleRate * ratio, samples };
}

/** As much of 2 to 8 kHz as the clip's rate holds, both before and after `moveHz`. None if that is too little. */
export function malletRange(clip: Clip, moveHz: (hz: number) => number): RangeHz | undefined {
  const [lowHz, fullHz] = MALLET_RANGE_HZ;
  for (let highHz = fullHz; highHz > NARROWEST_RATIO * lowHz; highHz /= SEMITONE)
    if (Math.max(highHz, moveHz(highHz)) <= highestHz(clip)) return [lowHz, highHz];
  return undefined;
}
