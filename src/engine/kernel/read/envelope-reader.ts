import { MAX_GROUPS, TrackField } from '../../layout';
import { PackedSound, TrackGroup } from '../packed-sound';
import { Partials } from '../partials';
import {
  Vector,
  add,
  bitselect,
  div,
  lerp,
  magnitude,
  maximum,
  minimum,
  mul,
  splat,
  sub,
  toFloat,
  wrapped,
} from '../simd';
import { CURSOR_BYTES, Cursor } from './cursor';

export const ENVELOPE_READER_BYTES: usize = 3 * MAX_GROUPS * CURSOR_BYTES;

/** Modulation that is read at another time than the trend may raise a track to this many times the trend. */
const MAX_MODULATION_GAIN: f32 = 4;
/** The share of a track's length from which modulation is read. The rest is its fade into the room noise. */
const USABLE_SHARE: f32 = 0.85;

/** Envelopes are stored as signed square roots in 16 bits, which keeps quiet tails precise. */
function expand(root: v128): v128 {
  const value = toFloat(root);
  return mul(value, magnitude(value));
}

function realPart(word: v128): v128 {
  return expand(i32x4.shr_s(i32x4.shl(word, 16), 16));
}

function imaginaryPart(word: v128): v128 {
  return expand(i32x4.shr_s(word, 16));
}

export function trendLevel(trend: Cursor): v128 {
  return lerp(trend.before.first, trend.after.first, trend.share);
}

export function trendTurns(trend: Cursor): v128 {
  return wrapped(lerp(trend.before.second, trend.after.second, trend.share));
}

/** How the modulation is to be put back on the trend. */
@unmanaged
export class ModulationSettings {
  /** Factor on the envelope's modulation. */
  depth: f32;
  /** Factor on the carrier's. */
  vibratoDepth: f32;
  /** Speed at which the trend's phase turns. */
  ticksPerSecond: f32;
  /** 0 while the modulation is read forward, and 2 backward. */
  mirror: f32;
  /** The end of the attack: no modulation is read from before it. */
  steadyTick: f32;
}

/**
 * Keeps the modulation's time within each track by reflecting it. Past the track's end there is no modulation, and
 * a track that holds noise would turn into a steady tone.
 */
function reflectIntoTrack(
  tracks: TrackGroup,
  tick: v128,
  beatTick: v128,
  settings: ModulationSettings,
): v128 {
  const end = toFloat(tracks.field(TrackField.EndTick));
  const latest = maximum(toFloat(tick), mul(end, splat(USABLE_SHARE)));
  const beyond = sub(toFloat(beatTick), latest);
  const isBeyond = f32x4.gt(beyond, splat(0));
  if (!v128.any_true(isBeyond)) return beatTick;
  const period = maximum(
    mul(sub(latest, minimum(mul(end, splat(0.25)), splat(settings.steadyTick))), splat(2)),
    splat(1),
  );
  const back = magnitude(sub(beyond, mul(period, f32x4.nearest(div(beyond, period)))));
  return bitselect(isBeyond, i32x4.trunc_sat_f32x4_s(sub(latest, back)), beatTick);
}

/**
 * Reading the modulation backward would move a weaker partial from above the stronger one to below it. This
 * conjugates it, by reflecting the amplitude in the track's stereo gain U = re + j·im.
 */
function mirror(amplitude: usize, re: v128, im: v128, settings: ModulationSettings): void {
  const across = sub(mul(v128.load(amplitude, 16), re), mul(v128.load(amplitude), im));
  const share = div(mul(across, splat(settings.mirror)), add(add(mul(re, re), mul(im, im)), splat(1e-30)));
  v128.store(amplitude, add(v128.load(amplitude), mul(share, im)));
  v128.store(amplitude, sub(v128.load(amplitude, 16), mul(share, re)), 16);
}

/** Reads the envelopes and trends of one sound for one voice. Its memory is three cursors for each group. */
@unmanaged
export class EnvelopeReader {
  @inline envelope(group: i32): Cursor {
    return changetype<Cursor>(changetype<usize>(this) + CURSOR_BYTES * group);
  }

  /** The trend at the playhead. */
  @inline trend(group: i32): Cursor {
    return this.envelope(MAX_GROUPS + 2 * group);
  }

