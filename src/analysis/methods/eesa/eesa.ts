import type { Audio } from '../../../dsp/audio.js';
import type { TrackFinder } from '../method.js';
import { linkPartTones } from '../part-tones/link.js';
import {
  SpectrumBlock,
  filterBarks,
  findMaxima,
  partTone,
  vertex,
  type AuditorySpectrum,
  type PartTone,
} from '../part-tones/part-tones.js';
import { SPACING_BARK, correctionFor } from './excitation-pattern.js';
import { EesaBank } from './filter-bank.js';

// Unkrig and Baumann's excitation-equivalent spectral analysis: a tone's spectrum has the shape of its masking
// threshold, so what it masks makes no maximum.

export const findEesaTracks: TrackFinder = (input, { onProgress }) =>
  linkPartTones(input, eesaSpectra(input.audio, input.onsetSeconds), eesaPartTones, onProgress);

/** The smoothed excitation pattern, every one to two milliseconds from `startSeconds`. */
export function* eesaSpectra(
  { sampleRate, channels }: Audio,
  startSeconds: number = 0,
): Generator<AuditorySpectrum> {
  const barks = filterBarks(SPACING_BARK, sampleRate);
  const bank = new EesaBank(barks, sampleRate);
  const block = new SpectrumBlock(barks, channels.length, bank.spectraPerBlock);
  const startFrame = Math.round(startSeconds * sampleRate);
  for (let step = 0, frame = startFrame; frame < channels[0].length; step++, frame += bank.stepFrames) {
    const index = step % bank.spectraPerBlock;
    if (index === 0)
      channels.forEach((samples, channel) => bank.run(samples, frame, block.channels[channel]));
    yield block.spectrum(index, frame / sampleRate);
  }
}

/** Their contouring: a parabola through the levels at each maximum, then the corrections z_korr and L_korr. */
export function eesaPartTones(spectrum: AuditorySpectrum): PartTone[] {
  const levelDb = (filter: number): number => 10 * Math.log10(spectrum.power[filter] + 1e-60);
  return findMaxima(spectrum.power, 0).map((filter) => {
    const parabola = vertex(levelDb(filter - 1), levelDb(filter), levelDb(filter + 1));
    const correction = correctionFor(parabola.offset);
    return partTone(spectrum, filter, correction.offset, 10 ** ((parabola.value + correction.levelDb) / 20));
  });
}
