import { describe, expect, it } from 'vitest';
import { decibels, peak, snrDb } from '../support/measure.js';
import {
  RATE,
  beating,
  clickDb,
  expectLevel,
  expectPartial,
  expectWithin,
  levelAt,
  makeEngine,
  span,
  strike,
  tones,
} from './fixtures.js';

const note = (hz, amplitude = 0.1) => tones([[hz, amplitude]]);
const serialsOf = (engine) =>
  engine
    .voices()
    .map(({ serial }) => serial)
    .sort((a, b) => a - b);
const heard = (samples, seconds, pitches) => pitches.filter((hz) => levelAt(samples, hz, seconds) > 0.01);

describe('the layers of a strike', () => {
  it("have their own gain, pan and tuning on top of the strike's, and are retuned and damped together", () => {
    const { engine, run, play } = makeEngine();
    const layers = [{ sound: engine.addSound(note(700, 0.001)), gain: 100, pan: 1.5, semitones: 12 }];
    const voice = play(note(300), { pan: -0.5, values: { gain: 2, pan: -0.5 }, layers });
    const [left, right] = run(0.2);
    expectLevel(levelAt(left, 300, 0.1), 0.2 * Math.SQRT2);
    expectLevel(levelAt(right, 1400, 0.1), 0.2 * Math.SQRT2);
    expect([heard(left, 0.1, [1400]), heard(right, 0.1, [300])]).toEqual([[], []]);
    engine.retune(voice, -12);
    expectPartial(span(run(0.5)[1], 0.1, 0.5), 700);
    engine.damp({ voice });
    run(0.3);
    expect(engine.voices()).toEqual([]);
  });

  it('are stopped without a click by a later strike of their group in their part, and not by each other', () => {
    const { engine, run, play } = makeEngine();
    play(note(300), {
      group: 0,
      offBy: 0,
      layers: [{ sound: engine.addSound(note(500)), group: 0, offBy: -3 }],
    });
    play(note(700), { part: 2, offBy: 0 });
    play(note(900), { group: 0, frame: 0.2 * RATE });
    engine.stopGroup({ part: 1 }, -3, { frame: 0.4 * RATE });
    const [samples] = run(0.6);
    expect([0.1, 0.3, 0.5].map((at) => heard(samples, at, [300, 500, 700, 900]))).toEqual([
      [300, 500, 700],
      [500, 700, 900],
      [700, 900],
    ]);
    expect(clickDb(span(samples, 0.1, 0.6))).toBeLessThan(-60);
  });
});

describe('mute and solo', () => {
  it('leave only soloed parts that are not muted, from their own frame on', () => {
    const { engine, run, play } = makeEngine();
    const pitches = [300, 500, 700];
    pitches.forEach((hz, index) => play(note(hz), { part: index + 1 }));
    const changes = [
      [1, 'solo', 1],
      [2, 'solo', 1],
      [1, 'mute', 1],
      [2, 'solo', 0],
      [1, 'solo', 0],
    ] as const;
    changes.forEach(([part, name, value], turn) =>
      engine.set({ part }, name, value, { frame: 0.2 * RATE * (turn + 1) + 50 }),
    );
    const [samples] = run(1.2);
    expect([0.1, 0.3, 0.5, 0.7, 0.9, 1.1].map((at) => heard(samples, at, pitches))).toEqual([
      pitches,
      [300],
      [300, 500],
      [500],
      [],
      [500, 700],
    ]);
    expect(peak(samples.subarray(0.82 * RATE + 100, RATE + 50))).toBe(0);
  });

  it('let a strike ring unheard, and bring it back where it would have been', () => {
    const sound = tones([[300, 0.2]], { decay: 2 });
    const { engine, run, play } = makeEngine();
    engine.set({ part: 1 }, 'mute', 1);
    play(sound);
    expect(peak(run(0.5)[0])).toBe(0);
    engine.set({ part: 1 }, 'mute', 0);
    expect(snrDb(span(strike(sound), 0.55, 1), span(run(0.5)[0], 0.05, 0.5))).toBeGreaterThan(80);
  });

  it('are refused for one voice', () => {
    expect(() => makeEngine().engine.set({ voice: 1 }, 'solo', 1)).toThrow('only a part has "solo"');
  });
});

describe('when the voices run out', () => {
  it.each([{ held: true }, { values: { freeze: 1 } }, { values: { loop: 1 } }])(
    'a faint drone outlasts a flurry: %j',
    (own) => {
      const { engine, run, play } = makeEngine({ voices: 4 });
      const drone = play(note(300, 0.001), own);
      const sound = engine.addSound(note(500));
      for (let turn = 0; turn < 30; turn++) engine.play({ sound, part: 1, frame: 0.1 * RATE + 100 * turn });
      run(0.3);
      expect(serialsOf(engine)).toEqual([drone, 29, 30, 31]);
    },
  );

  it('a new chord sounds whole although every voice is held', () => {
    const { run, play } = makeEngine({ voices: 8 });
    for (let turn = 0; turn < 8; turn++) play(note(200), { held: true });
    run(0.1);
    const chord = [400, 500, 600, 700];
    for (const hz of chord) play(note(hz));
    expect(heard(run(0.2)[0], 0.1, chord)).toEqual(chord);
  });

  it('a roll takes its own voices, and not the held ones', () => {
    const { run, play } = makeEngine({ voices: 4 });
    for (const hz of [200, 300]) play(note(hz), { held: true });
    run(0.1);
    for (let turn = 0; turn < 8; turn++) {
      play(note(600, 0.01));
      run(0.02);
    }
    expect(heard(run(0.2)[0], 0.1, [200, 300])).toEqual([200, 300]);
  });

  it('a loud voice that is muted outlasts a faint one that is heard', () => {
    const { engine, run, play } = makeEngine({ voices: 2 });
    const muted = play(note(300), { part: 2 });
    play(note(500, 0.01));
    engine.set({ part: 2 }, 'mute', 1);
    run(0.1);
    const latest = play(note(700));
    run(0.1);
    expect(serialsOf(engine)).toEqual([muted, latest]);
  });
});

it('ombak-depth d swings a partial between 1 and 1 − d', () => {
  const { hz, depth } = beating(strike(note(1000), { ombak: 3, 'ombak-depth': 0.4 }), 1000, 0.1, 1.9);
  expectWithin(hz, 3, 0.05);
  expectWithin(depth, 0.4 / 1.6, 0.005);
});

it('the limiter tells how much it took off, since it was last asked and in the last second', () => {
  const { engine, run, play } = makeEngine({ limiter: true });
  const expectedDb = decibels(4 / 0.98);
  play(tones([[100, 4]], { seconds: 0.2 }));
  run(1);
  expectWithin(engine.takeReductionDb(), expectedDb, 0.05);
  expect(engine.takeReductionDb()).toBe(0);
  expectWithin(engine.stats().reductionDb, expectedDb, 0.05);
  run(2);
  expect(engine.stats().reductionDb).toBeLessThan(0.01);
});
