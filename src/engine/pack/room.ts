import { peakOf } from '../../dsp/peak.js';
import type { Noise, Sound, Track } from '../../sound/sound.js';
import type { CurveCells } from './curve-cells.js';
import { mostNoiseShareOf } from './noise-share.js';
import type { Timeline } from './timeline.js';

// The room is what stays level while the strike dies away: hiss, rumble and hum. It is found in the sound's tail.

/** A span of the sound, in shares of its length, and how far the level of each quarter of it may lie from its mean. */
interface SteadySpan {
  from: number;
  to: number;
  toleranceDb: number;
}

/** The first that is steady counts. They stop short of the end, where a recording is often faded out. */
const NOISE_SPANS: SteadySpan[] = [0.95, 0.85, 0.75, 0.65, 0.55].map((to) => ({
  from: to - 0.3,
  to,
  toleranceDb: 1,
}));
/** A partial may fall by less than 2 dB a second, so a hum must be steadier than noise, or for longer. */
const HUM_SPANS: SteadySpan[] = [
  { from: 0.25, to: 0.95, toleranceDb: 0.7 },
  { from: 0.2, to: 0.7, toleranceDb: 0.5 },
];
/** No bronze is as steady as this, but the mains are. */
const MAINS_SPANS: SteadySpan[] = [{ from: 0.5, to: 0.95, toleranceDb: 0.05 }];
/** How many standard deviations of chance are allowed on top of that. */
const DEVIATIONS = 2.5;
const STRONGEST_TRACKS = 8;
/** In less time than this, nothing shows that it is steady. */
const SHORTEST_SPAN_SECONDS = 0.2;
/** In power, against the strongest partial's peak. What is steady but louder is taken to be the sound itself. */
const [LOUDEST_ROOM, LOUDEST_BESIDE_RING] = [10 ** (-15 / 10), 10 ** (-40 / 10)];
/** A tail that is this far under the track's own peak, or this much noise, need only be as steady as noise. */
const [FALLEN, NOISY] = [10 ** (-15 / 10), 0.4];
/** A band is all room up to this many times the room's power, which its own fluctuation seldom reaches. */
const MARGIN = 2.2;
/** Bandwidth × time over which a band's power is taken, to compare it with the room's. */
const SMOOTHING = 12;
/** A single cell counts too, with its power divided by this, so that a short knock is not averaged away. */
const CREST = 4;

/** In power. Until its partials have fallen by 20 dB, the strike still rings and a fluctuating track may be one of them. */
const DIED_AWAY = 10 ** (-20 / 10);

function meanOf(values: Float64Array, from: number, to: number): number {
  let sum = 0;
  for (let at = from; at < to; at++) sum += values[at];
  return sum / (to - from);
}

/**
 * The power in the first of the spans that is steady, or 0. By chance, the mean over t seconds may deviate by a share of
 * √(`fluctuationSeconds` ÷ t), which for noise is 1 ÷ √(bandwidth × t).
 */
function steadyPower(
  powers: Float64Array,
  timeline: Timeline,
  spans: SteadySpan[],
  fluctuationSeconds: number,
): number {
  const cellCount = timeline.seconds / timeline.cellSeconds;
  for (const { from, to, toleranceDb } of spans) {
    const quarter = Math.floor(((to - from) * cellCount) / 4);
    const quarterSeconds = quarter * timeline.cellSeconds;
    const first = Math.ceil(from * cellCount);
    if (4 * quarterSeconds < SHORTEST_SPAN_SECONDS || first + 4 * quarter > powers.length) continue;
    const quarters = [0, 1, 2, 3].map((index) =>
      meanOf(powers, first + index * quarter, first + (index + 1) * quarter),
    );
    const mean = (quarters[0] + quarters[1] + quarters[2] + quarters[3]) / 4;
    const ratio =
      10 ** (toleranceDb / 10) * (1 + DEVIATIONS * Math.sqrt(fluctuationSeconds / quarterSeconds));
    const falls = quarters[0] + quarters[1] > ratio * (quarters[2] + quarters[3]);
    if (!falls && quarters.every((power) => power < ratio * mean && ratio * power > mean)) return mean;
  }
  return 0;
}

/** The highest squared amplitude of the strongest tracks from `seconds` on. */
function peakPowerFrom(tracks: Track[], seconds: number): number {
  let peak = 0;
  for (const { timesSeconds, envelopes } of tracks.slice(0, STRONGEST_TRACKS))
    for (let knot = timesSeconds.length - 1; knot >= 0 && timesSeconds[knot] >= seconds; knot--)
      for (const envelope of envelopes)
        peak = Math.max(peak, envelope[2 * knot] ** 2 + envelope[2 * knot + 1] ** 2);
  return peak;
}

