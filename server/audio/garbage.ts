import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

/** The garbage of this many periods fills well under half of the young heap, even before the code is optimised. */
const PERIODS_PER_COLLECTION = 256;
const YOUNG_HEAP_MB = 4;

/**
 * V8's flags for a thread that the device waits for. With them it collects only when the young heap is full, and
 * needs no help from threads of lower priority.
 */
export const QUIET_HEAP_FLAGS: string[] = [
  `--min-semi-space-size=${YOUNG_HEAP_MB}`,
  '--no-memory-reducer',
  '--no-parallel-scavenge',
];

/** Undoes those flags that V8 reads only when it makes a thread's heap. */
export const USUAL_HEAP_FLAGS: string[] = ['--min-semi-space-size=0', '--memory-reducer'];

/**
 * The engine allocates nothing, but passing a period on leaves a little garbage. This collects it just after a period
 * has gone out, so that V8 never has to stop in the middle of one.
 */
export class GarbageCollector {
  private readonly collect: (options?: { type: 'minor' }) => void;
  private readonly collectYoung = (): void => this.collect({ type: 'minor' });
  private periods = 0;

  constructor() {
    setFlagsFromString('--expose-gc');
    this.collect = runInNewContext('gc');
  }

  /** Takes milliseconds, so it is for before the sound starts. */
  collectAll(): void {
    this.collect();
    this.periods = 0;
  }

  countPeriod(): void {
    if (++this.periods % PERIODS_PER_COLLECTION === 0) setImmediate(this.collectYoung);
  }
}
