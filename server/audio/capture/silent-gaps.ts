/** The shortest period of any driver. */
const SHORTEST_GAP_FRAMES = 32;
/** At −60 dBFS and below, a converter may give zeros by itself. */
const AUDIBLE = 1e-3;

/**
 * Counts the places where sound breaks off into digital silence and then goes on. That is what PipeWire and cpal put
 * in place of a period that came late, and they do not tell of it.
 */
export function countSilentGaps(channels: Float32Array[]): number {
  const soundsFrom = (start: number): boolean =>
    channels.some((channel) =>
      channel
        .subarray(Math.max(0, start), start + SHORTEST_GAP_FRAMES)
        .some((sample) => Math.abs(sample) > AUDIBLE),
    );
  const isSilent = (frame: number): boolean => channels.every((channel) => channel[frame] === 0);
  let gaps = 0;
  let silentFrom = 0;
  for (let frame = 0; frame < channels[0].length; frame++) {
    if (channels[0][frame] === 0 && isSilent(frame)) continue;
    const isLong = frame - silentFrom >= SHORTEST_GAP_FRAMES;
    if (isLong && soundsFrom(silentFrom - SHORTEST_GAP_FRAMES) && soundsFrom(frame)) gaps++;
    silentFrom = frame + 1;
  }
  return gaps;
}
