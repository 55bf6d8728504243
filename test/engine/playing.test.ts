import { describe, expect, it } from 'vitest';
import { decibels, peak, snrDb, strongestHz } from '../support/measure.js';
import {
  RATE,
  clickDb,
  expectLevel,
  expectPartial,
  expectWithin,
  levelAt,
  makeEngine,
  span,
  tones,
} from './fixtures.js';

const PART = { part: 1 };
const note = (hz) => tones([[hz, 0.25]]);

describe('parts and voices', () => {
  it('a ramp takes its time, and a strike joins it under way', () => {
    const { engine, run, play } = makeEngine();
    engine.set(PART, 'gain', 0, { rampSeconds: 1 });
    play(note(500), { frame: 0.4 * RATE });
    expectLevel(levelAt(run(1)[0], 500, 0.75), 0.25 / 4);
  });

  it('a frequency ramps by equal ratios, so it passes the middle octave at half time', () => {
    const { engine, run, play } = makeEngine();
    play(note(1000), { values: { 'filter-center': 250, 'filter-width': 500, 'filter-gain': 2 } });
    run(0.1);
    engine.set(PART, 'filter-center', 4000, { rampSeconds: 1.8 });
    expectLevel(levelAt(run(1)[0], 1000, 0.9, 0.01), 0.5);
  });

  it("a voice's value and its part's together stay within the parameter's range", () => {
    const { engine, run, play } = makeEngine();
    engine.set(PART, 'pitch', 36);
    engine.set(PART, 'gain', 3);
    play(tones([[50, 0.05]]), { values: { pitch: 36, gain: 3 } });
    expectLevel(levelAt(run(0.3)[0], 50 * 2 ** (48 / 12), 0.2), 4 * 0.05);
  });

  it('a strike right after a change starts at the new value', () => {
    const [first, second] = [makeEngine(), makeEngine()];
    first.engine.set(PART, 'pitch', 12);
    first.play(note(500));
    second.play(note(1000));
    expect(snrDb(second.run(0.1)[0], first.run(0.1)[0])).toBeGreaterThan(90);
  });

  it('bending a part keeps a chord a chord and leaves other parts alone', () => {
    const { engine, run, play } = makeEngine();
    play(note(200));
    play(note(200), { values: { pitch: 4 }, tuneSemitones: 3 });
    play(note(1000), { part: 2 });
    run(0.1);
    engine.set(PART, 'pitch', 12);
    const samples = span(run(1)[0], 0.1, 1);
    for (const hz of [400, 400 * 2 ** (7 / 12), 1000]) expectPartial(samples, hz);
  });

  it('where a value replaces another, the later change wins', () => {
    const { engine, run, play } = makeEngine();
    const voice = play(
      tones([
        [200, 0.2],
        [400, 0.2],
      ]),
      { values: { dilate: 2 } },
    );
    expectPartial(run(0.3)[0], 800);
    engine.set({ voice }, 'dilate', 0.5);
    engine.set(PART, 'dilate', 1.5);
    expectPartial(span(run(0.4)[0], 0.1, 0.4), 200 * 2 ** 1.5);
    engine.set(PART, 'dilate', 2);
    engine.set({ voice }, 'dilate', 1);
    expectPartial(span(run(0.4)[0], 0.1, 0.4), 400);
  });

  it('a damped voice falls by 60 dB in damp-time and then ends', () => {
    const { engine, run, play } = makeEngine();
    engine.damp({ voice: play(note(500), { values: { 'damp-time': 0.6 } }) }, { frame: 0.2 * RATE });
    expectLevel(levelAt(run(1.3)[0], 500, 0.5, 0.02), 0.25 * 10 ** (-30 / 20));
    expect(engine.stats().voices).toBe(0);
  });

  it('with choke each note damps the last, but a chord rings', () => {
    const { engine, run, play } = makeEngine();
    engine.set(PART, 'choke', 1);
    play(note(300));
    play(note(1300), { part: 2 });
    for (const hz of [500, 700]) play(note(hz), { frame: 0.3 * RATE });
    const [samples] = run(1);
    expectLevel(levelAt(samples, 300, 0.2), 0.25);
    expect(decibels(levelAt(samples, 300, 0.7))).toBeLessThan(-80);
    for (const hz of [500, 700, 1300]) expectLevel(levelAt(samples, hz, 0.7), 0.25);
  });

  it('reports what rings, where it is and how loud', () => {
    const { engine, run } = makeEngine();
    const sound = engine.addSound(note(500));
    const serial = engine.play({ sound, part: 3 });
    run(0.5);
    const [position, level] = [expect.closeTo(0.25, 3), expect.closeTo(0.25, 2)];
    expect(engine.voices()).toEqual([{ serial, part: 3, sound, position, level }]);
    expect([engine.frame, engine.takePeaks(), engine.takePeaks()]).toEqual([
      RATE / 2,
      [level, level],
      [0, 0],
    ]);
  });
});

