import { chooseCutoffsHz } from '../../../emd/cutoffs.js';
import { Sifter } from '../../../emd/sift.js';
import { bandSifter, checkWallingerOptions } from '../../../emd/wallinger.js';
import type { TrackFinder } from '../method.js';
import { Residue } from '../sifting/residue.js';
import { SiftInput } from '../sifting/sift-input.js';

/** Wallinger's chain as published: one track for each band, and one for what lies below the last. */
export const findWallingerTracks: TrackFinder = (input, { wallinger = {}, onProgress }) => {
  checkWallingerOptions(wallinger);
  const siftInput = new SiftInput(input, "Wallinger's chain");
  const cutoffsHz = chooseCutoffsHz(siftInput.channels, siftInput.sampleRate, wallinger);
  const residue = new Residue(siftInput);
  const sifter = new Sifter();
  const tracks = cutoffsHz.flatMap((hz, index) => {
    const mode = residue.extractMode(
      bandSifter(sifter, hz / residue.sampleRate, wallinger),
      wallinger.blockLength,
    );
    residue.decimateTo(hz);
    onProgress?.((index + 1) / cutoffsHz.length);
    return siftInput.trackOf(mode);
  });
  const rest = residue.extractMode(() => undefined);
  return [...tracks, ...siftInput.trackOf(rest)];
};
