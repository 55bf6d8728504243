import { describe, expect, it } from 'vitest';
import { cents, decibels, rms } from '../support/measure.js';
import {
  RATE,
  clickDb,
  expectPartial,
  makeEngine,
  partial,
  soundOf,
  span,
  steadyNoise,
  tones,
} from './fixtures.js';

const PART = { part: 1 };
const own = tones([[400, 0.05]], { seconds: 4 });
const loud = tones([[800, 0.5]], { seconds: 8 });
const low = tones([[300, 0.2]], { seconds: 3 });

/** The level and the frequency of each cycle of a lone partial. */
function cycles(samples) {
  const found = [];
  let [start, top] = [undefined, 0];
  for (let frame = 1; frame < samples.length; frame++) {
    const [before, sample] = [samples[frame - 1], samples[frame]];
    top = Math.max(top, sample);
    if (before >= 0 || sample < 0) continue;
    const crossing = frame - sample / (sample - before);
    if (start !== undefined) found.push({ db: decibels(top), hz: RATE / (crossing - start) });
    [start, top] = [crossing, 0];
  }
  return found;
}

const largestStep = (list, between) =>
  Math.max(...list.slice(1).map((one, at) => Math.abs(between(one, list[at]))));

describe.each([{}, { freeze: 1 }, { brightness: 6, dilate: 0.5 }])(
  'under a voice at morph 1 with %j',
  (values) => {
    it.each([
      ['setting a target', undefined, [loud], 800],
      ['changing it', loud, [low], 300],
      ['clearing it', loud, [undefined], 400],
      ['freeing it', loud, ['free'], 400],
      ['changing it again and again', loud, [low, undefined, loud, 'free', low], 300],
    ])('%s glides in level and pitch', (_, first, changes, endHz) => {
      const { engine, run, play } = makeEngine();
      let target = first && engine.addSound(first);
      play(own, { target, values: { morph: 1, ...values } });
      run(0.3);
      const heard = [...run(0.05)[0]];
      for (const change of changes) {
        if (change === 'free') engine.freeSound(target);
        else engine.setTarget(PART, (target = change && engine.addSound(change)));
        heard.push(...run(0.07)[0]);
      }
      const samples = Float32Array.from([...heard, ...run(0.2)[0]]);
      // The sounds are up to 20 dB and 1,700 cents apart, and a cycle lasts up to 3.3 ms.
      expect(largestStep(cycles(samples), (a, b) => a.db - b.db)).toBeLessThan(1);
      expect(largestStep(cycles(samples), (a, b) => cents(a.hz, b.hz))).toBeLessThan(50);
      expect(clickDb(samples)).toBeLessThan(-70);
      expectPartial(run(0.2)[0], endHz);
    });
  },
);

describe('a target that goes', () => {
  it('fades its partials that have no partner, at their pitch', () => {
    const { engine, run, play } = makeEngine();
    const rich = tones([400, 900, 1300, 1700, 2100, 2500].map((hz) => [hz, 0.05]));
    play(own, { target: engine.addSound(rich), values: { morph: 1, spread: 0.5 } });
    run(0.3);
    engine.setTarget(PART, undefined);
    expectPartial(run(0.1)[0], 2500, 2);
  });

  it("crosses its noise over to the next one's at constant power, and then gives its memory back", () => {
    const { engine, run, play } = makeEngine();
    const hiss = (fromHz) => {
      const edgesHz = Array.from({ length: 33 }, (_, band) => fromHz + 200 * band);
      return soundOf([partial(400, 1e-4)], { noise: steadyNoise(edgesHz, 0.01) });
    };
    const next = engine.addSound(hiss(9000));
    play(own, { values: { morph: 1 } });
    const bytes = engine.stats().soundBytes;
    const first = engine.addSound(hiss(1000));
    engine.setTarget(PART, first);
    const before = rms(span(run(0.4)[0], 0.2, 0.4));
    engine.setTarget(PART, next);
    engine.freeSound(first);
    run(0.05);
    expect(engine.stats().soundBytes).toBeGreaterThan(bytes);
    const [samples] = run(0.3);
    for (let from = 0; from < 0.25; from += 0.05)
      expect(Math.abs(decibels(rms(span(samples, from, from + 0.05)) / before))).toBeLessThan(1);
    expect(engine.stats().soundBytes).toBe(bytes);
  });
});
