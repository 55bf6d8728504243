import { expect, it } from 'vitest';
import { Flag, createShare } from '../../server/audio/audio-share.js';
import { QUANTUM_FRAMES } from '../../server/audio/ring.js';
import { RingRenderer } from '../../server/audio/thread/ring-renderer.js';

it('a block in which the engine fails is silent and counted, and the next one plays', () => {
  const share = createShare(48_000, 1, 256);
  let block = 0;
  const renderer = new RingRenderer(share, {
    render([output]) {
      if (++block === 2) throw new WebAssembly.RuntimeError('memory access out of bounds');
      output.fill(0.5);
    },
  });
  for (let count = 0; count < 3; count++) renderer.renderQuantum();
  const played = [0, 1, 2].map((index) => share.ring.channels[0][index * QUANTUM_FRAMES]);
  expect([played, share.flags[Flag.renderFaults]]).toEqual([[0.5, 0, 0.5], 1]);
});
