import type { Audio } from '../../src/dsp/audio.js';
import { peakOfAll } from '../../src/dsp/peak.js';

/** One way in which a bar or gong vibrates. */
export interface Mode {
  /** Frequency over the fundamental's. */
  ratio: number;
  levelDb: number;
  /** Time to fall by 60 dB. */
  ringSeconds: number;
  /** Hand-forged bronze is never symmetric, so a mode may come as a pair this far apart, which beats. */
  beatHz?: number;
}

export interface Instrument {
  modes: Mode[];
  seconds: number;
  /** How long the mallet stays on the metal: a padded one swells, a wooden one snaps. */
  contactSeconds: number;
  mallet: { levelDb: number; centreHz: number; ringSeconds: number };
}

const SAMPLE_RATE = 44100;
/** Leaves room for a dozen notes to ring together before the limiter has work. */
const PEAK = 0.3;
/** A weaker twin makes the beat swell and sink without ever falling silent. */
const TWIN_LEVEL = 0.45;
const LN_1000 = Math.log(1000);

/** A synthetic stereo strike: decaying modes and the mallet's noise. The same arguments give the same samples. */
export function synthesizeStrike(instrument: Instrument, fundamentalHz: number): Audio {
  const length = Math.round(instrument.seconds * SAMPLE_RATE);
  const channels = [new Float32Array(length), new Float32Array(length)];
  const random = randomSource(Math.round(fundamentalHz * 100));
  for (const { ratio, levelDb, ringSeconds, beatHz } of instrument.modes) {
    const level = 10 ** (levelDb / 20);
    const side = 0.35 * random();
    channels.forEach((samples, channel) => {
      const here = level * (1 + (channel === 0 ? -side : side));
      addMode(samples, fundamentalHz * ratio, here, ringSeconds);
      if (beatHz) addMode(samples, fundamentalHz * ratio + beatHz, here * TWIN_LEVEL, ringSeconds);
    });
  }
  for (const samples of channels) {
    addMallet(samples, instrument.mallet, random);
    shapeEnds(samples, instrument.contactSeconds);
  }
  const peak = peakOfAll(channels);
  return {
    sampleRate: SAMPLE_RATE,
    channels: channels.map((samples) => samples.map((x) => (x * PEAK) / peak)),
  };
}

/** The impulse response of a two-pole resonator. */
function addMode(samples: Float32Array, frequencyHz: number, level: number, ringSeconds: number): void {
  const angle = (2 * Math.PI * frequencyHz) / SAMPLE_RATE;
  const radius = Math.exp(-LN_1000 / (ringSeconds * SAMPLE_RATE));
  const feedback = 2 * radius * Math.cos(angle);
  // Two ring times are 120 dB.
  const end = Math.min(samples.length, 2 * ringSeconds * SAMPLE_RATE);
  let before = 0;
  let now = level * radius * Math.sin(angle);
  for (let i = 1; i < end; i++) {
    samples[i] += now;
    const next = feedback * now - radius * radius * before;
    before = now;
    now = next;
  }
}

/** A burst of noise through a broad state-variable band-pass. */
function addMallet(samples: Float32Array, mallet: Instrument['mallet'], random: () => number): void {
  const tuning = 2 * Math.sin((Math.PI * mallet.centreHz) / SAMPLE_RATE);
  const level = 10 ** (mallet.levelDb / 20) / Math.sqrt(tuning);
  const ringFrames = mallet.ringSeconds * SAMPLE_RATE;
  let low = 0;
  let band = 0;
  for (let i = 0; i < 2 * ringFrames; i++) {
    low += tuning * band;
    band += tuning * (random() - low - band);
    samples[i] += level * band * Math.exp((-LN_1000 * i) / ringFrames);
  }
}

function shapeEnds(samples: Float32Array, contactSeconds: number): void {
  const rise = contactSeconds * SAMPLE_RATE;
  const fall = samples.length / 8;
  for (let i = 0; i < rise; i++) samples[i] *= Math.sin((Math.PI * i) / (2 * rise)) ** 2;
  for (let i = 0; i < fall; i++) samples[samples.length - 1 - i] *= i / fall;
}

/** Seeded values from −1 to 1, by Marsaglia's xorshift. */
function randomSource(seed: number): () => number {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return state / 2 ** 31;
  };
}
