import { OmbakError } from '../../errors.js';
import { MAX_TRACKS, type Sound, type Track } from '../../sound/sound.js';
import { BeatField, KNOT_BYTES, SoundField, SoundFlag, TrackField } from '../layout.js';
import { curveOf, type Curve } from './curve.js';
import { bandHzOf } from './noise-share.js';
import { packBeats } from './pack-beats.js';
import { packCurve, packSilence, packTrend, scaleOf, type PackedCurve } from './pack-knots.js';
import { packNoise } from './pack-noise.js';
import { packProfile, type PackedTable } from './pack-profile.js';
import { RingProfile } from './ring-profile.js';
import { Room } from './room.js';
import { PackBuffer } from './scratch.js';
import { StepPlan } from './step-plan.js';
import { LONGEST_SECONDS, Timeline } from './timeline.js';
import { trendOf } from './trend.js';

/** One lane of the table of tracks. */
interface TrackLane {
  knots: PackedCurve;
  trend: PackedCurve;
  profile: PackedTable;
  beats: PackedTable;
  index: number;
  floats: Partial<Record<TrackField, number>>;
}

const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** A quick lower bound, to refuse a sound before any memory is taken for it. */
export function leastPackedBytes(sound: Sound): number {
  return sound.tracks.reduce((sum, track) => sum + KNOT_BYTES * track.timesSeconds.length, 0);
}

/** A sound as the kernel reads it (layout.ts), for an engine at `sampleRate`. Good until the next call. */
export function packSound(sound: Sound, sampleRate: number): Uint8Array {
  const { tracks, noise } = sound;
  const timeline = new Timeline(sound);
  if (tracks.length > MAX_TRACKS) throw new OmbakError(`a sound can have at most ${MAX_TRACKS} tracks`);
  if (!(timeline.seconds < LONGEST_SECONDS)) throw new OmbakError('the sound has no usable length');
  const laneCount = 4 * (Math.ceil(tracks.length / 4) + 1);
  const head = new Int32Array(SoundField.Count + laneCount * TrackField.Count);
  const floats = new Float32Array(head.buffer);
  const packed = new PackBuffer();
  const plan = new StepPlan(timeline, sampleRate);
  const profile = new RingProfile(timeline, usableHz(sound.pitchHz));
  const room = new Room(sound, timeline);
  packed.addWords(head.length);
  floats[SoundField.Seconds] = timeline.seconds;
  floats[SoundField.PitchHz] = usableHz(sound.pitchHz);
  head[SoundField.Channels] = sound.channelCount === 2 ? 2 : 1;
  head[SoundField.Tracks] = tracks.length;
  head[SoundField.Flags] =
    (tracks.some(bandHzOf) ? SoundFlag.Bands : 0) |
    (tracks.some(({ carrierHz }) => carrierHz.some((hz) => hz !== carrierHz[0])) ? SoundFlag.Vibrato : 0);

  const lanes = packTracks(tracks, room, timeline, [plan, profile], packed).sort(
    (a, b) => b.knots.endTick - a.knots.endTick,
  );
  const silent = packSilentLane(packed);
  for (let lane = 0; lane < laneCount; lane++) writeLane(head, lane, lanes[lane] ?? silent);
  if (noise?.timesSeconds.length) {
    head[SoundField.NoiseAt] = packed.addBytes(packNoise(noise, head[SoundField.Channels], room, timeline));
    plan.addNoiseFrames(noise.timesSeconds);
  }
  const steps = plan.finish();
  head[SoundField.StepsAt] = packed.addBytes(steps);
  head[SoundField.StepCount] = steps.length;
  floats[SoundField.RiseSeconds] = profile.riseSeconds;
  floats[SoundField.UpperOctaves] = profile.upperOctaves;
  head[SoundField.EnergiesAt] = packed.addBytes(profile.packEnergies());
  packed.bytes.set(new Uint8Array(head.buffer));
  return packed.bytes;
}