describe('timing', () => {
  const click = tones([[1000, 0.5]], { seconds: 0.02 });

  it('strikes land on their samples, in whatever order they were sent', () => {
    const { engine, run } = makeEngine();
    const sound = engine.addSound(click);
    const frames = [9601, 1, 4801, 20_077];
    for (const frame of frames) engine.play({ sound, part: 1, frame });
    const [samples] = run(0.5);
    for (const frame of frames) {
      expect(samples.subarray(frame - 1).findIndex((sample) => Math.abs(sample) > 1e-4)).toBe(2);
    }
  });

  it('a timed change starts on its sample', () => {
    const [plain, changed] = [makeEngine(), makeEngine()];
    for (const { play } of [plain, changed]) play(note(500));
    changed.engine.set(PART, 'gain', 0, { frame: 4811 });
    const [before] = plain.run(0.2);
    expect(changed.run(0.2)[0].findIndex((sample, frame) => Math.abs(sample - before[frame]) > 1e-5)).toBe(
      4812,
    );
  });

  it('commands for one sample take effect in the order in which they were sent', () => {
    const { engine, run, play } = makeEngine();
    for (let pitch = 0; pitch <= 12; pitch++) engine.set(PART, 'pitch', pitch, { frame: 1000 });
    play(note(500), { frame: 1000, values: { gain: 0.5 } });
    expectLevel(levelAt(run(0.3)[0], 1000, 0.2), 0.125);
  });

  it('a group of commands is dropped whole if one is refused', () => {
    const { engine, run, play } = makeEngine();
    const faulty = () => {
      play(click);
      engine.set(PART, 'gain', NaN);
    };
    expect(() => engine.atomically(faulty)).toThrow('gain must be a number');
    expect(peak(run(0.05)[0])).toBe(0);
  });
});

describe('many voices', () => {
  it('when they run out, the quietest gives way without a click', () => {
    const { engine, run, play } = makeEngine({ voices: 3 });
    [
      [300, 1],
      [500, 0.5],
      [700, 1],
    ].forEach(([hz, gain]) => play(note(hz), { values: { gain } }));
    play(tones([[900, 0.25]], { rise: 0.02 }), { frame: 0.3 * RATE });
    const [samples] = run(0.6);
    expect([300, 500, 700, 900].map((hz) => Math.round(100 * levelAt(samples, hz, 0.5)))).toEqual([
      25, 0, 25, 25,
    ]);
    expect(clickDb(span(samples, 0.1, 0.6))).toBeLessThan(-70);
    expect(engine.stats()).toMatchObject({ voices: 3, stolen: 1 });
  });

  it('a texture thick enough to save detail in still adds up to its voices', () => {
    const sound = tones(
      Array.from({ length: 64 }, (_, index) => [100 + 97 * index, 0.01 / (index + 1)]),
      { decay: 2 },
    );
    const strikes = (count) => {
      const { engine, run } = makeEngine({ voices: 200 });
      const handle = engine.addSound(sound);
      for (let voice = 0; voice < count; voice++)
        engine.play({ sound: handle, part: 1, values: { gain: 1 / count } });
      engine.set(PART, 'pan', 0.5, { frame: 0.1 * RATE, rampSeconds: 0.1 });
      return span(run(0.3)[0], 0.01, 0.3);
    };
    expect(snrDb(strikes(1), strikes(200))).toBeGreaterThan(60);
  });

  it('all 256 ring by default', () => {
    const { engine, run } = makeEngine({ voices: undefined });
    const sound = engine.addSound(tones([[100, 0.003]]));
    for (let voice = 0; voice < 256; voice++) engine.play({ sound, part: 1, values: { shift: 7 * voice } });
    const [samples] = run(1.2);
    for (const voice of [0, 100, 255]) expectLevel(levelAt(samples, 100 + 7 * voice, 0.6, 1), 0.003);
  });
});

describe('the limiter', () => {
  it('only delays what is below full scale, by less than a millisecond', () => {
    const [plain, limited] = [makeEngine(), makeEngine({ limiter: true })];
    for (const { play } of [plain, limited]) play(note(500));
    const { latencyFrames } = limited.engine;
    expect([plain.engine.latencyFrames, latencyFrames]).toEqual([0, 32]);
    expect(limited.run(0.2)[0].subarray(latencyFrames)).toEqual(
      plain.run(0.2)[0].subarray(0, -latencyFrames),
    );
  });

  it('turns both channels down alike when only one is too loud', () => {
    const { run, play } = makeEngine({ limiter: true });
    play(tones([[500, 0.1]], { right: 19.6 }));
    const [left, right] = run(0.5);
    expectLevel(levelAt(right, 500, 0.3), 0.98);
    expectLevel(levelAt(left, 500, 0.3), 0.05);
  });

  it('holds its gain for 30 ms after a peak, and lets go with a time constant of 0.2 s', () => {
    const { run, play } = makeEngine({ limiter: true });
    play(tones([[4000, 0.01]]));
    play(tones([[500, 1.95]], { seconds: 0.1 }));
    const [samples] = run(0.8);
    for (const seconds of [0.05, 0.2, 0.6])
      expectLevel(levelAt(samples, 4000, 0.13 + seconds, 0.01), 0.01 * (1 - 0.5 * Math.exp(-seconds / 0.2)));
  });

  it('holds a gong 20 dB too loud within full scale without distorting it', () => {
    const { engine, run, play } = makeEngine({ limiter: true });
    engine.setMasterGain(4);
    play(tones([[50, 0.625]]), { values: { gain: 4 } });
    const [samples] = run(1);
    expectWithin(peak(samples), 0.98, 0.005);
    expectWithin(strongestHz(samples, RATE), 50, 0.1);
    expect(decibels(levelAt(samples, 150, 0.6, 0.6))).toBeLessThan(-80);
  });
});
