import { once } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import { expect, it, onTestFinished, vi } from 'vitest';
import { listenUdp } from '../../server/osc/udp.js';
import { oscClient } from '../support/server.js';

it("an answer of 1,000 packets, more than a receiver's buffer holds, arrives whole and in order", async () => {
  const numbers = Array.from({ length: 1000 }, (_, number) => number);
  const connect = (peer) => ({
    receive: () => numbers.forEach((number) => peer.send({ address: '/n', args: [number] })),
  });
  const listener = await listenUdp('127.0.0.1', 0, { allows: () => true, connect });
  onTestFinished(() => listener.close());
  const client = await oscClient(listener.port);
  // The sender's time passes only here, so the receiver gets its turns however busy the machine is.
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  client.send('/dump');
  await once(client.socket, 'message');
  for (let turn = 0; turn < 2000; turn++) {
    await setImmediate();
    vi.advanceTimersByTime(0.1);
  }
  vi.useRealTimers();
  expect(client.heard.map(({ args }) => args[0])).toEqual(numbers);
});