function packTracks(
  tracks: Track[],
  room: Room,
  timeline: Timeline,
  surveys: { addCurve(curve: Curve): void }[],
  packed: PackBuffer,
): TrackLane[] {
  const maskEnds = maskEndsOf(tracks);
  return tracks.map((track, index) => {
    const curve = curveOf(track, timeline);
    const trend = trendOf(curve);
    const { knots, image } = trend;
    const profile = packProfile(track, curve, room, timeline, packed);
    for (const survey of surveys) survey.addCurve(curve);
    return {
      knots: packCurve(curve, timeline, packed),
      trend: packTrend(knots, timeline, packed),
      profile,
      beats: packBeats(curve, trend, profile.isNoise, timeline, packed),
      index,
      floats: {
        [TrackField.BandHz]: bandHzOf(track),
        [TrackField.Scale]: scaleOf(curve),
        [TrackField.MeanHz]: usableHz(track.frequencyHz),
        [TrackField.LevelDb]: Math.min(200, Math.max(-200, track.levelDb - tracks[0].levelDb)) || 0,
        [TrackField.InPhaseSeconds]: Math.min(1, Math.max(0, track.inPhaseSeconds || 0)),
        [TrackField.LeftRe]: image[0],
        [TrackField.LeftIm]: image[1],
        [TrackField.RightRe]: image[2],
        [TrackField.RightIm]: image[3],
        [TrackField.MaskEnd]: maskEnds[index],
        [TrackField.Pan]: panOf(index),
      },
    };
  });
}

function packSilentLane(packed: PackBuffer): TrackLane {
  const silence = packSilence(packed);
  const zeros = { at: packed.addWords(BeatField.Count).byteOffset, lastCell: 0, cellsPerTick: 0 };
  return { knots: silence, trend: silence, profile: zeros, beats: zeros, index: 0, floats: {} };
}

function writeLane(
  head: Int32Array,
  lane: number,
  { knots, trend, profile, beats, index, floats }: TrackLane,
): void {
  const words = head.subarray(SoundField.Count + 4 * TrackField.Count * (lane >> 2) + (lane & 3));
  const view = new Float32Array(words.buffer, words.byteOffset);
  for (let field: TrackField = 0; field < TrackField.Count; field++) view[4 * field] = floats[field] ?? 0;
  words[4 * TrackField.FirstKnot] = knots.first;
  words[4 * TrackField.LastKnot] = knots.last;
  words[4 * TrackField.FirstTrend] = trend.first;
  words[4 * TrackField.LastTrend] = trend.last;
  words[4 * TrackField.EndTick] = knots.endTick;
  words[4 * TrackField.Index] = index;
  words[4 * TrackField.ProfileAt] = profile.at;
  view[4 * TrackField.LastProfileCell] = profile.lastCell;
  view[4 * TrackField.ProfileCellsPerTick] = profile.cellsPerTick;
  words[4 * TrackField.BeatsAt] = beats.at;
  view[4 * TrackField.LastBeatCell] = beats.lastCell;
  view[4 * TrackField.BeatCellsPerTick] = beats.cellsPerTick;
}

function usableHz(hz: number): number {
  return Math.min(1e6, Math.max(1, Math.abs(hz) || 1));
}

/**
 * The value of `mask` at which each track has faded out. Equal steps of `mask` remove equal shares of the tracks
 * that are left; the most audible one stays.
 */
function maskEndsOf(tracks: Track[]): number[] {
  const ranked = [...tracks.keys()].sort((a, b) => tracks[b].excessDb - tracks[a].excessDb || a - b);
  const ends: number[] = [];
  ranked.forEach((index, rank) => {
    ends[index] = rank === 0 ? 2 : 1 - (0.9 * Math.log(rank)) / Math.log(tracks.length);
  });
  return ends;
}

/**
 * A track's pan at full `spread`. The strongest stays in the middle; the others alternate sides, between half-way
 * and the far end.
 */
function panOf(index: number): number {
  return index === 0 ? 0 : (-1) ** index * (1 - ((((index - 1) >> 1) * GOLDEN_RATIO) % 1) / 2);
}
