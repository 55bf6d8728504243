export interface Collections {
  /** Asked for by an audio thread after it handed over. */
  afterHandOver: number;
  /** All others, since the thread began to render. */
  whileRendering: number;
}

/**
 * Reads the output of `node --trace-gc`. An audio thread shows itself by asking for a collection just before its
 * first turn, for which V8 gives the reason "testing".
 */
export function countCollections(trace: string): Collections {
  const audioThreads = new Set<string>();
  const counts: Collections = { afterHandOver: 0, whileRendering: 0 };
  for (const [line, isolate] of trace.matchAll(/\[\d+:(0x[\da-f]+)[^\]]*\] +\d+ ms: .*/g)) {
    const askedFor = line.includes('testing');
    if (audioThreads.has(isolate)) counts[askedFor ? 'afterHandOver' : 'whileRendering']++;
    else if (askedFor) audioThreads.add(isolate);
  }
  return counts;
}
