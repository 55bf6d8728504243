import { Worker } from 'node:worker_threads';
import { OmbakError, messageOf } from '../../../src/errors.js';
import { packagePath } from '../../../src/io/package-path.js';
import type { AudioShare } from '../audio-share.js';
import { framesWritten, type AudioRing } from '../ring.js';

export interface RecorderData {
  path: string;
  ring: AudioRing;
  sampleRate: number;
  startFrame: number;
  /** −1 until the recording is to stop. */
  endFrame: BigInt64Array;
}

export interface RecorderReport {
  started?: true;
  lostSeconds?: number;
  failure?: string;
}

/** One recording of every output channel, from now on. It has its own thread, so a busy server loses none of it. */
export class Recorder {
  /** Rejects if the file cannot be made. */
  readonly started: Promise<void>;
  /** Resolves once the file is closed: with the reason, if it could not go on. */
  readonly ended: Promise<string | undefined>;
  private readonly endFrame = new BigInt64Array(new SharedArrayBuffer(8)).fill(-1n);
  private readonly ring: AudioRing;

  constructor(
    readonly path: string,
    { ring, sampleRate }: AudioShare,
    onNotice: (text: string) => void,
  ) {
    this.ring = ring;
    const { endFrame } = this;
    const workerData: RecorderData = { path, ring, sampleRate, startFrame: framesWritten(ring), endFrame };
    const entry = packagePath('dist/server/audio/record/recorder-worker.js');
    const worker = new Worker(entry, { workerData, execArgv: [] });
    let failure: string | undefined;
    worker.on('error', (error) => (failure = `cannot record to ${path}: ${messageOf(error)}`));
    this.ended = new Promise((resolve) => worker.on('exit', () => resolve(failure)));
    this.started = new Promise((resolve, reject) => {
      worker.on('message', (report: RecorderReport) => {
        failure ??= report.failure;
        if (report.started) resolve();
        if (report.lostSeconds)
          onNotice(`the disk is too slow: ${report.lostSeconds.toFixed(1)} s of ${path} are silence`);
      });
      worker.on('exit', () => reject(new OmbakError(failure)));
    });
  }

  /** Ends the recording at the frame that has been rendered by now. */
  stop(): Promise<string | undefined> {
    Atomics.compareExchange(this.endFrame, 0, -1n, BigInt(framesWritten(this.ring)));
    Atomics.notify(this.endFrame, 0);
    return this.ended;
  }
}
