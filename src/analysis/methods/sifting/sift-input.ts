import type { Audio } from '../../../dsp/audio.js';
import { peakOfAll } from '../../../dsp/peak.js';
import { OmbakError } from '../../../errors.js';
import type { TrackCurves } from '../../../sound/sound.js';
import type { PreparedRecording } from '../../common/prepare.js';
import { thinTrack } from '../../common/thin.js';
import type { ModeFrames } from './mode-frames.js';

/** The work grows with the number of samples, so a recording at a higher rate than this must be shorter. */
const USUAL_SAMPLE_RATE = 48_000;
/** A track's error, as a share of its own level or, if that is more, of the recording's peak (−66 dB). */
const RELATIVE_ERROR = 0.02;
const PEAK_ERROR = 5e-4;

/** A recording from its onset, for the methods that sift it at its full rate. */
export class SiftInput implements Audio {
  readonly sampleRate: number;
  readonly channels: Float32Array[];
  readonly seconds: number;
  private readonly onsetSeconds: number;
  private readonly floor: number;

  constructor({ audio, onsetSeconds }: PreparedRecording, methodName: string, longestMinutes: number = 10) {
    const { sampleRate } = audio;
    this.sampleRate = sampleRate;
    this.onsetSeconds = onsetSeconds;
    this.channels = audio.channels.map((channel) => channel.subarray(Math.round(onsetSeconds * sampleRate)));
    this.seconds = this.channels[0].length / sampleRate;
    const longestSeconds = Math.floor(60 * longestMinutes * Math.min(1, USUAL_SAMPLE_RATE / sampleRate));
    if (this.seconds > longestSeconds) {
      throw new OmbakError(
        `${methodName} takes at most ${longestSeconds} s at ${sampleRate} Hz, and this recording sounds for ` +
          `${Math.ceil(this.seconds)} s; shorten it or use the default method`,
      );
    }
    this.floor = PEAK_ERROR * peakOfAll(this.channels);
  }

  /** The frames as a track that ends where it dies away, or no track if it is never heard. */
  trackOf({ frameSeconds, carrierHz, envelopes }: ModeFrames): TrackCurves[] {
    const lastHeard = Math.max(
      ...envelopes.map((parts) => parts.findLastIndex((x) => Math.abs(x) > this.floor / 2)),
    );
    if (lastHeard < 0) return [];
    const length = Math.min(envelopes[0].length / 2, (lastHeard >> 1) + 2);
    const timesSeconds = new Float64Array(length).map((_, frame) => this.onsetSeconds + frame * frameSeconds);
    return [
      thinTrack({ timesSeconds, carrierHz, envelopes }, { relative: RELATIVE_ERROR, absolute: this.floor }),
    ];
  }
}
