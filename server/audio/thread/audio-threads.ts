import { once } from 'node:events';
import { setFlagsFromString } from 'node:v8';
import { Worker } from 'node:worker_threads';
import type { Engine } from '../../../src/engine/engine.js';
import { packagePath } from '../../../src/io/package-path.js';
import { Flag, handOver, type AudioShare } from '../audio-share.js';
import { framesWritten } from '../output-ring.js';
import { until } from '../until.js';

const START_TIMEOUT_MS = 30_000;
/** Several times the garbage of one turn, even before the code is optimised. Without a minimum, V8 shrinks it to 1 MB. */
const YOUNG_HEAP_MB = 8;

export interface AudioWorkerData {
  threadIndex: number;
  share: AudioShare;
  engineShare: Engine['share'];
  realTime: boolean;
}

/**
 * Two threads take turns as the audio thread. The engine allocates nothing, but the device binding does on every
 * call, so a thread that rendered for ever would have to stop and collect. Here each renders for a fraction of a
 * second, hands over between two periods, and empties its heap while the other plays.
 */
export class AudioThreads {
  private readonly ended: Promise<unknown>;
  private failure?: Error;

  constructor(
    private readonly share: AudioShare,
    engine: Engine,
    realTime: boolean,
    onNotice: (text: string) => void,
  ) {
    setFlagsFromString(`--min-semi-space-size=${YOUNG_HEAP_MB}`);
    const entry = packagePath('dist/server/audio/thread/audio-worker.js');
    this.ended = Promise.all(
      [0, 1].map((threadIndex) => {
        const workerData: AudioWorkerData = { threadIndex, share, engineShare: engine.share, realTime };
        return once(new Worker(entry, { workerData, execArgv: [] }), 'exit').catch((error: Error) => {
          this.failure = error;
          onNotice(`an audio thread failed: ${error.message}`);
          // The other plays on alone.
          handOver(share, threadIndex);
        });
      }),
    );
  }

  /** Resolves when one thread renders and the other stands by. */
  async started(): Promise<void> {
    const { flags, ring } = this.share;
    const ready = (): boolean => Atomics.load(flags, Flag.standbyReady) === 1 && framesWritten(ring) > 0;
    await until(() => ready() || !!this.failure, START_TIMEOUT_MS);
    setFlagsFromString('--min-semi-space-size=0');
    if (this.failure) throw this.failure;
  }

  async stop(): Promise<void> {
    const { flags } = this.share;
    Atomics.store(flags, Flag.stop, 1);
    Atomics.notify(flags, Flag.outputRevision);
    await this.ended;
  }
}
