import { describe, expect, it } from 'vitest';
import * as server from '../../server/index.js';
import * as library from '../../src/index.js';
import { makeRig } from './rig.js';

describe('a program written for 0.1.0', () => {
  it('finds every export', () => {
    const released = `Engine METHODS OmbakError PARAMETERS Renderer Sifter TRACK_PARAMETERS analyze chooseSound
      compareAudio decodeAudio decodeSdif decodeSound durationSeconds eesaPartTones eesaSpectra emd encodeCsv encodeSdif
      encodeSound encodeWav fttPartTones fttSpectra hilbertLine hilbertVibrationDecomposition maskedEmd morletFilter
      namedTuning orthogonalityIndex parseKeyboardMap parseScale plotHilbertSpectrum plotModes plotSpectrum postProcess
      readAudio readScalaTuning renderSound scalaTuning siftBlockwise tracksAudio tuneSemitones wallingerEmd`;
    expect(Object.keys(library)).toEqual(expect.arrayContaining(released.split(/\s+/)));
    expect(Object.keys(server)).toEqual(expect.arrayContaining(['NAMESPACE', 'renderScore', 'serve']));
  });

  it("reaches the server's state through dispatcher.stage", async () => {
    const rig = await makeRig();
    const { stage } = rig.dispatcher;
    rig.send('/subscribe');
    const pitch = { holder: stage.holder({ N: '1' }), parameter: library.PARAMETERS[0] };
    stage.controls.set(pitch, 12, {});
    stage.announcer.flush();
    expect([stage.controls.get(pitch), stage.audience.size]).toEqual([12, 1]);
    expect(rig.heard).toContainEqual(['/part/1/pitch', 12]);
    rig.send('/part/1/strike');
    expect(rig.pitchHz()).toBeCloseTo(880, 0);
  });
});
