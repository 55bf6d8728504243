import type { Audio } from '../../../dsp/audio.js';
import type { TrackCurves } from '../../../sound/sound.js';
import { FADE_SECONDS, type TrackPiece } from './piece.js';

type Span = Pick<TrackCurves, 'timesSeconds' | 'envelopes'>;

/** One track from its pieces, silent between them. It starts at the onset, from which its carrier's phase counts. */
export function joinPieces(
  pieces: TrackPiece[],
  onsetFrame: number,
  { sampleRate, channels }: Audio,
): TrackCurves {
  const frameCount = channels[0].length;
  const fadeFrames = FADE_SECONDS * sampleRate;
  const spans: Span[] = [];
  const silence = channels.map(() => new Float32Array(2));
  const silenceAt = (frame: number): void => {
    const isLater = frame / sampleRate > (spans.at(-1)?.timesSeconds.at(-1) ?? -1);
    if (isLater) spans.push({ timesSeconds: Float64Array.of(frame / sampleRate), envelopes: silence });
  };
  pieces.forEach((piece, index) => {
    const { start, end, strikeStart } = piece.segment;
    const before = pieces[index - 1];
    if (start > onsetFrame && !(before?.rings && before.segment.end === start)) {
      if (index === 0) silenceAt(onsetFrame);
      silenceAt(start - (start === strikeStart ? 0.5 : fadeFrames));
    }
    spans.push(piece);
    const nextStart = pieces[index + 1]?.segment.start ?? frameCount;
    if (piece.rings && end < nextStart) silenceAt(Math.min(end + fadeFrames, (end + nextStart) / 2));
  });
  return { ...concatenate(spans), carrierHz: pieces[0].carrierHz };
}

function concatenate(spans: Span[]): Span {
  const count = spans.reduce((sum, span) => sum + span.timesSeconds.length, 0);
  const timesSeconds = new Float64Array(count);
  const envelopes = spans[0].envelopes.map(() => new Float32Array(2 * count));
  let knot = 0;
  for (const span of spans) {
    timesSeconds.set(span.timesSeconds, knot);
    envelopes.forEach((envelope, channel) => envelope.set(span.envelopes[channel], 2 * knot));
    knot += span.timesSeconds.length;
  }
  return { timesSeconds, envelopes };
}
