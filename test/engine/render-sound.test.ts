import { expect, it } from 'vitest';
import { renderSound } from '../../src/engine/render-sound.js';
import { makeEngine, partial, soundOf, steadyNoise, tones } from './fixtures.js';

const note = tones([[500, 0.25]], { seconds: 0.05 });

it('rendering many sounds takes no more memory than rendering one', () => {
  renderSound(note);
  const before = process.memoryUsage.rss();
  for (let call = 0; call < 100; call++) renderSound(note);
  // An engine for each call would take over 200 MB.
  expect(process.memoryUsage.rss() - before).toBeLessThan(50 * 2 ** 20);
});

it('a sound comes out as from a new engine, whatever was rendered before', () => {
  const noise = steadyNoise([1000, 2000, 4000], 0.01, { until: 0.2 });
  const noisy = soundOf([partial(300, 0.2, { seconds: 0.2 })], { seconds: 0.2, noise });
  const { run, play } = makeEngine({ channelCount: 1, voices: 1 });
  play(noisy);
  renderSound(tones([[700, 0.5, { right: 0.5 }]], { sampleRate: 22_050 }), {
    values: { freeze: 1, morph: 0.5, output: 5 },
    tracks: [{ index: 0, name: 'detune', value: 50 }],
    target: noisy,
    seconds: 0.3,
  });
  expect(renderSound(noisy).channels).toEqual(run(0.2));
});
