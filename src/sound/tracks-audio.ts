import type { Audio } from '../dsp/audio.js';
import type { Sound, TrackCurves } from './sound.js';
import { addTrack } from './synthesize.js';

/** The sum of some of a sound's tracks, all unless told, at the source's rate and length and aligned with it. */
export function tracksAudio(sound: Sound, tracks: TrackCurves[] = sound.tracks): Audio {
  const { sampleRate, channelCount, frameCount } = sound;
  const channels = Array.from({ length: channelCount }, (_, channel) => {
    const samples = new Float32Array(frameCount);
    for (const track of tracks) addTrack(track, channel, sampleRate, samples);
    return samples;
  });
  return { sampleRate, channels };
}
