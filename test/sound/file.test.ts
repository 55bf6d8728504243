import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { analyze } from '../../src/analysis/analyze.js';
import { renderSound } from '../../src/engine/render-sound.js';
import { OmbakError } from '../../src/errors.js';
import { packagePath } from '../../src/io/package-path.js';
import { ByteWriter } from '../../src/sound/file/bytes.js';
import { decodeSound, encodeSound, isSoundFile } from '../../src/sound/file/file.js';
import { mix, playTracks, strike, whiteNoise } from '../analysis/strikes.js';
import { decibels, peak, snrDb } from '../support/measure.js';

const FIXTURE = readFileSync(packagePath('test/fixtures/version-1.ombak'));
const BODY_AT = 20;

/** A file about any body, with zlib's checksum. */
function sealed(body) {
  const header = Buffer.from(FIXTURE.subarray(0, BODY_AT));
  header.writeUInt32LE(body.length, 12);
  gzipSync(body).subarray(-8, -4).copy(header, 16);
  return Buffer.concat([header, body]);
}

describe('a sound file', () => {
  it('of version 1 still opens, with its steady track, its gliding track and its noise', () => {
    const sound = decodeSound(FIXTURE);
    expect(sound).toMatchObject({
      method: 'perceptual',
      sampleRate: 48000,
      channelCount: 2,
      frameCount: 48000,
    });
    expect(sound).toMatchObject({ onsetSeconds: 0.125, pitchHz: 440 });
    expect(sound.tracks).toMatchObject([
      {
        timesSeconds: Float64Array.of(0.125, 0.5, 1),
        carrierHz: Float32Array.of(440),
        envelopes: [Float32Array.of(0.5, 0, 0.25, 0.125, 0, 0), Float32Array.of(0, -0.25, 0.125, 0, 0, 0)],
        inPhaseSeconds: 0.03125,
        frequencyHz: 440,
        levelDb: expect.closeTo(decibels(0.5)),
      },
      { timesSeconds: Float64Array.of(0.25, 0.75), carrierHz: Float32Array.of(1200, 1100) },
    ]);
    expect(sound.noise.edgesHz).toEqual(Float32Array.of(100, 1000, 8000));
    expect(sound.noise.timesSeconds).toEqual(Float64Array.of(0.125, 0.25));
    expect([...sound.noise.levels[1]]).toEqual([0.001, 0.01, 0, 0].map((level) => expect.closeTo(level, 7)));
    expect(Buffer.from(encodeSound(sound)).equals(FIXTURE)).toBe(true);
  });

  it('gives back what was analysed, in a fraction of the size', () => {
    const channels = [1, 2].map((seed) =>
      mix(strike(undefined, { phase: seed, at: 0.05 }), whiteNoise(9e4, 1e-4, seed)),
    );
    const sound = analyze({ sampleRate: 44100, channels });
    const bytes = encodeSound(sound);
    const opened = decodeSound(bytes);
    for (const side of [0, 1])
      expect(snrDb(playTracks(sound, side), playTracks(opened, side))).toBeGreaterThan(80);
    expect(snrDb(sound.noise.levels[0], opened.noise.levels[0])).toBeGreaterThan(30);
    expect(bytes.length).toBeLessThan(0.1 * 4 * sound.frameCount);
    expect(sealed(bytes.subarray(BODY_AT)).equals(bytes)).toBe(true);
  });
});

describe('a bad sound file', () => {
  it('is told from other files', () => {
    for (const bytes of [Buffer.alloc(0), Buffer.from('RIFF....WAVEfmt ')]) {
      expect(isSoundFile(bytes)).toBe(false);
      expect(() => decodeSound(bytes)).toThrow(/not an Ombak sound/);
    }
  });

  it('is refused when cut off or changed anywhere', () => {
    for (let at = 8; at < FIXTURE.length; at++) {
      expect(() => decodeSound(FIXTURE.subarray(0, at))).toThrow(/cut off/);
      expect(() => decodeSound(FIXTURE.map((byte, i) => (i === at ? byte ^ 4 : byte)))).toThrow(OmbakError);
    }
  });

  it('from a later Ombak says so', () => {
    expect(() => decodeSound(Buffer.from(FIXTURE).fill(2, 8, 9))).toThrow(/version 2/);
  });

  it('that claims more knots than it holds is refused before memory is taken', () => {
    const writer = new ByteWriter();
    writer.byte(0);
    writer.float64(48000);
    for (const value of [1, 48000]) writer.unsigned(value);
    writer.float64(0);
    writer.float32(440);
    writer.unsigned(1);
    for (const value of [440, -6, 20, 0]) writer.float32(value);
    writer.unsigned(2 ** 40);
    expect(() => decodeSound(sealed(writer.bytes()))).toThrow(/claims more data/);
  });

  it('with a right checksum on a scrambled body is refused, or plays finite samples', () => {
    const body = FIXTURE.subarray(BODY_AT);
    const edits = fc.array(fc.tuple(fc.nat(body.length - 1), fc.nat(255)), { minLength: 1, maxLength: 4 });
    let played = 0;
    fc.assert(
      fc.property(edits, (changes) => {
        const scrambled = Buffer.from(body);
        for (const [at, byte] of changes) scrambled[at] = byte;
        try {
          const sound = decodeSound(sealed(scrambled));
          for (const { timesSeconds } of sound.tracks)
            expect(timesSeconds.every((time, knot) => knot === 0 || time > timesSeconds[knot - 1])).toBe(
              true,
            );
          if (played++ < 100)
            expect(peak(renderSound(sound, { seconds: 0.3 }).channels[0])).toBeLessThan(Infinity);
        } catch (error) {
          if (!(error instanceof OmbakError)) throw error;
        }
      }),
      { numRuns: 2000 },
    );
    expect(played).toBeGreaterThan(100);
  });
});
