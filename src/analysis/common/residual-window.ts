import type { TrackCurves } from '../../sound/sound.js';
import { TrackPlayer } from './track-player.js';

/** A sliding window on one channel of a recording, with its tracks' resynthesis and the difference of the two. */
export class ResidualWindow {
  readonly recorded: Float64Array;
  readonly synthesized: Float64Array;
  /** The recording less the tracks. */
  readonly residual: Float64Array;
  /** The frame at index 0 of those three. */
  start: number;
  private readonly players: TrackPlayer[];

  /** The view holds at least `reach` frames on either side of where it is moved to. */
  constructor(
    private readonly samples: Float32Array,
    tracks: TrackCurves[],
    channel: number,
    sampleRate: number,
    private readonly reach: number,
  ) {
    const length = 8 * reach;
    this.recorded = new Float64Array(length);
    this.synthesized = new Float64Array(length);
    this.residual = new Float64Array(length);
    this.start = -length;
    this.players = tracks.map((track) => new TrackPlayer(track, channel, sampleRate));
  }

  moveTo(frame: number): void {
    while (frame + this.reach > this.start + this.synthesized.length) this.advance();
  }

  private advance(): void {
    const { recorded, synthesized, residual, samples } = this;
    const kept = 2 * this.reach;
    for (const view of [recorded, synthesized, residual])
      view.copyWithin(0, view.length - kept).fill(0, kept);
    this.start += synthesized.length - kept;
    for (const player of this.players) player.addTo(synthesized.subarray(kept), this.start + kept);
    for (let at = kept; at < Math.min(synthesized.length, samples.length - this.start); at++) {
      recorded[at] = samples[this.start + at];
      residual[at] = recorded[at] - synthesized[at];
    }
  }
}
