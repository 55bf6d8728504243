/** A run of this many zeros is digital silence. */
const SILENT_RUN = 64;

/**
 * Calls `visit` with each span in which the first channel sounds, and clears the other channels outside them.
 * Envelopes drawn across digital silence would fill it with waves that are not in the recording.
 */
export function betweenSilences(channels: Float64Array[], visit: (span: Float64Array[]) => void): void {
  const [lead] = channels;
  for (let end = 0; end < lead.length;) {
    let start = end;
    while (start < lead.length && lead[start] === 0) start++;
    for (const channel of channels) channel.fill(0, end, start);
    end = endOfSound(lead, start);
    if (end > start) visit(channels.map((channel) => channel.subarray(start, end)));
  }
}

/** Where the next digital silence, or the zeros that end the signal, begin. */
function endOfSound(signal: Float64Array, start: number): number {
  let end = start;
  for (let i = start; i < signal.length && i - end < SILENT_RUN; i++) if (signal[i] !== 0) end = i + 1;
  return end;
}
