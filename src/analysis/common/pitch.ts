import { findTonalComponents, type TonalComponent } from '../../dsp/terhardt.js';
import { choosePitchHz } from '../../sound/pitch.js';
import type { PreparedRecording } from './prepare.js';
import { levelsDb, powerSpectrum } from './spectrum.js';

/** The ear takes a strike's pitch from its start; what rings on later, such as a hum, does not count. */
const HEARD_SECONDS = 0.5;
/**
 * A gong starts sharp and settles, so its pitch is read again over SETTLED_SECONDS, within GLIDE_SHARE of the first
 * reading.
 */
const [SETTLED_SECONDS, GLIDE_SHARE] = [5.5, 0.015];
/** A strike that the next one cuts short is listened to for this long even so. */
const LEAST_SECONDS = 0.2;

/** A bare click has no peak in its spectrum, but a kit needs a pitch to play it at: middle C. */
const PITCHLESS_HZ = 261.63;

/** The pitch of a recording's first strike. */
export function findPitchHz({ audio, strikeFrames }: PreparedRecording): number {
  const [start, end = Infinity] = strikeFrames;
  const strikeSeconds = Math.max(LEAST_SECONDS, (end - start) / audio.sampleRate);
  const peaksIn = (seconds: number, lowHz: number, highHz: number): TonalComponent[] => {
    const spectrum = powerSpectrum(audio, [start], Math.min(seconds, strikeSeconds));
    return findTonalComponents(levelsDb(spectrum, highHz), spectrum.binHz, -Infinity).filter(
      ({ frequencyHz }) => frequencyHz > lowHz && frequencyHz < highHz,
    );
  };
  const heardHz = choosePitchHz(peaksIn(HEARD_SECONDS, 0, audio.sampleRate / 2)) || PITCHLESS_HZ;
  return (
    choosePitchHz(peaksIn(SETTLED_SECONDS, heardHz * (1 - GLIDE_SHARE), heardHz * (1 + GLIDE_SHARE))) ||
    heardHz
  );
}
