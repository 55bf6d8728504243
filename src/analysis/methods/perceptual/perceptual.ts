import { Sifter } from '../../../emd/sift.js';
import type { TrackCurves } from '../../../sound/sound.js';
import { NoiseGrid } from '../../common/noise-grid.js';
import type { Analyzer } from '../method.js';
import { Audibility } from './audibility.js';
import { takeModes } from './band-mode.js';
import { addBandNoise } from './band-noise.js';
import { chooseBands, type Band } from './bands.js';
import { Baseband } from './baseband.js';
import { findPartials } from './find-partials.js';
import { joinPieces } from './join.js';
import { makePiece, type TrackPiece } from './piece.js';
import { cutSegments, transformSegment } from './segment.js';

/** A band rings in phase with its neighbours for the inverse of its width, but no attack lasts longer than this. */
const LONGEST_IN_PHASE_SECONDS = 0.05;

/** Wallinger's chain (§2.1): from the highest band down, high-pass, shift toward DC, sift one IMF and subtract it. */
export const analyzePerceptually: Analyzer = ({ audio, strikeFrames }, { sifting = true, onProgress }) => {
  const onsetFrame = strikeFrames[0];
  const bands = chooseBands(findPartials(audio, strikeFrames), audio.sampleRate);
  const audibility = new Audibility(bands, strikeFrames.length);
  const noise = new NoiseGrid(audio, strikeFrames);
  const sifter = sifting ? new Sifter() : undefined;
  const pieces = bands.map((): TrackPiece[] => []);
  const top = bands.length - 1;

  for (const segment of cutSegments(audio, strikeFrames)) {
    const spectrum = transformSegment(audio, segment);
    const basebands = bands.map((band) => new Baseband(spectrum, band));
    const powers = basebands.map((baseband) => baseband.cellPowers());
    const plans = audibility.plan(powers, spectrum);
    for (const bins of spectrum.channels) basebands[top].remove(bands[top].high, bins);
    for (let band = top; band >= 0; band--) {
      const modes = takeModes(basebands[band], plans[band].cells, sifter);
      if (modes.length > 0) pieces[band].push(makePiece(modes, basebands[band], plans[band], onsetFrame));
      onProgress?.((segment.start + spectrum.length * (1 - band / bands.length)) / audio.channels[0].length);
    }
    const rest = bands.map((band, index) => ({
      band,
      powers: powers[index],
      firstNoisy: plans[index].cells,
    }));
    addBandNoise(noise, rest, segment, spectrum.cellFrames);
  }

  const tracks = bands.flatMap((band, index): TrackCurves[] =>
    pieces[index].length > 0
      ? [{ ...joinPieces(pieces[index].splice(0), onsetFrame, audio), inPhaseSeconds: inPhaseSeconds(band) }]
      : [],
  );
  return { tracks, noise: noise.finish(audibility.loudest / 2) };
};

function inPhaseSeconds({ low, high }: Band): number {
  return Math.min(LONGEST_IN_PHASE_SECONDS, 1 / (high.hz - low.hz));
}
