import { describe, expect, it } from 'vitest';
import { Flag, Gauge, createShare } from '../../server/audio/audio-share.js';
import { BlockMeter, blockTimeMs } from '../../server/audio/thread/block-meter.js';

const PERIOD_MS = 256 / 48;

/** 2,000 periods of two quanta. */
function meterPeriods(startMsOf, quantumMsOf) {
  const share = createShare(48_000, 1, 256);
  share.flags[Flag.selfClocked] = 0;
  const meter = new BlockMeter(share);
  for (let period = 0; period < 2000; period++) {
    const [startMs, quantumMs] = [startMsOf(period), quantumMsOf(period)];
    meter.count(256 * period, startMs, startMs + quantumMs);
    meter.count(256 * period + 128, startMs + quantumMs, startMs + 2 * quantumMs);
  }
  return share;
}

describe('the meters', () => {
  it('give the load as rendering time over playing time', () => {
    const share = meterPeriods(
      (period) => period * PERIOD_MS,
      () => PERIOD_MS / 8,
    );
    expect(share.gauges[Gauge.load]).toBeCloseTo(0.25, 4);
    expect(share.flags[Flag.dropouts]).toBe(0);
  });

  it('count each lost period once, and no call that was merely late', () => {
    const share = meterPeriods(
      (period) => (period + 2 * Math.floor(period / 500)) * PERIOD_MS + (period % 7 === 3 ? 4 : 0),
      () => 0.1,
    );
    expect(share.flags[Flag.dropouts]).toBe(3);
  });

  it('show the slowest periods in a high percentile', () => {
    const share = meterPeriods(
      (period) => period * PERIOD_MS,
      (period) => (period % 200 === 199 ? 1.5 : 0.25),
    );
    expect(blockTimeMs(share, 0.99)).toBeCloseTo(0.5, 1);
    expect(blockTimeMs(share, 0.999)).toBeCloseTo(3, 1);
  });
});
