import { expect } from 'vitest';
import { footprintOf } from '../support/processes.js';

/** Restarts a sound server ten times under a playing Ombak, by turns politely and with SIGKILL. */
export async function expectFlatOverRestarts(server, stop, start) {
  const footprints = [];
  for (let count = 0; count < 10; count++) {
    await stop(count % 2 === 0 ? 'SIGTERM' : 'SIGKILL');
    await server.next('/notice', ([text]) => text.includes('the audio device is gone'));
    await start();
    await server.next('/notice', ([text]) => text.includes('the audio device is back'));
    footprints.push(footprintOf(server.child.pid));
  }
  const [first, last] = [footprints[0], footprints.at(-1)];
  expect(last.processes).toBe(2);
  // The libraries start a thread or open a file now and then. A leak would be ten of them.
  expect(last.threads - first.threads).toBeLessThan(5);
  expect(last.files - first.files).toBeLessThan(5);
  expect(last.megabytes - first.megabytes).toBeLessThan(20);
  const log = (server.output.stdout + server.output.stderr).trim().split('\n');
  const news = log.filter((line) => !/^(playing on|ready|parts)/.test(line));
  expect(news.filter((line) => !/the audio device is (gone|back)/.test(line))).toEqual([]);
  // Two lines for each restart. A machine that stands still for half a second adds two of its own.
  expect(news.length).toBeLessThanOrEqual(24);
  expect(await server.status()).toMatchObject({ running: 1, voices: 1 });
}
