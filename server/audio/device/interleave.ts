/** Writes one channel into frames of `channelCount` samples, from `firstFrame` on. */
export function interleave(
  samples: Float32Array,
  frames: Float32Array,
  channel: number,
  channelCount: number,
  firstFrame: number = 0,
): void {
  for (let i = 0; i < samples.length; i++) frames[(firstFrame + i) * channelCount + channel] = samples[i];
}

/** Fills `samples` with one channel of frames of `channelCount` samples, from `firstFrame` on. */
export function deinterleave(
  frames: Float32Array,
  channel: number,
  channelCount: number,
  samples: Float32Array,
  firstFrame: number = 0,
): void {
  for (let i = 0; i < samples.length; i++) samples[i] = frames[(firstFrame + i) * channelCount + channel];
}
