import type { Noise, Sound } from '../../sound/sound.js';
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
/** A gong's partial may fall by less than 2 dB a second, so a hum must be steadier than noise, or for longer. */
const HUM_SPANS: SteadySpan[] = [
  { from: 0.25, to: 0.95, toleranceDb: 1 },
  { from: 0.2, to: 0.7, toleranceDb: 0.7 },
  { from: 0.6, to: 0.95, toleranceDb: 0.25 },
];
/** In less time than this, nothing shows that it is steady. */
const SHORTEST_SPAN_SECONDS = 0.2;
/** In power. A steady tone that is nearer than 15 dB to the strongest partial's peak is the sound itself. */
const LOUDEST_HUM = 10 ** (-15 / 10);
/** A band is all room up to this many times the room's power, which its own fluctuation seldom reaches. */
const MARGIN = 2.2;
/** Bandwidth × time over which a band's power is taken, to compare it with the room's. */
const SMOOTHING = 12;

const meanOf = (values: Float64Array, from: number, to: number): number => {
  let sum = 0;
  for (let at = from; at < to; at++) sum += values[at] ?? 0;
  return sum / (to - from);
};

/** The power in the first of the spans that is steady, or 0. Noise of `noiseHz` in width may fluctuate as noise does. */
function steadyPower(powers: Float64Array, timeline: Timeline, spans: SteadySpan[], noiseHz: number): number {
  const cellCount = timeline.seconds / timeline.cellSeconds;
  for (const { from, to, toleranceDb } of spans) {
    const quarter = Math.floor(((to - from) * cellCount) / 4);
    const quarterSeconds = quarter * timeline.cellSeconds;
    const first = Math.ceil(from * cellCount);
    if (4 * quarterSeconds < SHORTEST_SPAN_SECONDS || first + 4 * quarter > powers.length) continue;
    const mean = meanOf(powers, first, first + 4 * quarter);
    const ratio = 10 ** (toleranceDb / 10) * (noiseHz > 0 ? 1 + 2.5 / Math.sqrt(noiseHz * quarterSeconds) : 1);
    const quarters = [0, 1, 2, 3].map((index) => meanOf(powers, first + index * quarter, first + (index + 1) * quarter));
    if (quarters.every((power) => power < ratio * mean && ratio * power > mean)) return mean;
  }
  return 0;
}

/** For each cell, the gain that takes the room out of a band: 0 where there is nothing else, and soon 1 above that. */
function gainsWithoutRoom(powers: Float64Array, roomPower: number, timeline: Timeline, bandHz: number): Float64Array {
  const gains = new Float64Array(powers.length).fill(1);
  if (roomPower === 0) return gains;
  const reach = bandHz > 0 ? Math.ceil(SMOOTHING / 2 / (bandHz * timeline.cellSeconds)) : 1;
  for (let cell = 0; cell < powers.length; cell++) {
    const power = meanOf(powers, Math.max(0, cell - reach), Math.min(powers.length, cell + reach + 1));
    gains[cell] = Math.sqrt(Math.max(0, 1 - ((MARGIN * roomPower) / power) ** 2));
  }
  return gains;
}

/** A noise band's power in each cell, in the units of a `Curve`: the squared amplitudes of two channels. */
function bandPowers({ edgesHz, timesSeconds, levels }: Noise, band: number, timeline: Timeline): Float64Array {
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
  private readonly loudestHum: number;

  constructor(
    { noise, tracks }: Sound,
    private readonly timeline: Timeline,
  ) {
    this.loudestHum = LOUDEST_HUM * 2 * 10 ** ((tracks[0]?.levelDb ?? 0) / 10);
    this.edgesHz = noise?.timesSeconds.length ? noise.edgesHz : new Float32Array();
    for (let band = 0; noise && band + 1 < this.edgesHz.length; band++) {
      const bandHz = Math.max(1, this.edgesHz[band + 1] - this.edgesHz[band]);
      const powers = bandPowers(noise, band, timeline);
      const roomPower = steadyPower(powers, timeline, NOISE_SPANS, bandHz);
      this.densities.push(roomPower / bandHz);
      this.noiseGains.push(gainsWithoutRoom(powers, roomPower, timeline, bandHz));
    }
  }

  /** A track holds the room's noise in its band until it ends, and may hold a hum. `isNoise` is whether it mostly is. */
  trackGains(powers: Float64Array, hz: number, bandHz: number, isNoise: boolean): Float64Array {
    const { timeline } = this;
    const band = this.edgesHz.findIndex((edgeHz) => edgeHz > hz) - 1;
    const own = isNoise ? steadyPower(powers, timeline, NOISE_SPANS, bandHz) : steadyPower(powers, timeline, HUM_SPANS, 0);
    const roomPower = Math.max(own < this.loudestHum ? own : 0, (this.densities[band] ?? 0) * bandHz);
    return gainsWithoutRoom(powers, roomPower, timeline, bandHz);
  }
}
