import { describe, expect, it } from 'vitest';
import { renderSound } from '../../src/engine/render-sound.js';
import { decibels, peak, rms, snrDb } from '../support/measure.js';
import {
  RATE,
  beating,
  contour,
  expectLevel,
  expectPartial,
  expectWithin,
  levelAt,
  makeEngine,
  partial,
  soundOf,
  span,
  strike,
  tones,
} from './fixtures.js';

const DECAY = 2;
const bar = tones([[500, 0.5]], { decay: DECAY });
/** The bar's amplitude at a time of the recording. */
const recorded = (seconds) => 0.5 * Math.exp(-DECAY * seconds);
const level = (samples, seconds) => levelAt(samples, 500, seconds, 0.02);
const gong = tones([[500, 0.4]], { seconds: 8, decay: 0.5, beatHz: 4, twin: 0.4 });

describe('time', () => {
  it.each([0.25, 4])(
    'stretch %d scales the length and the silence before, and keeps the pitch',
    (stretch) => {
      const samples = strike(tones([[500, 0.5]], { decay: DECAY, onset: 0.1 }), { stretch });
      expect(samples.length).toBe(2 * stretch * RATE);
      expect(samples.findIndex((sample) => Math.abs(sample) > 1e-6)).toBe(0.1 * stretch * RATE + 1);
      expectLevel(level(samples, 1.1 * stretch), recorded(1));
      expectPartial(samples, 500);
    },
  );

  it('attack keeps the start unstretched', () => {
    const samples = strike(bar, { stretch: 10, attack: 0.2 });
    expect(samples.length).toBe(18.2 * RATE);
    expect(snrDb(span(strike(bar), 0, 0.2), samples)).toBeGreaterThan(70);
    expectLevel(level(samples, 5.2), recorded(0.7));
  });

  it.each([0.5, 3])('decay %d scales the dying away, but not the strike or the beats', (decay) => {
    const samples = strike(bar, { decay });
    expect(snrDb(span(strike(bar), 0, 0.03), samples)).toBeGreaterThan(50);
    expectLevel(level(samples, 0.03 + decay), recorded(1.03));
    expectWithin(beating(strike(gong, { decay }), 500, 0.3, 1.5, 0.5 / decay).hz, 4, 0.1);
  });

  it('position starts a strike further on', () => {
    expectLevel(level(strike(bar, { position: 0.25 }), 0.3), recorded(0.8));
  });

  it('position scrubs a ringing voice, which then goes on', () => {
    const { engine, run, play } = makeEngine();
    play(bar);
    engine.set({ part: 1 }, 'position', 0.1, { frame: RATE, rampSeconds: 0.4 });
    const [samples] = run(2);
    expectLevel(level(samples, 1.2), recorded(0.6), 0.5);
    expectLevel(level(samples, 1.9), recorded(0.7));
  });

  it('reverse swells toward the strike and then ends', () => {
    const { engine, run, play } = makeEngine();
    play(bar, { values: { reverse: 1 } });
    const [samples] = run(2.1);
    expectLevel(level(samples, 1.5), recorded(0.5));
    expect(engine.stats().voices).toBe(0);
  });

  it('reverse leaves both partials of a beating pair where they are, in both channels', () => {
    const pair = tones([[497, 0.1]], { seconds: 4, beatHz: 3, twin: 3, right: -0.5 });
    const { channels } = renderSound(pair, { values: { reverse: 1 } });
    [1, 0.5].forEach((gain, channel) => {
      expectLevel(levelAt(channels[channel], 500, 2, 2), 0.3 * gain);
      expectLevel(levelAt(channels[channel], 497, 2, 2), 0.1 * gain);
    });
  });

  it('reverse turns a ringing voice round where it is', () => {
    const { engine, run, play } = makeEngine();
    play(bar);
    engine.set({ part: 1 }, 'reverse', 1, { frame: RATE });
    expectLevel(level(run(2)[0], 1.4), recorded(0.6));
  });

  it('loop repeats its stretch of the sound until it is switched off', () => {
    const { engine, run, play } = makeEngine();
    play(bar, { values: { loop: 1, 'loop-start': 0.25, 'loop-end': 0.5 } });
    const [samples] = run(6);
    for (const seconds of [0.7, 1.2, 5.7]) expectLevel(level(samples, seconds), recorded(0.7));
    engine.set({ part: 1 }, 'loop', 0);
    run(1.6);
    expect(engine.stats().voices).toBe(0);
  });

  it('a loop carries the delayed partials round with it', () => {
    const samples = strike(bar, { loop: 1, 'loop-end': 0.5, 'filter-center': 500, 'filter-delay': 0.3 });
    for (const seconds of [1.1, 2.1, 5.1]) expectLevel(level(samples, seconds), recorded(0.8), 0.3);
  });

  it('renders a sound without end for ten seconds and fades it', () => {
    const samples = strike(bar, { freeze: 1 });
    expect(samples.length).toBe(10 * RATE);
    expectLevel(level(samples, 9), recorded(0.03), 0.2);
    expect(peak(span(samples, 9.999, 10))).toBeLessThan(0.02);
  });
});

