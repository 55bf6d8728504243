import { parentPort, workerData } from 'node:worker_threads';
import { fileError } from '../../../src/io/file-error.js';
import { framesWritten } from '../ring.js';
import type { RecorderData, RecorderReport } from './recorder.js';
import { RingCopier } from './ring-copier.js';
import { WavStream } from './wav-stream.js';

/** What a killed server can lose. */
const WRITE_EVERY_MS = 100;

const { path, ring, sampleRate, startFrame, endFrame } = workerData as RecorderData;
const report = (message: RecorderReport): void => parentPort?.postMessage(message);

function record(stream: WavStream): void {
  const copier = new RingCopier(ring, stream, startFrame);
  for (let running = true; running;) {
    running = Atomics.wait(endFrame, 0, -1n, WRITE_EVERY_MS) === 'timed-out';
    const lostFrames = copier.copyUpTo(running ? framesWritten(ring) : Number(Atomics.load(endFrame, 0)));
    if (lostFrames > 0) report({ lostSeconds: lostFrames / sampleRate });
  }
}

try {
  const stream = new WavStream(path, sampleRate, ring.channels.length);
  report({ started: true });
  try {
    record(stream);
  } finally {
    stream.close();
  }
} catch (error) {
  report({ failure: fileError(error, `cannot record to ${path}`).message });
}
