import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { workerData } from 'node:worker_threads';
import { Renderer } from '../../../src/engine/renderer.js';
import { Flag, handOver } from '../audio-share.js';
import { Pacer } from './pacer.js';
import { Pump } from './ring-renderer.js';
import { askForRealTime } from './real-time.js';
import type { RelayData } from './audio-threads.js';

const { seat, share, engineShare, realTime } = workerData as RelayData;
const { flags } = share;
const otherSeat: number = 1 - seat;
const pacer: Pacer = new Pacer(new Pump(share, new Renderer(engineShare)));

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc') as (options?: { type: 'minor' }) => void;

function awaitTurn(): void {
  if (Atomics.load(flags, Flag.onDuty) === otherSeat) Atomics.store(flags, Flag.reliefReady, 1);
  Atomics.wait(flags, Flag.onDuty, otherSeat);
}

if (realTime) askForRealTime();
collectGarbage();
while (!Atomics.load(flags, Flag.stop)) {
  awaitTurn();
  pacer.workShift();
  handOver(share, seat);
  collectGarbage({ type: 'minor' });
  pacer.refresh();
}
// Ends this thread before its event loop can start the tasks that V8 has queued, a full collection among them.
process.exit();