  /** The trend where the modulation is read. */
  @inline beatTrend(group: i32): Cursor {
    return this.envelope(MAX_GROUPS + 2 * group + 1);
  }

  openEnvelope(group: i32, sound: PackedSound, tracks: TrackGroup, tick: v128): void {
    const first = tracks.field(TrackField.FirstKnot);
    this.envelope(group).open(changetype<usize>(sound), first, tracks.field(TrackField.LastKnot), tick);
  }

  openTrend(group: i32, sound: PackedSound, tracks: TrackGroup, tick: v128): void {
    const first = tracks.field(TrackField.FirstTrend);
    this.trend(group).open(changetype<usize>(sound), first, tracks.field(TrackField.LastTrend), tick);
    memory.copy(changetype<usize>(this.beatTrend(group)), changetype<usize>(this.trend(group)), CURSOR_BYTES);
  }

  /** The tracks as they were recorded. */
  @inline read(group: i32, tracks: TrackGroup, tick: v128, stereo: bool, out: Partials): void {
    const cursor = this.envelope(group);
    out.carrierHz = cursor.moveTo(tick);
    out.offsetHz = splat(0);
    const before = cursor.before;
    const after = cursor.after;
    const share = cursor.share;
    const scale = tracks.field(TrackField.Scale);
    let re = mul(scale, lerp(realPart(before.first), realPart(after.first), share));
    let im = mul(scale, lerp(imaginaryPart(before.first), imaginaryPart(after.first), share));
    out.leftRe = re;
    out.leftIm = im;
    if (stereo) {
      re = mul(scale, lerp(realPart(before.second), realPart(after.second), share));
      im = mul(scale, lerp(imaginaryPart(before.second), imaginaryPart(after.second), share));
    }
    out.rightRe = re;
    out.rightIm = im;
  }

  /**
   * The trend T at one time p, with the modulation from another time τ:
   * T(p)·U + depth · (E(τ)·exp(−jθ(τ)) − T(τ)·U) · T(p)/T(τ), where U is the track's place in the stereo image.
   * The trend's phase θ leaves the envelope and returns as a frequency, so a held sound keeps its pitch.
   */
  readSplit(
    group: i32,
    tracks: TrackGroup,
    tick: v128,
    beatTick: v128,
    settings: ModulationSettings,
    out: Partials,
  ): void {
    const trend = this.trend(group);
    const beatTrend = this.beatTrend(group);
    beatTick = reflectIntoTrack(tracks, tick, beatTick, settings);
    this.read(group, tracks, beatTick, true, out);
    const vibratoHz = mul(sub(out.carrierHz, beatTrend.moveTo(beatTick)), splat(settings.vibratoDepth));
    const beatLevel = trendLevel(beatTrend);
    out.carrierHz = add(trend.moveTo(tick), v128.and(vibratoHz, f32x4.gt(beatLevel, splat(0))));
    const turnsPerTick = mul(sub(trend.after.second, trend.before.second), trend.perTick);
    out.offsetHz = mul(turnsPerTick, splat(settings.ticksPerSecond));

    const level = trendLevel(trend);
    const tiny = splat(1e-12);
    const ceiling = div(
      mul(level, splat(MAX_MODULATION_GAIN)),
      add(f32x4.sqrt(maximum(out.leftPower, out.rightPower)), tiny),
    );
    const ratio = minimum(div(add(level, tiny), add(beatLevel, tiny)), maximum(ceiling, splat(1)));
    const modulationGain = mul(ratio, splat(settings.depth));
    const turns = trendTurns(beatTrend);
    out.rotate(mul(modulationGain, Vector.cos(turns)), f32x4.neg(mul(modulationGain, Vector.sin(turns))));
    if (settings.mirror != 0) {
      mirror(
        changetype<usize>(out),
        tracks.field(TrackField.LeftRe),
        tracks.field(TrackField.LeftIm),
        settings,
      );
      mirror(
        changetype<usize>(out) + 32,
        tracks.field(TrackField.RightRe),
        tracks.field(TrackField.RightIm),
        settings,
      );
    }
    out.addAtImage(tracks, sub(level, mul(modulationGain, beatLevel)));
  }
}
