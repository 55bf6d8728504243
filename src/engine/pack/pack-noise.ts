import { peakOf, peakOfAll } from '../../dsp/peak.js';
import { OmbakError } from '../../errors.js';
import type { Noise } from '../../sound/sound.js';
import { MAX_GROUPS, NoiseField } from '../layout.js';
import { LARGEST_VALUE } from './curve.js';
import type { Room } from './room.js';
import { FIRST_TICK, LAST_TICK, type Timeline } from './timeline.js';

/** An oscillator hops once a step at most, which fills about this much of the spectrum. */
const WIDEST_HZ = 400;
const FULL_ROOT = 65535;

/** The share of a band that one oscillator plays. */
interface NoiseLane {
  band: number;
  lowHz: number;
  widthHz: number;
  /** From the band's RMS level to the oscillator's amplitude. */
  gain: number;
}

function lanesOf(edgesHz: Float32Array, widestHz = WIDEST_HZ): NoiseLane[] {
  const lanes: NoiseLane[] = [];
  for (let band = 0; band + 1 < edgesHz.length; band++) {
    const count = Math.min(16, Math.max(1, Math.ceil((edgesHz[band + 1] - edgesHz[band]) / widestHz)));
    const widthHz = (edgesHz[band + 1] - edgesHz[band]) / count;
    for (let lane = 0; lane < count; lane++) {
      lanes.push({ band, lowHz: edgesHz[band] + lane * widthHz, widthHz, gain: Math.sqrt(2 / count) });
    }
  }
  return lanes.length <= 4 * MAX_GROUPS ? lanes : lanesOf(edgesHz, 2 * widestHz);
}

/** The noise part as the kernel reads it, in a multiple of 16 bytes. After its channels come the same without the room. */
export function packNoise(noise: Noise, channelCount: number, room: Room, timeline: Timeline): Uint8Array {
  const { edgesHz, timesSeconds, levels } = noise;
  const bands = edgesHz.length - 1;
  if (bands > 4 * MAX_GROUPS) throw new OmbakError(`the noise part has more than ${4 * MAX_GROUPS} bands`);
  const peak = Math.SQRT2 * peakOfAll(levels) + 1e-20;
  if (!(peak + peakOf(edgesHz) < LARGEST_VALUE) || !timesSeconds.every(Number.isFinite)) {
    throw new OmbakError('the sound is damaged: its noise part has values that cannot be played');
  }
  const lanes = lanesOf(edgesHz);
  const groups = Math.ceil(lanes.length / 4);
  // Two silent frames go before and two after.
  const frames = timesSeconds.length + 4;
  const bandsAt = 4 * NoiseField.Count;
  const ticksAt = bandsAt + 32 * groups;
  const levelsAt = ticksAt + 4 * frames;
  const buffer = new ArrayBuffer(16 * Math.ceil((levelsAt + 8 * groups * frames * 2 * channelCount) / 16));
  const [words, floats] = [new Int32Array(buffer), new Float32Array(buffer)];
  words[NoiseField.Groups] = groups;
  words[NoiseField.Frames] = frames;
  floats[NoiseField.Scale] = peak / FULL_ROOT ** 2;
  words[NoiseField.BandsAt] = bandsAt;
  words[NoiseField.TicksAt] = ticksAt;
  words[NoiseField.LevelsAt] = levelsAt;

  let tick = (words[ticksAt / 4] = FIRST_TICK);
  const times = [
    timeline.silentBefore(timesSeconds[0]),
    ...timesSeconds,
    timeline.silentAfter(timesSeconds.at(-1)!),
  ];
  times.forEach((seconds, frame) => (words[ticksAt / 4 + frame + 1] = tick = timeline.tick(seconds, tick)));
  words[ticksAt / 4 + frames - 1] = LAST_TICK;

  const roots = new Uint16Array(buffer, levelsAt);
  lanes.forEach(({ band, lowHz, widthHz, gain }, lane) => {
    const at = bandsAt / 4 + 8 * (lane >> 2) + (lane & 3);
    [floats[at], floats[at + 4]] = [lowHz, widthHz];
    for (let channel = 0; channel < channelCount; channel++) {
      const source = levels[Math.min(channel, levels.length - 1)];
      for (let frame = 0; frame < timesSeconds.length; frame++) {
        const root = Math.sqrt((gain * source[frame * bands + band]) / peak);
        const at = 4 * groups * (channel * frames + frame + 2) + lane;
        const kept = room.noiseGains[band][timeline.cellAt(timesSeconds[frame])] ?? 1;
        roots[at] = Math.round(FULL_ROOT * root);
        roots[at + 4 * groups * channelCount * frames] = Math.round(FULL_ROOT * root * Math.sqrt(kept));
      }
    }
  });
  return new Uint8Array(buffer);
}
