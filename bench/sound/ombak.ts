import { analyze } from '../../src/analysis/analyze.js';
import type { AnalysisOptions } from '../../src/analysis/options.js';
import { renderSound, type RenderOptions } from '../../src/engine/render-sound.js';
import { decodeSound, encodeSound } from '../../src/sound/file/file.js';
import type { Clip } from './clip.js';
import type { OmbakPlayer, Player, System } from './system.js';

/** A source is analysed once, however many groups of figures open it. */
export function ombakSystem(options: AnalysisOptions = {}): System {
  const players = new WeakMap<Clip, Player>();
  return {
    name: 'Ombak',
    open(source) {
      if (!players.has(source)) {
        const ombak = analysed(source, options);
        players.set(source, { ombak, render: (values, seconds) => ombak.render({ values, seconds }) });
      }
      return players.get(source)!;
    },
  };
}

function analysed({ sampleRate, samples }: Clip, options: AnalysisOptions): OmbakPlayer {
  // The file rounds the knots, and the command line plays only what has been through it.
  const file = encodeSound(analyze({ sampleRate, channels: [samples] }, options));
  const sound = decodeSound(file);
  return {
    fileBytes: file.length,
    pitchHz: sound.pitchHz,
    render: (how: RenderOptions) => ({ sampleRate, samples: renderSound(sound, how).channels[0] }),
  };
}