/** For each cell, the gain that takes the room out of a band: 0 where there is nothing else, and soon 1 above that. */
function gainsWithoutRoom(
  powers: Float64Array,
  roomPower: number,
  timeline: Timeline,
  bandHz: number,
): Float64Array {
  const gains = new Float64Array(powers.length).fill(1);
  if (roomPower === 0) return gains;
  const reach = bandHz > 0 ? Math.ceil(SMOOTHING / 2 / (bandHz * timeline.cellSeconds)) : 1;
  for (let cell = 0; cell < powers.length; cell++) {
    const around = meanOf(powers, Math.max(0, cell - reach), Math.min(powers.length, cell + reach + 1));
    const power = Math.max(around, powers[cell] / CREST);
    gains[cell] = Math.sqrt(Math.max(0, 1 - ((MARGIN * roomPower) / power) ** 2));
  }
  return gains;
}

/** A noise band's power in each cell, in the units of a `Curve`: the squared amplitudes of two channels. */
function bandPowers(
  { edgesHz, timesSeconds, levels }: Noise,
  band: number,
  timeline: Timeline,
): Float64Array {
  const bands = edgesHz.length - 1;
  const [left, right = left] = levels;
  const last = timesSeconds.length - 1;
  const powers = new Float64Array(1 + timeline.cellAt(timesSeconds[last]));
  for (let cell = 0, frame = 0; cell < powers.length; cell++) {
    const seconds = timeline.onsetSeconds + (cell + 0.5) * timeline.cellSeconds;
    while (frame < last && timesSeconds[frame] + timesSeconds[frame + 1] < 2 * seconds) frame++;
    powers[cell] = 2 * (left[frame * bands + band] ** 2 + right[frame * bands + band] ** 2);
  }
  return powers;
}

/** What a recording would hold without its strike, and the gains that take it out. */
export class Room {
  /** For each band of the noise part, its gain in each cell. */
  readonly noiseGains: Float64Array[] = [];
  private readonly edgesHz: Float32Array;
  /** The room's power for each hertz, in those bands. */
  private readonly densities: number[] = [];
  /** In the units of a `Curve`. */
  private readonly peakPower: number;
  private readonly diesAway: boolean;

  constructor(
    { noise, tracks }: Sound,
    private readonly timeline: Timeline,
  ) {
    const peak = 10 ** ((tracks[0]?.levelDb ?? 0) / 10);
    this.peakPower = 2 * peak;
    this.diesAway =
      peakPowerFrom(tracks, timeline.onsetSeconds + NOISE_SPANS[0].from * timeline.seconds) <
      DIED_AWAY * peak;
    this.edgesHz = noise?.timesSeconds.length ? noise.edgesHz : new Float32Array();
    for (let band = 0; noise && band + 1 < this.edgesHz.length; band++) {
      const bandHz = Math.max(1, this.edgesHz[band + 1] - this.edgesHz[band]);
      const powers = bandPowers(noise, band, timeline);
      const roomPower = steadyPower(powers, timeline, NOISE_SPANS, 1 / bandHz);
      this.densities.push(roomPower / bandHz);
      this.noiseGains.push(gainsWithoutRoom(powers, roomPower, timeline, bandHz));
    }
  }

  /** A track holds the room's noise in its band until it ends. One that lasts may hold a hum or a rumble as well. */
  trackGains(cells: CurveCells, hz: number, bandHz: number): Float64Array {
    const powers = cells.powers();
    const band = this.edgesHz.findIndex((edgeHz) => edgeHz > hz) - 1;
    const roomPower = Math.max(
      this.lastingPower(cells, powers, bandHz),
      (this.densities[band] ?? 0) * bandHz,
    );
    return gainsWithoutRoom(powers, roomPower, this.timeline, bandHz);
  }

  /** To take a partial for the room is worse than to leave a hum in, so each test is the more careful the more it could harm. */
  private lastingPower(cells: CurveCells, powers: Float64Array, bandHz: number): number {
    const { timeline, diesAway } = this;
    const cellCount = timeline.seconds / timeline.cellSeconds;
    const noiseShare = mostNoiseShareOf(
      cells,
      bandHz,
      Math.round(0.75 * cellCount),
      Math.round(0.15 * cellCount),
    );
    const isNoisy = noiseShare > NOISY;
    // The variance of the power of a tone in noise.
    const fluctuationSeconds = noiseShare && (noiseShare * (2 - noiseShare)) / bandHz;
    const steady = (spans: SteadySpan[], fluctuation: number, loudest: number): number => {
      const power = steadyPower(powers, timeline, spans, fluctuation);
      return power < loudest ? power : 0;
    };
    const loudest = (diesAway ? LOUDEST_ROOM : LOUDEST_BESIDE_RING) * this.peakPower;
    return (
      steady(
        NOISE_SPANS,
        fluctuationSeconds,
        isNoisy ? loudest : Math.min(loudest, FALLEN * peakOf(powers)),
      ) ||
      steady(HUM_SPANS, 0, loudest) ||
      steady(MAINS_SPANS, 0, LOUDEST_ROOM * this.peakPower)
    );
  }
}
