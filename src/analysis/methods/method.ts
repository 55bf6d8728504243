import type { Audio } from '../../dsp/audio.js';
import type { Noise, TrackCurves } from '../../sound/sound.js';
import type { AnalysisOptions } from '../analyze.js';

export interface MethodInput {
  /** One or two channels, finite, not silent and free of DC. It starts where the source does. */
  audio: Audio;
  /** On a sample. No track may have a knot before it. */
  onsetSeconds: number;
}

export interface PreparedRecording extends MethodInput {
  /** Where each strike begins, the first at the onset. */
  strikeFrames: number[];
}

/** What a method of analysis supplies. `analyze` does the rest: checks, onset, noise part, levels and pitch. */
export type TrackFinder = (input: MethodInput, options: AnalysisOptions) => TrackCurves[];

/** A method with its noise part. */
export type Analyzer = (
  recording: PreparedRecording,
  options: AnalysisOptions,
) => { tracks: TrackCurves[]; noise?: Noise };
