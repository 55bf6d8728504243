import type { Audio } from '../../dsp/audio.js';
import { peakOf } from '../../dsp/peak.js';

const BLOCK_SECONDS = 0.002;
/** Counted in blocks: how long a strike takes to rise, and the time before it that it must stand out from. */
const [RISE_BLOCKS, MEMORY_BLOCKS] = [3, 30];
/** In power: 8 dB. */
const RISE = 6;
/** A rise 45 dB below the sharpest is a rattle or a creak. */
const SOFTEST = 3e-5;

/** The frames at which strikes begin, the first being the onset. A mallet shows best in the signal's slope. */
export function findStrikeFrames(audio: Audio, onset: number): number[] {
  const blockFrames = Math.ceil(BLOCK_SECONDS * audio.sampleRate);
  const powers = new Float64Array(Math.floor((audio.channels[0].length - onset - 1) / blockFrames));
  for (const samples of audio.channels)
    for (let block = 0, frame = onset; block < powers.length; block++) {
      let sum = 0;
      for (const end = frame + blockFrames; frame < end; frame++)
        sum += (samples[frame + 1] - samples[frame]) ** 2;
      powers[block] += sum;
    }

  const softest = SOFTEST * peakOf(powers);
  const strikes = [onset];
  for (let block = MEMORY_BLOCKS; block + MEMORY_BLOCKS < powers.length; block++) {
    const before = peakOf(powers.subarray(block - MEMORY_BLOCKS, block));
    if (powers[block] <= before) continue;
    if (peakOf(powers.subarray(block, block + RISE_BLOCKS)) < Math.max(softest, RISE * before)) continue;
    strikes.push(onset + block * blockFrames);
    block += MEMORY_BLOCKS;
  }
  return strikes;
}
