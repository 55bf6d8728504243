import type { AudioShare } from '../audio-share.js';

/** A way for the sound to leave the computer. Once opened and started, it asks the audio thread for audio. */
export interface Output {
  backend: 'device' | 'speaker';
  name: string;
  sampleRate: number;
  periodFrames: number;
  /** How late a period can be before the device runs dry. */
  slackFrames: number;
  start(share: AudioShare): Promise<void>;
  /** `responsive` is false for an output that has gone, and cannot be waited for. */
  close(responsive: boolean): Promise<void>;
  /** Opens the same device anew. Rejects, or gives nothing, while it is not there. */
  reopen(signal: AbortSignal): Promise<Output | undefined>;
}

export interface OutputRequest {
  device?: string;
  sampleRate?: number;
  bufferFrames: number;
  channelCount: number;
  onNotice(text: string): void;
}
