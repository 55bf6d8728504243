import type { Noise, TrackCurves } from '../../sound/sound.js';
import type { PreparedRecording } from '../common/prepare.js';
import type { AnalysisOptions } from '../options.js';

/** What a method of analysis supplies. `analyze` does the rest: checks, onset, noise part, levels and pitch. */
export type TrackFinder = (input: PreparedRecording, options: AnalysisOptions) => TrackCurves[];

/** A method with its noise part. */
export type Analyzer = (
  recording: PreparedRecording,
  options: AnalysisOptions,
) => { tracks: TrackCurves[]; noise?: Noise };
