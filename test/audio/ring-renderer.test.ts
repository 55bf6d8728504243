import { expect, it } from 'vitest';
import { Flag, createShare } from '../../server/audio/audio-share.js';
import {
  QUANTUM_FRAMES,
  RING_FRAMES,
  appendInterleaved,
  createRing,
  readInterleaved,
} from '../../server/audio/ring.js';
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

it('a card that has more outputs than are wanted gets silence on the rest, also where the ring wraps', () => {
  const ring = createRing(3);
  ring.written[0] = BigInt(RING_FRAMES - 1);
  appendInterleaved(ring, Float32Array.of(1, 2, 3, 4, 5, 6), 3, 2);
  const samples = new Float32Array(10).fill(9);
  readInterleaved(ring, RING_FRAMES - 1, samples, 5, 2);
  expect([...samples]).toEqual([1, 2, 3, 0, 0, 4, 5, 6, 0, 0]);
});
