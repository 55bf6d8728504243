import { peakOfAll } from '../../../dsp/peak.js';
import type { TrackCurves } from '../../../sound/sound.js';
import { TrackPacker } from '../../../sound/track-packer.js';
import type { PreparedRecording } from '../../common/prepare.js';
import { Contour } from './contour.js';
import type { AuditorySpectrum, PartTone } from './part-tones.js';

/** A part-tone continues a partial that was last this near. */
const LINK_BARK = 0.15;

/** A maximum may vanish for this long and stay one partial. Longer, and two partials would share a wavering one. */
const BRIDGE_SECONDS = 0.0035;

/** Part-tones this far below the recording's peak are room noise. */
const FLOOR_DB = -80;

/** Below this, a tone's leakage and that of its negative frequency add up to false maxima. */
const LOWEST_HZ = 20;

/**
 * Noise makes maxima too, but brief ones. Stretched, they would be heard as short tones, so they are left to the
 * noise part.
 */
const SHORTEST_SECONDS = 0.015;

/** When all tracks are in use, a partial may join one that is this far off: within a critical band. */
const TRACK_REACH_BARK = 0.5;

/** Links the part-tones of successive spectra into partials with continuous phase, and packs those into tracks. */
export function linkPartTones(
  { audio, onsetSeconds }: PreparedRecording,
  spectra: Iterable<AuditorySpectrum>,
  partTonesOf: (spectrum: AuditorySpectrum) => PartTone[],
  onProgress?: (fraction: number) => void,
): TrackCurves[] {
  const endSeconds = audio.channels[0].length / audio.sampleRate;
  const peak = peakOfAll(audio.channels);
  const floor = peak * 10 ** (FLOOR_DB / 20);
  const shortestSeconds = Math.min(SHORTEST_SECONDS, (endSeconds - onsetSeconds) / 4);
  const counts = ({ amplitude, frequencyHz, seconds }: PartTone): boolean =>
    amplitude > floor && frequencyHz > LOWEST_HZ && seconds >= onsetSeconds && seconds < endSeconds;
  const packer = new TrackPacker(TRACK_REACH_BARK);
  const close = (contour: Contour): void => {
    if (contour.lastSeen - contour.firstSeen >= shortestSeconds) packer.add(contour.curves(onsetSeconds));
  };

  let open: Contour[] = [];
  let count = 0;
  for (const spectrum of spectra) {
    const tones = partTonesOf(spectrum).filter(counts);
    for (const tone of tones.sort((a, b) => b.amplitude - a.amplitude)) {
      let contour = nearestUnclaimed(open, tone, spectrum.seconds);
      if (!contour) open.push((contour = new Contour(spectrum, tone, peak)));
      contour.add(spectrum, tone);
    }
    const alive = (contour: Contour): boolean => spectrum.seconds - contour.lastSeen < BRIDGE_SECONDS;
    for (const contour of open) if (!alive(contour)) close(contour);
    open = open.filter(alive);
    if (count++ % 100 === 0) onProgress?.(Math.min(1, spectrum.seconds / endSeconds));
  }
  open.forEach(close);
  return packer.pack();
}

function nearestUnclaimed(open: Contour[], tone: PartTone, seconds: number): Contour | undefined {
  let nearest: Contour | undefined;
  let nearestBark = LINK_BARK;
  for (const contour of open) {
    const distanceBark = Math.abs(contour.bark - tone.bark);
    if (distanceBark < nearestBark && contour.lastSeen < seconds)
      [nearest, nearestBark] = [contour, distanceBark];
  }
  return nearest;
}
