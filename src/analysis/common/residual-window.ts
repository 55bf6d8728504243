import type { TrackCurves } from '../../sound/sound.js';
import { TrackPlayer } from './track-player.js';

/** A view that moves forward along one channel of a recording, with its tracks played beside it. */
export class Playback {
  readonly recorded: Float64Array;
  readonly played: Float64Array;
  /** The recording less the tracks. */
  readonly remainder: Float64Array;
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
    this.played = new Float64Array(length);
    this.remainder = new Float64Array(length);
    this.start = -length;
    this.players = tracks.map((track) => new TrackPlayer(track, channel, sampleRate));
  }

  moveTo(frame: number): void {
    while (frame + this.reach > this.start + this.played.length) this.advance();
  }

  private advance(): void {
    const { recorded, played, remainder, samples } = this;
    const kept = 2 * this.reach;
    for (const view of [recorded, played, remainder]) view.copyWithin(0, view.length - kept).fill(0, kept);
    this.start += played.length - kept;
    for (const player of this.players) player.addTo(played.subarray(kept), this.start + kept);
    for (let at = kept; at < Math.min(played.length, samples.length - this.start); at++) {
      recorded[at] = samples[this.start + at];
      remainder[at] = recorded[at] - played[at];
    }
  }
}
