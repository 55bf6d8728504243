import { describe, expect, it } from 'vitest';
import { renderSound } from '../../src/engine/render-sound.js';
import { amplitudeAt, peak, snrDb, strongestHz } from '../support/measure.js';
import {
  RATE,
  expectLevel,
  expectPartial,
  expectWithin,
  levelAt,
  makeEngine,
  span,
  steadyNoise,
  strike,
  tones,
} from './fixtures.js';

const ROWS = [
  [200, 0.3],
  [550, 0.2],
  [1600, 0.1],
];
const bar = tones(ROWS, { seconds: 1 });
const level = (samples, hz) => levelAt(samples, hz, 0.5, 0.4);

describe('frequencies', () => {
  it.each([
    [{ pitch: 7 }, (hz) => hz * 2 ** (7 / 12)],
    [{ pitch: 40 }, (hz) => hz * 2 ** (40 / 12)],
    [{ shift: 37 }, (hz) => hz + 37],
    [{ shift: -300 }, (hz) => Math.abs(hz - 300)],
    [{ dilate: 1.3 }, (hz) => 200 * (hz / 200) ** 1.3],
    [{ pitch: 5, formant: 1 }, (hz) => (hz === 200 ? hz * 2 ** (5 / 12) : hz)],
    [{ pitch: -12, formant: 0.5 }, (hz) => (hz === 200 ? hz / 2 : hz / Math.SQRT2)],
    [{ pitch: 12, dilate: 0.5, shift: 10 }, (hz) => 400 * Math.sqrt(hz / 200) + 10],
  ])('%o moves each partial and keeps its level', (values, moved) => {
    const samples = strike(bar, values);
    for (const [hz, amplitude] of ROWS) {
      expectPartial(samples, moved(hz));
      expectLevel(level(samples, moved(hz)), amplitude);
    }
  });

  it('leaves no offset when a partial is shifted to 0 Hz', () => {
    expect(peak(strike(tones([[200, 0.5]]), { shift: -200 }))).toBeLessThan(1e-6);
  });
});

describe('colour', () => {
  it.each([-6, 3])('brightness %d tilts by as many dB an octave about the fundamental', (brightness) => {
    const samples = strike(bar, { brightness });
    for (const [hz, amplitude] of ROWS) {
      expectLevel(level(samples, hz), amplitude * 10 ** ((brightness * Math.log2(hz / 200)) / 20));
    }
  });

  it('brightness raises no partial by more than 30 dB', () => {
    const samples = strike(tones([[100, 0.1], [400, 0.001], [6400, 0.001]]), { brightness: 12 }); // prettier-ignore
    expectLevel(levelAt(samples, 400, 0.5), 0.001 * 10 ** (24 / 20));
    expectLevel(levelAt(samples, 6400, 0.5), 0.001 * 10 ** (30 / 20), 0.2);
  });

  it('a soft strike is quieter and duller', () => {
    const { run, play } = makeEngine();
    play(bar, { velocity: 0.5 });
    const [samples] = run(1);
    expectLevel(level(samples, 200), 0.15);
    expectLevel(level(samples, 1600), 0.05 * 10 ** ((-2 * 3) / 20));
  });

  it('mask takes tracks away by their level excess, not their level', () => {
    const excesses = [5, 30, -10, 20];
    const sound = tones(
      excesses.map((excessDb, index) => [300 * (index + 1), 0.2 - 0.03 * index, { excessDb }]),
    );
    const heard = (mask) => [300, 600, 900, 1200].filter((hz) => level(strike(sound, { mask }), hz) > 1e-4);
    expect([0, 0.4, 0.7, 1].map(heard)).toEqual([
      [300, 600, 900, 1200],
      [300, 600, 1200],
      [600, 1200],
      [600],
    ]);
    expectLevel(level(strike(sound, { mask: 1 }), 600), 0.17);
  });
});

describe('the triangular filter', () => {
  const band = { 'filter-center': 550, 'filter-width': 700 };

  it.each([0, 3])('has gain %d at its peak, half the change half-way, and none outside', (gain) => {
    const samples = strike(bar, { ...band, 'filter-gain': gain });
    expectWithin(level(samples, 550), 0.2 * gain, 1e-3);
    expectLevel(level(samples, 200), (0.3 * (1 + gain)) / 2);
    expectLevel(level(samples, 1600), 0.1);
  });

  it('acts on the frequencies that are heard', () => {
    const samples = strike(bar, { pitch: 12, 'filter-center': 400, 'filter-width': 100, 'filter-gain': 0 });
    expect(level(samples, 400)).toBeLessThan(1e-4);
  });

  it('makes the partials in its band arrive later, waveform and all', () => {
    const samples = strike(bar, { ...band, 'filter-delay': 0.301 });
    expect(samples.length).toBe(Math.round(1.301 * RATE));
    const wanted = new Float64Array(samples.length);
    [0.1505, 0.301, 0].forEach((delay, index) => {
      const alone = strike(tones([ROWS[index]], { seconds: 1 }));
      alone.forEach((sample, frame) => (wanted[frame + Math.round(delay * RATE)] += sample));
    });
    expect(snrDb(span(wanted, 0, 0.99), span(samples, 0, 0.99))).toBeGreaterThan(45);
    expectLevel(levelAt(samples, 550, 1.23), 0.2);
  });
});

