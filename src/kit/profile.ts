import type { Sound, Track } from '../sound/sound.js';

/** What is compared when sounds are sorted into instruments, keys and takes. */
export interface Profile {
  pitchHz: number;
  /** The mean power of its loudest LOUDNESS_SECONDS, in dBFS. */
  levelDb: number;
  /** How long it takes to fall by RING_DB, or to end. */
  ringSeconds: number;
  /** Strongest first, with the level against the strongest. */
  partials: { hz: number; levelDb: number }[];
}

/** About a beat: long enough that a bar counts by its ring, and not by the click of its mallet. */
const LOUDNESS_SECONDS = 0.3;
const RING_DB = 30;
/** Partials are weighed over this time. It begins after the thump of the mallet and the frame. */
const PARTIAL_SECONDS = [0.05, 1];
export const WEAKEST_PARTIAL_DB = -40;
const MAX_PARTIALS = 16;
const STEP_SECONDS = 0.01;
/** Times after the onset: even steps for a second, and then growing ones to 20 s. */
const TIMES_SECONDS = Array.from({ length: 162 }, (_, step) =>
  step < 100 ? (step + 0.5) * STEP_SECONDS : 1.05 ** (step - 100),
);

const profiles = new WeakMap<Sound, Profile>();

export function profileOf(sound: Sound): Profile {
  const profile = profiles.get(sound) ?? measure(sound);
  profiles.set(sound, profile);
  return profile;
}

/** The strongest partial between two frequencies, unless it is weaker than `weakestDb`. */
export function partialBetween(
  { partials }: Profile,
  lowHz: number,
  highHz: number,
  weakestDb: number,
): Profile['partials'][number] | undefined {
  return partials.find(({ hz, levelDb }) => hz > lowHz && hz < highHz && levelDb >= weakestDb);
}

export function partialNear(
  profile: Profile,
  hz: number,
  semitones: number,
  weakestDb: number,
): Profile['partials'][number] | undefined {
  return partialBetween(profile, hz / 2 ** (semitones / 12), hz * 2 ** (semitones / 12), weakestDb);
}

/** The level of that partial however weak it is, or −Infinity if there is none. */
export function levelNearDb(profile: Profile, hz: number, semitones: number): number {
  return partialNear(profile, hz, semitones, -Infinity)?.levelDb ?? -Infinity;
}

function measure(sound: Sound): Profile {
  const powers = new Float64Array(TIMES_SECONDS.length);
  const energies = sound.tracks.map((track) => addTrackPowers(track, sound.onsetSeconds, powers));
  const heard = powers.map((power, at) => power + noisePower(sound, sound.onsetSeconds + TIMES_SECONDS[at]));

  const window = Math.round(LOUDNESS_SECONDS / STEP_SECONDS);
  const means = Array.from(
    { length: 100 - window },
    (_, from) => sum(heard.subarray(from, from + window)) / window,
  );
  const floor = Math.max(...powers) * 10 ** (-RING_DB / 10);
  const strongest = Math.max(...energies);
  return {
    pitchHz: sound.pitchHz,
    levelDb: 10 * Math.log10(Math.max(1e-20, ...means)),
    ringSeconds: TIMES_SECONDS[powers.findLastIndex((power) => power > floor)] ?? 0,
    partials: sound.tracks
      .map(({ frequencyHz }, at) => ({ hz: frequencyHz, levelDb: 10 * Math.log10(energies[at] / strongest) }))
      .filter(({ levelDb }) => levelDb >= WEAKEST_PARTIAL_DB)
      .sort((a, b) => b.levelDb - a.levelDb)
      .slice(0, MAX_PARTIALS),
  };
}

/** Adds a track's power at each of TIMES_SECONDS, and gives the sum of that over PARTIAL_SECONDS. */
function addTrackPowers(
  { timesSeconds, envelopes }: Track,
  onsetSeconds: number,
  powers: Float64Array,
): number {
  let [knot, energy] = [0, 0];
  for (let at = 0; at < powers.length; at++) {
    const seconds = onsetSeconds + TIMES_SECONDS[at];
    if (seconds < timesSeconds[0]) continue;
    if (seconds >= timesSeconds[timesSeconds.length - 1]) break;
    while (timesSeconds[knot + 1] <= seconds) knot++;
    const share = (seconds - timesSeconds[knot]) / (timesSeconds[knot + 1] - timesSeconds[knot]);
    let power = 0;
    for (const envelope of envelopes) {
      const re = envelope[2 * knot] + share * (envelope[2 * knot + 2] - envelope[2 * knot]);
      const im = envelope[2 * knot + 1] + share * (envelope[2 * knot + 3] - envelope[2 * knot + 1]);
      power += (re * re + im * im) / (2 * envelopes.length);
    }
    powers[at] += power;
    if (TIMES_SECONDS[at] > PARTIAL_SECONDS[0] && TIMES_SECONDS[at] < PARTIAL_SECONDS[1]) energy += power;
  }
  return energy;
}

function noisePower({ noise }: Sound, seconds: number): number {
  const frame = noise?.timesSeconds.findIndex((time) => time >= seconds) ?? -1;
  if (!noise || frame < 0) return 0;
  const bands = noise.edgesHz.length - 1;
  const powers = noise.levels.map((levels) =>
    levels.subarray(frame * bands, (frame + 1) * bands).reduce((total, level) => total + level * level, 0),
  );
  return sum(powers) / powers.length;
}

function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}
