import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Header } from '../../server/audio/stream.js';
import { PeriodReader } from '../../server/audio/thread/period-reader.js';

it('periods come out whole, wherever the pipe cuts them', () => {
  const periods = fc.array(fc.array(fc.integer({ min: -99, max: 99 }), { maxLength: 40 }), { minLength: 1 });
  fc.assert(
    fc.property(periods, fc.integer({ min: 1, max: 300 }), (sent, cut) => {
      const bytes = Buffer.concat(
        sent
          .flatMap((samples) => [Int32Array.of(64, samples.length, 0), Float32Array.from(samples)])
          .map(({ buffer }) => Buffer.from(buffer)),
      );
      const reader = new PeriodReader({ inputChannels: 1, outputChannels: 2 });
      const received = [];
      for (let at = 0; at < bytes.length; at += cut)
        reader.read(bytes.subarray(at, at + cut), () =>
          received.push([...reader.input.subarray(0, reader.header[Header.inputFrames])]),
        );
      expect(received).toEqual(sent);
      expect(reader.answer).toHaveLength(64 * 2 * 4);
    }),
  );
});
