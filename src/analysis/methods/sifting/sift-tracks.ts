import type { ModeSifter } from '../../../emd/blockwise.js';
import { audibleComponentsHz } from '../../../emd/cutoffs.js';
import { MAX_MODES, energyOf } from '../../../emd/decompose.js';
import type { TrackCurves } from '../../../sound/sound.js';
import type { AnalysisOptions } from '../../options.js';
import type { ModeFrames } from './mode-frames.js';
import { PartialFollower } from './partial-follower.js';
import { Residue } from './residue.js';
import { SiftInput } from './sift-input.js';

/** Steady partials that hold less of the energy than this do not describe the sound: it glides, or is noise. */
const LEAST_PARTIALS_SHARE = 0.6;

/** A track for each partial that runs through the modes or, if asked or if there are none, for each mode. */
export function siftTracks(
  siftInput: SiftInput,
  { keepModes, onProgress }: AnalysisOptions,
  sifterFor: (index: number) => ModeSifter,
  refine?: (frames: ModeFrames) => void,
): TrackCurves[] {
  let taken = 0;
  function* modes(): Generator<ModeFrames> {
    const residue = new Residue(siftInput);
    for (let index = 0; index < MAX_MODES && residue.decimate(); index++) {
      yield residue.extractMode(sifterFor(index));
      // How many modes there are is not known yet, but each costs less than the last.
      onProgress?.(1 - 0.8 ** ++taken);
    }
  }
  const tracks: TrackCurves[] = [];
  for (const frames of (!keepModes && followPartials(siftInput, modes())) || modes()) {
    refine?.(frames);
    tracks.push(...siftInput.trackOf(frames));
  }
  return tracks;
}

function followPartials(siftInput: SiftInput, modes: Iterable<ModeFrames>): ModeFrames[] | undefined {
  const { channels, sampleRate, seconds } = siftInput;
  const partialsHz = audibleComponentsHz(channels, sampleRate);
  if (partialsHz.length === 0) return undefined;
  const partials = new PartialFollower(partialsHz, seconds, channels.length);
  for (const mode of modes) partials.add(mode);
  const followed = partials.finish();
  const held = followed.reduce(
    (sum, { envelopes, frameSeconds }) => sum + energy(envelopes, frameSeconds) / 2,
    0,
  );
  return held >= LEAST_PARTIALS_SHARE * energy(channels, 1 / sampleRate) ? followed : undefined;
}

function energy(channels: Float32Array[], stepSeconds: number): number {
  return stepSeconds * channels.reduce((sum, channel) => sum + energyOf(channel), 0);
}
