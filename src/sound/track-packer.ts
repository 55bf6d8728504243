import { countLeading } from '../dsp/binary-search.js';
import { hzToBark } from '../dsp/auditory.js';
import { MAX_TRACKS, type TrackCurves } from './sound.js';

/** Partials this close are heard as one, so they share a track's gain, solo and detune. */
const SAME_TRACK_BARK = 0.15;

/** Bounds the memory that a long, noisy recording takes: when twice as many wait, only the strongest stay. */
const KEPT_PARTIALS = 50_000;

interface MeasuredPartial {
  curves: TrackCurves;
  startSeconds: number;
  endSeconds: number;
  bark: number;
  energy: number;
}

interface SharedTrack {
  bark: number;
  /** In order of time, none overlapping. */
  partials: MeasuredPartial[];
}

/**
 * Packs any number of partials into at most MAX_TRACKS tracks. Partials share a track one after another; it stays
 * near the frequency of its strongest, and is silent between them.
 */
export class TrackPacker {
  private partials: MeasuredPartial[] = [];

  /**
   * `reachBark`: how far from its frequency a partial may be placed once all tracks are in use. Failing that, it is
   * left out.
   */
  constructor(private readonly reachBark: number) {}

  /** The partial needs a carrier at each knot. It must end in silence, and begin so unless it begins the sound. */
  add(curves: TrackCurves): void {
    const { timesSeconds, carrierHz, envelopes } = curves;
    let [energy, moment] = [0, 0];
    for (let knot = 1; knot + 1 < timesSeconds.length; knot++) {
      const span = timesSeconds[knot + 1] - timesSeconds[knot - 1];
      for (const envelope of envelopes) {
        const share = span * (envelope[2 * knot] ** 2 + envelope[2 * knot + 1] ** 2);
        energy += share;
        moment += share * carrierHz[knot];
      }
    }
    if (!(energy > 0)) return;
    const [startSeconds, endSeconds] = [timesSeconds[0], timesSeconds[timesSeconds.length - 1]];
    this.partials.push({ curves, startSeconds, endSeconds, bark: hzToBark(moment / energy), energy });
    if (this.partials.length === 2 * KEPT_PARTIALS)
      this.partials = this.strongestFirst().slice(0, KEPT_PARTIALS);
  }

  pack(): TrackCurves[] {
    const tracks: SharedTrack[] = [];
    for (const partial of this.strongestFirst()) {
      const spare = tracks.length < MAX_TRACKS;
      const track = nearestFreeTrack(tracks, partial, spare ? SAME_TRACK_BARK : this.reachBark);
      if (track) track.partials.splice(indexIn(track, partial), 0, partial);
      else if (spare) tracks.push({ bark: partial.bark, partials: [partial] });
    }
    return tracks.map((track) => joinCurves(track.partials.map(({ curves }) => curves)));
  }

  private strongestFirst(): MeasuredPartial[] {
    return this.partials.sort((a, b) => b.energy - a.energy);
  }
}

function nearestFreeTrack(
  tracks: SharedTrack[],
  partial: MeasuredPartial,
  reachBark: number,
): SharedTrack | undefined {
  let nearest: SharedTrack | undefined;
  let nearestBark = reachBark;
  for (const track of tracks) {
    const distanceBark = Math.abs(track.bark - partial.bark);
    if (distanceBark < nearestBark && indexIn(track, partial) >= 0)
      [nearest, nearestBark] = [track, distanceBark];
  }
  return nearest;
}

/** The partial's index among those of the track, or −1 if it overlaps one. */
function indexIn({ partials }: SharedTrack, { startSeconds, endSeconds }: MeasuredPartial): number {
  const index = countLeading(partials, (partial) => partial.endSeconds < startSeconds);
  return index < partials.length && partials[index].startSeconds <= endSeconds ? -1 : index;
}

/**
 * One track from pieces that follow each other. Each envelope is rotated back by the phase that the carrier has
 * gathered before it, so each piece keeps its own phase.
 */
function joinCurves(pieces: TrackCurves[]): TrackCurves {
  const knots = pieces.reduce((sum, piece) => sum + piece.timesSeconds.length, 0);
  const timesSeconds = new Float64Array(knots);
  const carrierHz = new Float32Array(knots);
  const envelopes = pieces[0].envelopes.map(() => new Float32Array(2 * knots));
  let [at, cycles, cos, sin] = [0, 0, 1, 0];
  for (const piece of pieces) {
    timesSeconds.set(piece.timesSeconds, at);
    carrierHz.set(piece.carrierHz, at);
    for (let knot = 0; knot < piece.timesSeconds.length; knot++, at++) {
      if (at > 0)
        cycles += ((carrierHz[at - 1] + carrierHz[at]) / 2) * (timesSeconds[at] - timesSeconds[at - 1]);
      if (knot === 0) [cos, sin] = [Math.cos(2 * Math.PI * cycles), Math.sin(2 * Math.PI * cycles)];
      piece.envelopes.forEach((envelope, channel) => {
        envelopes[channel][2 * at] = envelope[2 * knot] * cos + envelope[2 * knot + 1] * sin;
        envelopes[channel][2 * at + 1] = envelope[2 * knot + 1] * cos - envelope[2 * knot] * sin;
      });
    }
  }
  return { timesSeconds, carrierHz, envelopes };
}
