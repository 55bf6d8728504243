/** Sampled sound. All channels have one length, and full scale is ±1. */
export interface Audio {
  sampleRate: number;
  channels: Float32Array[];
}