describe('single tracks', () => {
  const withTrack = (sound, ...tracks) =>
    strike(sound, {}, { tracks: tracks.map(([index, name, value]) => ({ index, name, value })) });

  it('take a gain and a detune by their number, whichever dies first', () => {
    const sound = tones(
      [
        [200, 0.3, { seconds: 0.8 }],
        [550, 0.2],
        [1600, 0.1, { seconds: 0.9 }],
      ],
      { seconds: 1 },
    );
    const samples = withTrack(sound, [0, 'gain', 0.5], [2, 'detune', -100]);
    expectLevel(level(samples, 200), 0.15);
    expectLevel(level(samples, 550), 0.2);
    expectPartial(samples, 1600 * 2 ** (-1 / 12));
  });

  it('sound alone, without the noise, when soloed', () => {
    const noisy = { ...bar, noise: steadyNoise([3000, 4000], 0.1) };
    const samples = withTrack(noisy, [1, 'solo', 1], [2, 'solo', 1]);
    expect(snrDb(strike(tones(ROWS.slice(1), { seconds: 1 })), samples)).toBeGreaterThan(50);
  });
});

describe('morph', () => {
  // The strengths are in another order, so pairing by number would cross the partials.
  const target = tones(
    [
      [300, 0.4],
      [2250, 0.3],
      [900, 0.1],
    ],
    { seconds: 1 },
  );

  it.each([0, 0.25, 0.5, 1])('at %d, each partial lies that far toward its match', (morph) => {
    const samples = strike(bar, { morph }, { target });
    for (const [from, to, fromLevel, toLevel] of [
      [200, 300, 0.3, 0.4],
      [550, 900, 0.2, 0.1],
      [1600, 2250, 0.1, 0.3],
    ]) {
      const hz = from * (to / from) ** morph;
      expectPartial(samples, hz);
      expectLevel(level(samples, hz), fromLevel + morph * (toLevel - fromLevel));
    }
  });

  it('fades partials that have no match, at their interval from the fundamental', () => {
    const rich = tones([[400, 0.4], ...[3, 5, 7, 9, 11].map((ratio) => [400 * ratio, 0.1])], { seconds: 1 });
    const plain = tones([[100, 0.4]], { seconds: 1 });
    for (const samples of [
      strike(plain, { morph: 0.5 }, { target: rich }),
      strike(rich, { morph: 0.5 }, { target: plain }),
    ]) {
      expectLevel(level(samples, 200), 0.4);
      for (const ratio of [3, 11]) expectLevel(level(samples, 200 * ratio), 0.05);
    }
  });

  it('has a length between the two', () => {
    expect(strike(bar, { morph: 0.5 }, { target: tones(ROWS, { seconds: 4 }) }).length).toBe(2 * RATE);
  });

  it('glides on a ringing voice', () => {
    const { engine, run, play } = makeEngine();
    engine.setTarget({ part: 1 }, engine.addSound(tones([[800, 0.3]])));
    play(tones([[200, 0.3]]));
    engine.set({ part: 1 }, 'morph', 1, { frame: 0.2 * RATE, rampSeconds: 1 });
    const [samples] = run(1.8);
    expectWithin(strongestHz(span(samples, 0.68, 0.72), RATE), 400, 2);
    expectPartial(span(samples, 1.3, 1.8), 800);
  });
});

describe('the stereo field', () => {
  const levels = (sound, values, hz) =>
    renderSound(sound, { values }).channels.map((samples) => level(samples, hz));

  it('a mono sound in the middle has its own level in each channel', () => {
    const { run, play } = makeEngine();
    play(bar, { values: { gain: 0.5 } });
    for (const samples of run(1)) expectLevel(level(samples, 200), 0.15, 0.01);
  });

  it('pan keeps the power', () => {
    const [left, right] = levels(bar, { pan: 0.5 }, 200);
    expectLevel(left, 0.3 * Math.SQRT2 * Math.cos((3 * Math.PI) / 8));
    expectLevel(right, 0.3 * Math.SQRT2 * Math.sin((3 * Math.PI) / 8));
    expect(levels(bar, { pan: -1 }, 200)[1]).toBe(0);
  });

  it('spread leaves the strongest partial in the middle and sends the next two apart', () => {
    const gains = ROWS.map(([hz, amplitude]) => levels(bar, { spread: 1 }, hz).map((one) => one / amplitude));
    [1, 1, Math.SQRT2, 0, 0, Math.SQRT2].forEach((gain, at) => expectWithin(gains.flat()[at], gain, 0.01));
  });

  it.each([0, 2])('width %d scales the difference between the channels', (width) => {
    const [left, right] = levels(tones(ROWS, { right: 0.5 }), { width }, 200);
    expectLevel(left, 0.3 * (0.75 + 0.25 * width));
    expectLevel(right, 0.3 * (0.75 - 0.25 * width));
  });

  it('parts go to their own outputs, and a ringing voice can be moved', () => {
    const { engine, run, play } = makeEngine({ channelCount: 6 });
    engine.set({ part: 2 }, 'output', 3);
    play(tones([[200, 0.3]]));
    play(tones([[500, 0.3]]), { part: 2 });
    const heard = (channels, hz) =>
      channels.map((samples) => Math.round(10 * amplitudeAt(samples, RATE, hz)));
    const before = run(0.5);
    expect([heard(before, 200), heard(before, 500)]).toEqual([
      [3, 3, 0, 0, 0, 0],
      [0, 0, 3, 3, 0, 0],
    ]);
    engine.set({ part: 1 }, 'output', 5);
    expect(heard(run(0.5), 200)).toEqual([0, 0, 0, 0, 3, 3]);
  });
});
