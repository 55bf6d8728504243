import { describe, expect, it } from 'vitest';
import { peak } from '../support/measure.js';
import { RATE, expectLevel, levelAt, makeEngine, tones } from './fixtures.js';

const note = tones([[500, 0.25]], { seconds: 1 });
const other = tones([[700, 0.25]], { seconds: 1 });

describe('a retired sound', () => {
  it('rings to its end, takes no new strike, and then gives its memory back', () => {
    const { engine, run } = makeEngine();
    const sound = engine.addSound(note);
    engine.play({ sound, part: 1 });
    run(0.1);
    engine.retireSound(sound);
    expect(() => engine.play({ sound, part: 1 })).toThrow('that sound is not loaded');
    expectLevel(levelAt(run(0.8)[0], 500, 0.7), 0.25);
    expect(engine.voices()).toMatchObject([{ sound }]);
    run(0.2);
    expect(engine.stats()).toMatchObject({ voices: 0, soundBytes: 0 });
  });

  it('still plays a strike for later that was given in the same group', () => {
    const { engine, run } = makeEngine();
    const sound = engine.addSound(note);
    engine.atomically(() => {
      engine.play({ sound, part: 1, frame: 0.2 * RATE });
      engine.retireSound(sound);
      run(0.05);
    });
    run(0.05);
    engine.addSound(other);
    expectLevel(levelAt(run(0.4)[0], 500, 0.3), 0.25);
  });

  it('gives its memory back even if the group is refused', () => {
    const { engine, run } = makeEngine();
    const sound = engine.addSound(note);
    const refused = () => (engine.retireSound(sound), engine.play({ sound, part: 1 }));
    expect(() => engine.atomically(refused)).toThrow('not loaded');
    run(0.01);
    expect(engine.stats().soundBytes).toBe(0);
  });

  it('stays the target of a morph', () => {
    const { engine, run, play } = makeEngine();
    const target = engine.addSound(other);
    play(note, { target, values: { morph: 1 } });
    engine.retireSound(target);
    run(0.1);
    engine.addSound(note);
    expectLevel(levelAt(run(0.4)[0], 700, 0.3), 0.25);
  });

  it('keeps a frozen voice when memory runs out, until it is freed', () => {
    const { engine, run } = makeEngine({ maxSoundBytes: 3000 });
    const sound = engine.addSound(note);
    engine.play({ sound, part: 1, values: { freeze: 1 } });
    run(0.1);
    engine.retireSound(sound);
    expect(() => engine.addSound(other)).toThrow('sound memory is full');
    expectLevel(levelAt(run(0.2)[0], 500, 0.1), 0.25);
    engine.freeSound(sound);
    run(0.02);
    expect(peak(run(0.02)[0])).toBe(0);
    engine.addSound(other);
  });
});

it('the values that are read back are those of this moment of a glide', () => {
  const { engine, run } = makeEngine();
  engine.set({ part: 2 }, 'pitch', 12, { rampSeconds: 1 });
  engine.setTrack({ part: 2 }, 3, 'detune', 100, { rampSeconds: 1 });
  engine.setMasterGain(0, { rampSeconds: 1 });
  run(0.25);
  expect(engine.currentValue({ part: 2 }, 'pitch')).toBe(3);
  expect(engine.currentTrackValue({ part: 2 }, 3, 'detune')).toBe(25);
  expect(engine.currentTrackValue({ part: 2 }, 9, 'gain')).toBe(1);
  expect(engine.currentMasterGain()).toBe(0.75);
});
