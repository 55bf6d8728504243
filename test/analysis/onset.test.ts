import { describe, expect, it } from 'vitest';
import { prepare } from '../../src/analysis/common/prepare.js';
import { peak, rms } from '../support/measure.js';
import { BAR, mix, mono, strike, whiteNoise } from './strikes.js';

const onsetOf = (samples) => prepare(mono(samples)).onsetSeconds;

function lowPass(samples, share) {
  let level = 0;
  return samples.map((x) => (level += share * (x - level)));
}

const NOISES = {
  hiss: (length) => whiteNoise(length, 1),
  rumble: (length) => lowPass(lowPass(whiteNoise(length, 1), 0.015), 0.015),
  hum: (length) =>
    Float32Array.from({ length }, (_, frame) => Math.sin((2 * Math.PI * 50 * frame) / 44100 + 1)),
};

/** With noise whose RMS is `levelDb` from the peak, times `shape` of the time in seconds. */
function inRoom(samples, kind, levelDb, shape: (seconds: number) => number = () => 1) {
  const noise = NOISES[kind](samples.length);
  const gain = (peak(samples) * 10 ** (levelDb / 20)) / rms(noise);
  return samples.map((x, frame) => x + gain * shape(frame / 44100) * noise[frame]);
}

describe.each(Object.keys(NOISES))('after %s', (kind) => {
  const expectOnsets = (silence, shapeFor) => {
    for (const lead of [0.01, 0.025, 0.06, 0.5])
      for (const levelDb of [-70, -45, -35, -25]) {
        const at = silence + lead;
        const source = inRoom(strike(BAR, { at, seconds: 0.2 }), kind, levelDb, shapeFor(lead));
        expect(Math.abs(onsetOf(source) - at), `${lead} s at ${levelDb} dB`).toBeLessThan(0.002);
      }
  };

  it('a hard strike is found within 2 ms', () => expectOnsets(0, () => () => 1));
  it('that fades in, likewise', () => expectOnsets(0, (lead) => (t) => Math.min(1, (2 * t) / lead)));
  it('that follows digital silence, likewise', () => expectOnsets(0.2, () => (t) => (t < 0.2 ? 0 : 1)));

  it.each([60, 140, 300])('a swell at %d Hz keeps all that is above −26 dB', (hz) => {
    const swell = strike([[hz, 0.5, 2]], { at: 0.04, seconds: 0.3, riseSeconds: 0.05 });
    const onset = onsetOf(inRoom(swell, kind, -45));
    expect(onset).toBeGreaterThan(0.037);
    expect(peak(swell.subarray(0, Math.round(onset * 44100)))).toBeLessThan(0.05 * 0.5);
  });
});

it.each([0.001, 0.02, 0.08])('a file that starts with a rise of %d s starts at once', (riseSeconds) => {
  for (const hz of [60, 140, 900])
    expect(onsetOf(strike([[hz, 0.5, 2]], { seconds: 0.3, riseSeconds }))).toBeLessThan(0.002);
});

it.each([0.05, 3])('a phrase may open with a note 26 dB down that decays in %d s', (decay) => {
  const phrase = mix(strike(BAR, { at: 0.8, seconds: 0.3 }), strike([[500, 0.03, decay]], { at: 0.4 }));
  expect(onsetOf(inRoom(phrase, 'hiss', -60))).toBeCloseTo(0.4, 2);
});
