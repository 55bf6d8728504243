import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { workerData } from 'node:worker_threads';
import { Renderer } from '../../../src/engine/renderer.js';
import { Flag, handOver } from '../audio-share.js';
import type { AudioWorkerData } from './audio-threads.js';
import { Pacer } from './pacer.js';
import { requestRealTimePriority } from './real-time.js';
import { RingRenderer } from './ring-renderer.js';

const { threadIndex, share, engineShare, realTime } = workerData as AudioWorkerData;
const { flags } = share;
const otherIndex: number = 1 - threadIndex;
const pacer: Pacer = new Pacer(new RingRenderer(share, new Renderer(engineShare)));

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc') as (options?: { type: 'minor' }) => void;

function awaitTurn(): void {
  if (Atomics.load(flags, Flag.activeThread) === otherIndex) Atomics.store(flags, Flag.standbyReady, 1);
  Atomics.wait(flags, Flag.activeThread, otherIndex);
}

if (realTime) requestRealTimePriority();
collectGarbage();
while (!Atomics.load(flags, Flag.stop)) {
  awaitTurn();
  pacer.renderTurn();
  handOver(share, threadIndex);
  collectGarbage({ type: 'minor' });
  pacer.refresh();
}
// Ends this thread before its event loop can start the tasks that V8 has queued, a full collection among them.
process.exit();
