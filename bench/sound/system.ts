import type { RenderOptions } from '../../src/engine/render-sound.js';
import type { Clip } from './clip.js';

/** What every system can do to a recording. */
export interface Change {
  /** In semitones. */
  pitch: number;
  stretch: number;
}

/** An analysed recording. */
export interface OmbakPlayer {
  fileBytes: number;
  pitchHz: number;
  render(options: RenderOptions): Clip;
}

export interface Player {
  /** The changed recording, aligned with the source, and cut or padded to `seconds`. */
  render(change: Change, seconds: number): Clip | Promise<Clip>;
  /** For the figures that need tracks. */
  ombak?: OmbakPlayer;
}

/** A program whose sound is measured. */
export interface System {
  name: string;
  open(source: Clip): Player;
}
