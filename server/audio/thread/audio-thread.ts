import { once } from 'node:events';
import { setFlagsFromString } from 'node:v8';
import { Worker } from 'node:worker_threads';
import { packagePath } from '../../../src/io/package-path.js';
import { Caller, type Answer } from '../calls.js';
import { QUIET_HEAP_FLAGS, USUAL_HEAP_FLAGS } from '../garbage.js';
import type { AudioWorker } from './audio-worker.js';

/** The main thread's handle on an `AudioWorker`. */
export class AudioThread extends Caller<AudioWorker> {
  private readonly worker: Worker;

  constructor(onFailure?: (text: string) => void) {
    // V8's flags belong to the whole process, so they are set only while this thread's heap is made.
    for (const flag of QUIET_HEAP_FLAGS) setFlagsFromString(flag);
    const worker = new Worker(packagePath('dist/server/audio/thread/audio-worker.js'), { execArgv: [] });
    super((call) => worker.postMessage(call));
    this.worker = worker.on('message', (answer: Answer) => this.receive(answer));
    worker.on('error', (error) => {
      const text = `the audio thread has failed: ${error.message}`;
      this.fail(text);
      onFailure?.(text);
    });
    void once(worker, 'online')
      .catch(() => undefined)
      .then(() => USUAL_HEAP_FLAGS.forEach((flag) => setFlagsFromString(flag)));
  }

  /** Closes the device and ends the thread. */
  async stop(): Promise<void> {
    await this.call('stop').catch(() => undefined);
    this.fail('the audio has been closed');
    await this.worker.terminate();
  }
}
