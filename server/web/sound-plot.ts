import { TrackSampler } from '../../src/sound/sample-track.js';
import { durationSeconds, type Sound } from '../../src/sound/sound.js';
import type { SoundPlot } from './protocol.js';

const COLUMNS = 300;
const SILENT_DB = -200;
/** Short enough to follow a beat, and long enough to pass over the swing of frequency at each of its dips. */
const FREQUENCY_SPAN_SECONDS = 0.01;

/** The picture of a sound. It yields after each track, so that a strike never waits for it. */
export async function soundPlotOf(sound: Sound): Promise<SoundPlot> {
  const seconds = durationSeconds(sound) - sound.onsetSeconds;
  const tracks: SoundPlot['tracks'] = [];
  for (const track of sound.tracks) {
    const sampler = new TrackSampler(track);
    const samples = Array.from({ length: COLUMNS }, (_, column) =>
      sampler.at(sound.onsetSeconds + (seconds * (column + 0.5)) / COLUMNS, FREQUENCY_SPAN_SECONDS),
    );
    tracks.push({
      hz: samples.map(({ frequencyHz }) => Math.round(10 * frequencyHz) / 10),
      db: samples.map(({ amplitude }) => Math.max(SILENT_DB, Math.round(20 * Math.log10(amplitude)))),
    });
    await new Promise(setImmediate);
  }
  const peakDb = Math.max(SILENT_DB, ...tracks.map(({ db }) => Math.max(...db)));
  return { pitchHz: sound.pitchHz, seconds, peakDb, tracks };
}
