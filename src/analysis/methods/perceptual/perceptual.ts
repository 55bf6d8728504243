import { Sifter } from '../../../emd/sift.js';
import { NoiseGrid } from '../../common/noise-grid.js';
import { isMusic } from '../../common/strikes.js';
import type { Analyzer } from '../method.js';
import { Audibility } from './audibility.js';
import { takeModes } from './band-mode.js';
import { addBandNoise } from './band-noise.js';
import { chooseBands } from './bands.js';
import { Baseband } from './baseband.js';
import { findPartials } from './find-partials.js';
import { allowedKnots, costInKnots, KnotBudget } from './knot-budget.js';
import { firstNoisyCell, makePiece } from './piece.js';
import { planSegment } from './plan.js';
import { cutSegments, transformSegment } from './segment.js';
import { TrackBuilder } from './track-builder.js';

/** Wallinger's chain (§2.1): from the highest band down, high-pass, shift toward DC, sift one IMF and subtract it. */
export const analyzePerceptually: Analyzer = ({ audio, strikeFrames }, { sifting = true, onProgress }) => {
  const onsetFrame = strikeFrames[0];
  const music = isMusic(strikeFrames);
  const bands = chooseBands(findPartials(audio, strikeFrames), audio.sampleRate, music);
  const segments = cutSegments(audio, strikeFrames);
  const audibility = new Audibility(bands);
  const noise = new NoiseGrid(audio, strikeFrames);
  const budget = new KnotBudget(allowedKnots(audio, noise, music), segments, audio.sampleRate);
  const sifter = sifting ? new Sifter() : undefined;
  const builders = bands.map((band) => new TrackBuilder(band, audio, onsetFrame));
  const top = bands.length - 1;

  for (const segment of segments) {
    const spectrum = transformSegment(audio, segment, onsetFrame);
    const basebands = bands.map((band) => new Baseband(spectrum, band));
    const powers = basebands.map((baseband) => baseband.cellPowers());
    const { plans, foreseenKnots } = planSegment(
      audibility.measure(powers, spectrum),
      spectrum,
      budget.allowance(segment),
    );
    for (const bins of spectrum.channels) basebands[top].remove(bands[top].high, bins);
    let knots = 0;
    for (let band = top; band >= 0; band--) {
      const modes = takeModes(basebands[band], plans[band].cells, sifter);
      if (modes.length > 0) {
        const piece = makePiece(modes, basebands[band], plans[band], onsetFrame);
        builders[band].add(piece);
        knots += costInKnots(piece, Math.sqrt(audibility.loudest));
      }
      onProgress?.((segment.start + spectrum.length * (1 - band / bands.length)) / audio.channels[0].length);
    }
    budget.spend(segment, foreseenKnots, knots);
    const rest = bands.map((band, index) => ({
      band,
      powers: powers[index],
      firstNoisy: firstNoisyCell(plans[index], spectrum),
    }));
    addBandNoise(noise, rest, segment, spectrum.cellFrames);
  }

  const tracks = builders.flatMap((builder) => builder.finish() ?? []);
  return { tracks, noise: noise.finish(audibility.loudest / 2) };
};
