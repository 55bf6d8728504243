import { describe, expect, it } from 'vitest';
import { Flag, Gauge, createShare } from '../../server/audio/audio-share.js';
import { BlockMeter, blockTimeMs } from '../../server/audio/thread/block-meter.js';
import { CallbackPredictor } from '../../server/audio/device/cpal/callback-predictor.js';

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

describe('sleeping between periods', () => {
  it('ends before the next punctual call, even after a late one', () => {
    const predictor = new CallbackPredictor(48_000);
    for (let period = 0; period < 20; period++)
      predictor.noteCallback(256 * period, period * PERIOD_MS + (period === 19 ? 2 : 0), 3);
    const nowMs = 19 * PERIOD_MS + 3;
    const wakeMs = nowMs + predictor.quietMs(256 * 20, nowMs, 0.5);
    expect(wakeMs).toBeLessThan(20 * PERIOD_MS);
    expect(wakeMs).toBeGreaterThan(20 * PERIOD_MS - 0.5);
    expect(predictor.quietMs(256 * 19 + 128, nowMs, 0.5)).toBe(0);
  });

  it('is not tried on a device that asks in uneven bursts', () => {
    const predictor = new CallbackPredictor(48_000);
    let frame = 0;
    for (let burst = 0; burst < 40; burst++) {
      predictor.noteCallback(frame, frame / 48, 3);
      expect(predictor.quietMs(frame + 256, frame / 48 + 1, 0.5)).toBe(0);
      frame += burst % 3 === 0 ? 384 : 256;
    }
  });
});
