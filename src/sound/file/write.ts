import { peakOfAll } from '../../dsp/peak.js';
import type { Noise, Sound, Track } from '../sound.js';
import type { ByteWriter } from './bytes.js';
import { NOISE_STEP_DB, TICKS_PER_SAMPLE } from './units.js';

/** Envelopes are rounded 102 dB below the strongest track, and at least 60 dB below their own peak. */
const [SOUND_BITS, TRACK_BITS] = [17, 10];

export function writeBody(writer: ByteWriter, sound: Sound): void {
  const method = new TextEncoder().encode(sound.method).subarray(0, 255);
  writer.byte(method.length);
  for (const byte of method) writer.byte(byte);
  writer.float64(sound.sampleRate);
  writer.byte(sound.channelCount);
  writer.unsigned(sound.frameCount);
  writer.float64(sound.onsetSeconds);
  writer.float32(sound.pitchHz);

  const soundPeak = peakOfAll(sound.tracks.flatMap((track) => track.envelopes));
  writer.unsigned(sound.tracks.length);
  for (const track of sound.tracks) writeTrack(writer, track, sound.sampleRate, soundPeak);
  if (sound.noise) writeNoise(writer, sound.noise, sound.sampleRate);
  else writer.unsigned(0);
}

function writeTrack(writer: ByteWriter, track: Track, sampleRate: number, soundPeak: number): void {
  writer.float32(track.frequencyHz);
  writer.float32(track.levelDb);
  writer.float32(track.excessDb);
  writer.float32(track.inPhaseSeconds ?? 0);
  writeTimes(writer, track.timesSeconds, sampleRate);
  writer.byte(track.carrierHz.length === 1 ? 0 : 1);
  for (const hz of track.carrierHz) writer.float32(hz);

  const wanted = Math.min(soundPeak / 2 ** SOUND_BITS, peakOfAll(track.envelopes) / 2 ** TRACK_BITS);
  const step = 2 ** Math.max(-126, Math.floor(Math.log2(wanted)));
  writer.float32(step);
  for (const envelope of track.envelopes)
    for (let at = 0; at < envelope.length; at++)
      writer.signed(Math.round(envelope[at] / step) - (at < 2 ? 0 : Math.round(envelope[at - 2] / step)));
}

function writeNoise(writer: ByteWriter, noise: Noise, sampleRate: number): void {
  writer.unsigned(noise.edgesHz.length - 1);
  for (const hz of noise.edgesHz) writer.float32(hz);
  writeTimes(writer, noise.timesSeconds, sampleRate);
  const loudest = peakOfAll(noise.levels);
  writer.float32(loudest);
  for (const levels of noise.levels)
    for (const level of levels) {
      const stepsDown = level > 0 ? Math.round((20 * Math.log10(loudest / level)) / NOISE_STEP_DB) : 255;
      writer.byte(Math.max(0, 255 - stepsDown));
    }
}

function writeTimes(writer: ByteWriter, timesSeconds: Float64Array, sampleRate: number): void {
  writer.unsigned(timesSeconds.length);
  writer.float64(timesSeconds[0]);
  let ticks = 0;
  for (const seconds of timesSeconds.subarray(1)) {
    const gap = Math.max(1, Math.round((seconds - timesSeconds[0]) * sampleRate * TICKS_PER_SAMPLE) - ticks);
    writer.unsigned(gap);
    ticks += gap;
  }
}
