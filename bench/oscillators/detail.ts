// What the detail budget costs in sound: a thick texture against the sum of its strikes, each rendered alone.
import type { Audio } from '../../src/dsp/audio.js';
import { compareAudio } from '../../src/dsp/compare.js';
import type { Sound } from '../../src/sound/sound.js';
import { Engine, PERIOD_FRAMES, Renderer, pitchOf } from './ombak.js';
import { SAMPLE_RATE } from './workload.js';

export interface Texture {
  /** With RING_PERIODS, this sets how many voices ring. */
  periodsPerStrike: number;
  /** The part's pitch in each period, in semitones. */
  bend?: (period: number) => number;
}

export interface TextureError {
  /** The mean number that ring. */
  voices: number;
  /** Of the waveform, without the noise part and the widening of noisy tracks, whose random hops depend on the steps. */
  snrDb: number;
  /** The error in level, noise included, over auditory bands and short spans. */
  meanBandDb: number;
  worstBandDb: number;
}

/** Each strike is damped after two seconds and not stolen, so that it is the same alone and among others. */
const RING_PERIODS = 375;
const DAMPING_PERIODS = 50;
/** The texture builds up for RING_PERIODS, and the rest is measured. */
const PERIODS = 3 * RING_PERIODS;
/** A level of `noise` that is never rendered. At 0 its bands would not count toward the texture's thickness. */
const SILENT_NOISE = 1e-9;
const SPAN_FRAMES = 0.05 * SAMPLE_RATE;
/** Bands further below a span's loudest do not count. */
const RANGE_DB = 50;

/** Renders the texture one group of strikes at a time, and adds the groups up. Strikes count from 0. */
function render(
  sounds: Sound[],
  how: Texture,
  noise: number,
  groups: number[][],
): Audio & { voices: number } {
  const engine = new Engine({ sampleRate: SAMPLE_RATE, voices: 1024, limiter: false });
  const handles = sounds.map((sound) => engine.addSound(sound));
  const renderer = new Renderer(engine.share);
  const block = [0, 1].map(() => new Float32Array(PERIOD_FRAMES));
  const channels = [0, 1].map(() => new Float32Array((PERIODS - RING_PERIODS) * PERIOD_FRAMES));
  let voices = 0;
  for (const strikes of groups) {
    const first = strikes[0] * how.periodsPerStrike;
    const end = strikes[strikes.length - 1] * how.periodsPerStrike + RING_PERIODS + DAMPING_PERIODS;
    for (let period = first; period < end; period++) {
      if (how.bend) engine.set({ part: 1 }, 'pitch', how.bend(period));
      const strike = period / how.periodsPerStrike;
      if (strikes.includes(strike)) {
        const values = { noise, pitch: pitchOf(strike) };
        const voice = engine.play({ sound: handles[strike % handles.length], part: 1, values });
        engine.damp({ voice }, { frame: engine.frame + RING_PERIODS * PERIOD_FRAMES });
      }
      renderer.render(block, PERIOD_FRAMES);
      if (period < RING_PERIODS || period >= PERIODS) continue;
      const start = (period - RING_PERIODS) * PERIOD_FRAMES;
      block.forEach((samples, side) => samples.forEach((x, frame) => (channels[side][start + frame] += x)));
      voices += engine.stats().voices / (PERIODS - RING_PERIODS);
    }
  }
  return { sampleRate: SAMPLE_RATE, channels, voices };
}

function bandErrorsDb(wanted: Audio, got: Audio): number[] {
  const span = ({ sampleRate, channels }: Audio, index: number): Audio => ({
    sampleRate,
    channels: channels.map((samples) => samples.subarray(index * SPAN_FRAMES, (index + 1) * SPAN_FRAMES)),
  });
  return Array.from({ length: Math.floor(wanted.channels[0].length / SPAN_FRAMES) }, (_, index) => {
    const { bands } = compareAudio(span(wanted, index), span(got, index));
    const floorDb = Math.max(...bands.map(({ levelDb }) => levelDb)) - RANGE_DB;
    return bands.filter(({ levelDb }) => levelDb > floorDb).map(({ differenceDb }) => Math.abs(differenceDb));
  }).flat();
}

export function textureError(sounds: Sound[], how: Texture): TextureError {
  const strikes = Array.from({ length: Math.ceil(PERIODS / how.periodsPerStrike) }, (_, strike) => strike);
  const [together, alone] = [[strikes], strikes.map((strike) => [strike])];
  const unwidened = sounds.map((sound) => ({
    ...sound,
    tracks: sound.tracks.map((track) => ({ ...track, inPhaseSeconds: undefined })),
  }));
  const thick = render(unwidened, how, SILENT_NOISE, together);
  const errorsDb = bandErrorsDb(render(sounds, how, 1, alone), render(sounds, how, 1, together));
  return {
    voices: thick.voices,
    snrDb: compareAudio(render(unwidened, how, SILENT_NOISE, alone), thick).snrDb,
    meanBandDb: errorsDb.reduce((sum, db) => sum + db, 0) / errorsDb.length,
    worstBandDb: Math.max(...errorsDb),
  };
}
