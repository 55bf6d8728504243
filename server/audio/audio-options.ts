export const BACKENDS = ['auto', 'device', 'speaker', 'null'] as const;
export type Backend = (typeof BACKENDS)[number];

export const DEFAULT_SAMPLE_RATE = 48_000;
export const DEFAULT_BUFFER_FRAMES = 256;

export interface AudioOptions {
  backend: Backend;
  /** A number or a part of a name, from `ombak devices`. */
  device?: string;
  inputDevice?: string;
  /** Otherwise the input is open only during a capture. */
  keepInputOpen?: boolean;
  sampleRate?: number;
  bufferFrames?: number;
  channelCount?: number;
  voices?: number;
}
