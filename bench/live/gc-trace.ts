export interface Collections {
  /** The length in ms of each that the audio thread asked for, after a period had gone out. */
  betweenPeriodsMs: number[];
  /** Those that V8 began by itself, at any moment, once the thread rendered. */
  unasked: number;
}

/**
 * Reads the output of `node --trace-gc`. The audio thread shows itself by asking for a full collection just before it
 * renders, for which V8 gives the reason "testing".
 */
export function countCollections(trace: string): Collections {
  const audioThreads = new Set<string>();
  const collections: Collections = { betweenPeriodsMs: [], unasked: 0 };
  for (const [line, isolate, ms] of trace.matchAll(
    /\[\d+:(0x[\da-f]+)[^\]]*\] +\d+ ms: .*? MB, (?:pooled: \d+ MB, )?([\d.]+) \/.*/g,
  )) {
    if (!line.includes('testing')) collections.unasked += Number(audioThreads.has(isolate));
    else if (line.includes('Scavenge')) collections.betweenPeriodsMs.push(Number(ms));
    else audioThreads.add(isolate);
  }
  return collections;
}
