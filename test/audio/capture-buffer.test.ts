import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { CaptureBuffer } from '../../server/audio/capture/capture-buffer.js';

const RATE = 2000;
const PRE_ROLL_FRAMES = 100;

function capture(channels, blockFrames, thresholdDb?) {
  const take = new CaptureBuffer(RATE, channels.length, 0.5, thresholdDb);
  for (let start = 0; start < channels[0].length; start += blockFrames) {
    const audio = take.add(channels.map((channel) => channel.subarray(start, start + blockFrames)));
    if (audio) return audio.channels;
  }
}

/** Room noise at −60 dB in which no two samples are alike, and a strike at −6 dB. */
const room = (strikeFrame) =>
  Float32Array.from(
    { length: 4000 },
    (_, i) => (i >= strikeFrame ? -0.5 : 0.001) * Math.cos(i - strikeFrame),
  );

describe('a capture', () => {
  it('starts at once when there is no threshold', () => {
    expect(capture([room(700)], 128)).toEqual([room(700).slice(0, 1000)]);
  });

  it('starts 50 ms before the strike on either channel, wherever that falls in the blocks', () => {
    fc.assert(
      fc.property(fc.integer({ min: 0, max: 2500 }), fc.integer({ min: 1, max: 1500 }), (strike, block) => {
        const channels = [room(5000), room(strike)];
        const start = Math.max(0, strike - PRE_ROLL_FRAMES);
        expect(capture(channels, block, -20)).toEqual(channels.map((c) => c.slice(start, start + 1000)));
      }),
      { numRuns: 40 },
    );
  });

  it('goes on waiting while the room is quiet', () => {
    expect(capture([room(5000)], 128, -40)).toBeUndefined();
  });

  it('is mono when only one input carries anything', () => {
    expect(capture([new Float32Array(4000), room(0)], 128)).toEqual([room(0).slice(0, 1000)]);
  });
});
