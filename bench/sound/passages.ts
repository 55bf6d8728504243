// Music made from single strikes, so that a sample library can be measured on passages too.
import { inverseRealFft, nextPowerOfTwo, realFft } from '../../src/dsp/fft.js';
import { secondsOf, spanOf, type Clip } from './clip.js';
import { EXCERPT_SECONDS, LEAD_SECONDS, framed } from './excerpt.js';
import { energyOf } from './measures/sums.js';

interface Texture {
  strikesPerSecond: number;
  /** Each stroke is damped after this many more. Without it they all ring on. */
  dampedAfter?: number;
  /** The reverberation's energy against that of the direct sound. */
  roomDb?: number;
}

/** From one player who damps each key as the next sounds, to a whole ensemble heard from across a hall. */
const TEXTURES: Texture[] = [
  { strikesPerSecond: 2, dampedAfter: 1 },
  { strikesPerSecond: 4, dampedAfter: 3 },
  { strikesPerSecond: 8, roomDb: -9 },
  { strikesPerSecond: 16, roomDb: 0 },
];
/** How late a stroke may be, as a share of the pulse, and how much softer than the loudest. */
const [LATE_SHARE, SOFTER_DB] = [0.3, 9];
/** The times in which a damped key and the room fall by 60 dB. */
const [DAMP_SECONDS, ROOM_SECONDS] = [0.15, 1.5];

/** The same passages for the same excerpts, which must share one sample rate. */
export function mixPassages(strikes: Clip[]): { name: string; excerpt: Clip }[] {
  const keys = strikes.map((strike) => spanOf(strike, LEAD_SECONDS, secondsOf(strike)));
  return TEXTURES.map((texture) => {
    const random = seededRandom(texture.strikesPerSecond);
    const dry = play(keys, texture, random);
    const heard = texture.roomDb === undefined ? dry : inRoom(dry, texture.roomDb, random);
    return { name: `mix of ${texture.strikesPerSecond} a second`, excerpt: framed(heard) };
  });
}

function play(
  keys: Clip[],
  { strikesPerSecond, dampedAfter = Infinity }: Texture,
  random: () => number,
): Clip {
  const { sampleRate } = keys[0];
  const samples = new Float32Array(Math.round(EXCERPT_SECONDS * sampleRate));
  const pulseFrames = sampleRate / strikesPerSecond;
  const damping = fallPerFrame(DAMP_SECONDS, sampleRate);
  let unplayed: Clip[] = [];
  for (let stroke = 0; stroke < EXCERPT_SECONDS * strikesPerSecond; stroke++) {
    // Every key has its turn before any has a second.
    if (unplayed.length === 0) unplayed = [...keys];
    const [key] = unplayed.splice(Math.floor(random() * unplayed.length), 1);
    const start = stroke === 0 ? 0 : Math.round((stroke + LATE_SHARE * random()) * pulseFrames);
    let gain = 10 ** ((-SOFTER_DB * random()) / 20);
    for (let frame = 0; frame < Math.min(key.samples.length, samples.length - start); frame++) {
      if (frame > dampedAfter * pulseFrames) gain *= damping;
      samples[start + frame] += gain * key.samples[frame];
    }
  }
  return { sampleRate, samples };
}

/** Adds the convolution with a burst of decaying noise. */
function inRoom({ sampleRate, samples }: Clip, roomDb: number, random: () => number): Clip {
  const fall = fallPerFrame(ROOM_SECONDS, sampleRate);
  const tail = new Float64Array(Math.round(ROOM_SECONDS * sampleRate)).map(
    (_, frame) => (random() - 0.5) * fall ** frame,
  );
  const gain = Math.sqrt(10 ** (roomDb / 10) / energyOf(tail));
  const size = nextPowerOfTwo(samples.length + tail.length);
  const [sound, room] = [realFft(samples, size), realFft(tail, size)];
  const product = new Float64Array(sound.length);
  for (let at = 0; at < product.length; at += 2) {
    product[at] = sound[at] * room[at] - sound[at + 1] * room[at + 1];
    product[at + 1] = sound[at] * room[at + 1] + sound[at + 1] * room[at];
  }
  const wet = inverseRealFft(product);
  return { sampleRate, samples: samples.map((sample, frame) => sample + gain * wet[frame]) };
}

const fallPerFrame = (secondsFor60Db: number, sampleRate: number): number =>
  1e-3 ** (1 / (secondsFor60Db * sampleRate));

/** Park and Miller's generator, between 0 and 1. */
function seededRandom(seed: number): () => number {
  const [multiplier, modulus] = [48_271, 2 ** 31 - 1];
  // A small seed would make the first draw small too.
  let state = (seed * multiplier ** 2) % modulus;
  return () => (state = (state * multiplier) % modulus) / modulus;
}
