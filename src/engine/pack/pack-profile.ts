import type { Track } from '../../sound/sound.js';
import { PROFILE_FULL } from '../layout.js';
import { CurveCells } from './curve-cells.js';
import type { Curve } from './curve.js';
import { bandHzOf, noiseSharesOf } from './noise-share.js';
import type { Room } from './room.js';
import type { PackBuffer } from './scratch.js';
import type { Timeline } from './timeline.js';

/** A table with one entry for each of a track's cells: where it lies in the packed sound, and how to look a tick up. */
export interface PackedTable {
  at: number;
  lastCell: number;
  cellsPerTick: number;
}

export interface PackedProfile extends PackedTable {
  /** Whether the track is noise for most of its length. */
  isNoise: boolean;
}

/**
 * What a track is made of at each moment. A cell has two bytes: the square root of the share that is noise, and how
 * much of the amplitude goes when the room is taken out.
 */
export function packProfile(
  track: Track,
  curve: Curve,
  room: Room,
  timeline: Timeline,
  packed: PackBuffer,
): PackedProfile {
  const bandHz = bandHzOf(track);
  const cells = new CurveCells(curve, timeline, bandHz);
  const noiseShares = noiseSharesOf(cells, bandHz);
  const isNoise = noiseShares.reduce((sum, share) => sum + share, 0) > cells.count / 2;
  const gains = room.trackGains(cells, track.frequencyHz, bandHz);
  // The kernel reads two cells at a time.
  const bytes = new Uint8Array(2 * (cells.count + 1));
  for (let cell = 0; cell <= cells.count; cell++) {
    const from = Math.min(cell, cells.count - 1);
    bytes[2 * cell] = Math.round(PROFILE_FULL * Math.sqrt(noiseShares[from]));
    bytes[2 * cell + 1] = Math.round(PROFILE_FULL * (1 - gains[from]));
  }
  const cellsPerTick = timeline.perTick(timeline.cellSeconds);
  return { at: packed.addBytes(bytes), lastCell: cells.count - 1, cellsPerTick, isNoise };
}