describe('a frozen gong', () => {
  const freezeAt = (sound, seconds, length) => {
    const { engine, run, play } = makeEngine();
    play(sound);
    engine.set({ part: 1 }, 'freeze', 1, { frame: seconds * RATE });
    return { engine, run, samples: run(length)[0] };
  };

  it('keeps its pitch and level and goes on beating, then dies away when let go', () => {
    const { engine, run, samples } = freezeAt(gong, 2, 30);
    const held = (0.4 * Math.exp(-1) * Math.hypot(1, 0.4)) / Math.SQRT2;
    for (const from of [2, 11, 26]) {
      expectLevel(rms(span(samples, from, from + 4)), held, 0.3);
      expectPartial(span(samples, from, from + 4), 500);
      const { hz, depth } = beating(samples, 500, from, from + 4);
      expectWithin(hz, 4, 0.3);
      expectWithin(depth, 0.4, 0.03);
    }
    const windows = Array.from({ length: 20 }, (_, second) => levelAt(samples, 496, 3 + second, 1));
    // The twin stays above: next to nothing is found as far below.
    expect(Math.max(...windows)).toBeLessThan(0.1 * held);
    engine.set({ part: 1 }, 'freeze', 0);
    expectLevel(rms(span(run(3)[0], 1.75, 2.25)), held * Math.exp(-1), 0.3);
  });

  it('keeps its pitch when the carrier lies beside the partial', () => {
    const beside = tones([[497, 0.01]], { seconds: 8, beatHz: 3, twin: 30, decay: 0.5 });
    expectPartial(span(freezeAt(beside, 2, 8).samples, 3, 8), 500);
  });

  it('runs into the freeze without a change in its waveform', () => {
    const { samples } = freezeAt(gong, 2, 3);
    expect(snrDb(span(strike(gong), 1.9, 2.02), span(samples, 1.9, 2.02))).toBeGreaterThan(45);
  });
});

describe('beating', () => {
  it.each([-12, 0, 12])('ombak gives each partial a twin 6 Hz above it at pitch %d', (pitch) => {
    const samples = strike(
      tones([
        [400, 0.4],
        [1100, 0.2],
      ]),
      { ombak: 6, pitch },
    );
    for (const [hz, amplitude] of [
      [400, 0.4],
      [1100, 0.2],
    ]) {
      for (const offset of [0, 6])
        expectLevel(levelAt(samples, hz * 2 ** (pitch / 12) + offset, 1, 1), amplitude / 2);
    }
  });

  it('the note returns whole when ombak is turned off in a trough', () => {
    const { engine, run, play } = makeEngine();
    play(tones([[500, 0.5]]), { values: { ombak: 1 } });
    engine.set({ part: 1 }, 'ombak', 0, { frame: 0.49 * RATE });
    expectLevel(level(run(1)[0], 0.8), 0.5);
  });

  it('a gong keeps its own beat rate when transposed', () => {
    expectWithin(beating(strike(gong, { pitch: 12 }), 1000, 0.5, 3.5, 0.5).hz, 4, 0.02);
  });

  it.each([
    [{ 'beat-rate': 0.5 }, 2],
    [{ 'beat-rate': 2 }, 8],
    [{ stretch: 2 }, 2],
    [{ stretch: 2, 'beat-rate': 2 }, 4],
  ])('with %o it beats at %d Hz, at the same pitch and on the same decay', (values, hz) => {
    const samples = strike(gong, values);
    const decay = 0.5 / (values.stretch ?? 1);
    expectWithin(beating(samples, 500, 0.1, 1.5, decay).hz, hz, 0.1);
    expectLevel(levelAt(samples, 500, 5, 2), 0.4 * Math.exp(-5 * decay), 0.3);
  });

  it.each([0, 0.5, 2])('beat-depth %d scales the weaker of a beating pair', (depth) => {
    const samples = strike(gong, { 'beat-depth': depth });
    expectLevel(levelAt(samples, 500, 3, 2), 0.4 * Math.exp(-1.5), 0.3);
    expectWithin(levelAt(samples, 504, 3, 2) / levelAt(samples, 500, 3, 2), 0.4 * depth, 0.01);
  });

  it('smooth takes out beats and vibrato and leaves the decay', () => {
    const track = partial(500, 0.4, { seconds: 8, decay: 0.5, beatHz: 4, twin: 0.4 });
    track.carrierHz = Float32Array.from(
      track.timesSeconds,
      (time) => 500 + 10 * Math.sin(2 * Math.PI * 7 * time),
    );
    const samples = strike(soundOf([track], { seconds: 8 }), { smooth: 1 });
    contour(samples, 500, 1, 3).forEach((one, step) =>
      expectLevel(one, 0.4 * Math.exp(-0.5 * (1 + step / 100)), 0.15),
    );
    expect(decibels(levelAt(samples, 507, 3, 2) / levelAt(samples, 500, 3, 2))).toBeLessThan(-45);
  });
});
