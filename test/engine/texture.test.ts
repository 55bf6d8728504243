import { describe, expect, it } from 'vitest';
import { peak, rms } from '../support/measure.js';
import { RATE, expectLevel, levelAt, makeEngine, soundOf, span, steadyNoise, tones } from './fixtures.js';

const LOUD = 0.5;
const below = (db) => LOUD * 10 ** (-db / 20);

/** 200 voices of 64 partials on a muted part, which is thick enough for the engine to save all that it can. */
function thickTexture() {
  const rig = makeEngine({ voices: 256 });
  const sound = rig.engine.addSound(
    tones(Array.from({ length: 64 }, (_, index) => [100 + 97 * index, 0.01])),
  );
  rig.engine.set({ part: 2 }, 'gain', 0);
  for (let voice = 0; voice < 200; voice++) rig.engine.play({ sound, part: 2 });
  return { ...rig, loudVoice: rig.play(tones([[500, LOUD]])) };
}

describe('in a thick texture', () => {
  it('a partial 78 dB below the loudest voice is played, and one 82 dB below is skipped', () => {
    const { run, play } = thickTexture();
    play(tones([[3000, below(78)]]));
    play(tones([[5000, below(82)]]));
    const [samples] = run(0.6);
    expectLevel(levelAt(samples, 3000, 0.4, 0.4), below(78));
    expect(levelAt(samples, 5000, 0.4, 0.4)).toBeLessThan(below(120));
  });

  it('noise that a loud voice has masked is heard again once that is damped', () => {
    const { engine, run, play, loudVoice } = thickTexture();
    play(soundOf([], { noise: steadyNoise([4000, 4200], below(90)) }));
    run(0.2);
    expect(engine.stats().oscillators).toBe(4);
    engine.damp({ voice: loudVoice });
    expectLevel(rms(span(run(0.8)[0], 0.3, 0.8)), below(90), 0.5);
  });

  it('noise that is turned up from 0 is heard within 25 ms', () => {
    const { engine, run, play, loudVoice } = thickTexture();
    engine.damp({ voice: loudVoice });
    const voice = play(soundOf([], { noise: steadyNoise([4000, 4200], 0.1) }), { values: { noise: 0 } });
    run(0.4);
    engine.set({ voice }, 'noise', 1);
    expect(peak(run(0.025)[0])).toBeGreaterThan(0.05);
  });
});

describe('when the voices run out', () => {
  const note = (hz, options = {}) => tones([[hz, 0.25]], options);
  const heard = (samples, hzs) => hzs.filter((hz) => levelAt(samples, hz, 0.6) > 0.2);

  it('a chord takes the places of older voices, however loud, and none of its own notes', () => {
    const { run, play } = makeEngine({ voices: 2 });
    for (const hz of [300, 400]) play(note(hz));
    for (const hz of [500, 600]) play(note(hz), { frame: 0.3 * RATE });
    expect(heard(run(0.7)[0], [300, 400, 500, 600])).toEqual([500, 600]);
  });

  it('a gong that is still swelling is not taken for the quietest', () => {
    const { run, play } = makeEngine({ voices: 2 });
    play(note(300));
    play(note(500, { rise: 0.1 }), { frame: 0.3 * RATE });
    play(note(700), { frame: 0.34 * RATE });
    expect(heard(run(0.7)[0], [300, 500, 700])).toEqual([500, 700]);
  });

  it('in a roll that fills them all, the oldest strike gives way', () => {
    const { run, play } = makeEngine({ voices: 2 });
    play(note(300));
    play(note(500, { rise: 0.1 }), { frame: 0.01 * RATE });
    play(note(700), { frame: 0.02 * RATE });
    expect(heard(run(0.7)[0], [300, 500, 700])).toEqual([500, 700]);
  });
});
