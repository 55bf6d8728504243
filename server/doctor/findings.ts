import type { Device } from '../audio/devices.js';

export interface OutputFinding {
  device: Device;
  sampleRate: number;
  periodFrames: number;
  hasPriority: boolean;
}

export interface InputFinding {
  device: Device;
  sampleRate: number;
  /** Of each channel that gave anything but zeros. */
  peaksDb: number[];
  gaps: number;
  heardTone: boolean;
}

/** How the output held up under a full ensemble, at one length of period. */
export interface Trial {
  periodFrames: number;
  seconds: number;
  oscillators: number;
  load: number;
  dropouts: number;
}

export interface Failure {
  failure: string;
}

export interface Findings {
  platform: NodeJS.Platform;
  output: OutputFinding | Failure;
  input: InputFinding | Failure;
  /** The first is with the user's own settings, and each further one has a longer period. */
  trials: Trial[];
}

/** JACK and ASIO have one period for all programs, which is set outside them. */
export const setsOwnPeriod = ({ system }: Device): boolean => /^(JACK|ASIO)$/i.test(system);
