import { chooseCutoffsHz } from '../../../emd/cutoffs.js';
import { Sifter } from '../../../emd/sift.js';
import { bandSifter, checkWallingerOptions } from '../../../emd/wallinger.js';
import { Residue } from '../sifting/residue.js';
import { Strike } from '../sifting/sift-input.js';
import type { TrackFinder } from '../method.js';

/** Wallinger's chain as published: one track for each band, and one for what lies below the last. */
export const findWallingerTracks: TrackFinder = (input, { wallinger = {}, onProgress }) => {
  checkWallingerOptions(wallinger);
  const strike = new Strike(input, "Wallinger's chain");
  const cutoffsHz = chooseCutoffsHz(strike.channels, strike.sampleRate, wallinger);
  const residue = new Residue(strike);
  const sifter = new Sifter();
  const tracks = cutoffsHz.flatMap((hz, index) => {
    const mode = residue.take(bandSifter(sifter, hz / residue.sampleRate, wallinger), wallinger.blockLength);
    residue.narrowTo(hz);
    onProgress?.((index + 1) / cutoffsHz.length);
    return strike.trackOf(mode);
  });
  const rest = residue.take(() => undefined);
  return [...tracks, ...strike.trackOf(rest)];
};
