import { describe, expect, it } from 'vitest';
import { secondsOf, type Clip } from '../../bench/sound/clip.js';
import { excerptOf } from '../../bench/sound/excerpt.js';
import { hasSeveralStrikes } from '../../bench/sound/measures/attacks.js';
import { mixPassages } from '../../bench/sound/passages.js';
import { BAR, mono, strike } from '../analysis/strikes.js';
import { peak } from '../support/measure.js';

const sampleRate = 8000;
const bar = (seconds: number, at: number = 0): Float32Array => strike(BAR, { sampleRate, seconds, at });

describe('an excerpt', () => {
  it('is five seconds from the strike, however late that comes', () => {
    const excerpt = excerptOf(mono(bar(7, 6), sampleRate));
    expect(secondsOf(excerpt)).toBeCloseTo(5.1, 6);
    expect(peak(excerpt.samples.subarray(0, 800))).toBe(0);
    expect(peak(excerpt.samples.subarray(800, 1000))).toBeCloseTo(0.5, 6);
  });

  it('keeps a recording whose channels cancel', () => {
    const left = bar(1);
    const opposed = excerptOf({ sampleRate, channels: [left, left.map((sample) => -sample)] });
    expect(opposed).toEqual(excerptOf(mono(left, sampleRate)));
  });
});

describe('mixed passages', () => {
  const keys: Clip[] = [0.5, 1].map((seconds) => excerptOf(mono(bar(seconds), sampleRate)));

  it('are the same every time', () => {
    const [once, again] = [keys, keys].map((same) =>
      Buffer.concat(mixPassages(same).map(({ excerpt }) => new Uint8Array(excerpt.samples.buffer))),
    );
    expect(once.equals(again)).toBe(true);
  });

  it('count as a passage, where their keys do not', () => {
    expect(hasSeveralStrikes(mixPassages(keys)[0].excerpt)).toBe(true);
    expect(keys.map(hasSeveralStrikes)).toEqual([false, false]);
  });
});
