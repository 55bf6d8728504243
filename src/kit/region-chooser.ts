import { inRange, type RecordedKey, type Region } from './kit.js';

/** Each is a voice. A file that puts more on one note has most likely lost its key ranges. */
export const MAX_LAYERS = 16;

/** Chooses the regions that sound, and remembers whose turn it is. Its random numbers are the same in every run. */
export class RegionChooser {
  private readonly turns = new WeakMap<Region, number>();
  private seed = 1;

  /** `velocity` is from 0 to 1. */
  choose({ regions }: RecordedKey, stroke: string | undefined, velocity: number): Region[] {
    const midiVelocity = Math.max(1, Math.round(127 * velocity));
    const random = this.nextRandom();
    return regions
      .filter((region) => (region.stroke ?? stroke) === stroke && this.takesTurn(region))
      .filter((region) => inRange(midiVelocity, region.velocities) && inRange(random, region.random))
      .slice(0, MAX_LAYERS);
  }

  /** A strike counts at any velocity, so that the turns stay in step across velocity layers. */
  private takesTurn(region: Region): boolean {
    const turn = this.turns.get(region) ?? 0;
    this.turns.set(region, (turn + 1) % region.sequenceLength);
    return turn === region.sequencePosition - 1;
  }

  /** Park and Miller's generator. */
  private nextRandom(): number {
    this.seed = (48_271 * this.seed) % 2_147_483_647;
    return this.seed / 2_147_483_647;
  }
}

/** A region's gain as a factor, on top of the engine's, which is the velocity itself. */
export function regionGain({ gainDb, velocityTracking }: Region, velocity: number): number {
  const tracked =
    velocityTracking < 0 ? 1 + velocityTracking * velocity : 1 - velocityTracking * (1 - velocity);
  return 10 ** (gainDb / 20) * (velocityTracking === 1 ? 1 : tracked / velocity);
}
