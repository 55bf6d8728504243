import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { chooseSound, tuneSemitones } from '../../src/kit/choose-sound.js';
import { TUNINGS, namedTuning } from '../../src/kit/tuning/named.js';
import { patternTuning } from '../../src/kit/tuning/tuning.js';
import { cents } from '../support/measure.js';

const bar = (name, pitchHz, levelDb = -12, instrument = 'saron') => ({ name, pitchHz, levelDb, instrument });
/** The pelog saron demung of Casa da Música. */
const SARON = [287.5, 310.7, 341.5, 400.9, 427.8, 459.1, 499.4].map((hz, at) => bar(`${at + 1}`, hz));
const heardHz = (kit, { name, semitones }) =>
  kit.find((sound) => sound.name === name).pitchHz * 2 ** (semitones / 12);

describe('a kit in its own tuning', () => {
  it('has every bar on the keyboard as it was recorded, and goes on in octaves', () => {
    for (const octaves of [-2, 0, 1]) {
      const played = [62, 63, 65, 67, 69, 70, 71].map((key) =>
        chooseSound(SARON, 'measured', { note: key + 12 * octaves }),
      );
      SARON.forEach(({ pitchHz }, at) =>
        expect(heardHz(SARON, played[at])).toBeCloseTo(pitchHz * 2 ** octaves, 6),
      );
    }
    expect(chooseSound(SARON, 'measured', { note: 64 })).toEqual({ name: '3', semitones: 0 });
  });

  it('keeps the stretched octave of a bar that it has, rather than doubling the lower one', () => {
    const kit = [...SARON, bar('high 1', 581)];
    expect(chooseSound(kit, 'measured', { note: 74 })).toEqual({ name: 'high 1', semitones: 0 });
  });

  it('plays a single sound in semitones from its own pitch', () => {
    const steps = [56, 58, 59, 70].map(
      (note) => chooseSound([bar('kempul', 227.9)], 'measured', { note }).semitones,
    );
    expect(steps).toEqual([-2, 0, 1, 12].map((step) => expect.closeTo(step, 9)));
  });

  it('bends by the fraction of a note', () => {
    expect(chooseSound(SARON, 'measured', { note: 62.25 })).toEqual({ name: '1', semitones: 0.25 });
  });

  it('counts pads from 1 and has none past the last bar', () => {
    const names = [0, 1, 7, 8, 1.5].map((index) => chooseSound(SARON, 'measured', { index })?.name);
    expect(names).toEqual([undefined, '1', '7', undefined, undefined]);
  });
});

describe('a kit in another tuning', () => {
  it('plays A 440 from the nearest bar', () => {
    const choice = chooseSound(SARON, namedTuning('12tet'), { note: 69 });
    expect(choice.name).toBe('5');
    expect(heardHz(SARON, choice)).toBeCloseTo(440, 9);
  });

  it('keeps each pad on its bar, moved to the nearest pitch of the tuning', () => {
    const choice = chooseSound(SARON, namedTuning('12tet'), { index: 2 });
    expect(choice.name).toBe('2');
    expect(heardHz(SARON, choice)).toBeCloseTo(311.127, 3);
  });

  it('retunes a ringing bar without changing the bar, and back again', () => {
    expect(100 * tuneSemitones(SARON, namedTuning('12tet'), { note: 69 }, 427.8)).toBeCloseTo(
      cents(440, 427.8),
      9,
    );
    expect(tuneSemitones(SARON, 'measured', { note: 69 }, 427.8)).toBe(0);
  });

  it('is silent on a key that the tuning leaves out', () => {
    const everyOther = patternTuning({ rootNote: 60, keyCents: [0, undefined], periodCents: 200 }, 260);
    expect(chooseSound(SARON, everyOther, { note: 61 })).toBeUndefined();
  });

  it('gives exactly the frequency asked for, from the nearest bar, in any tuning', () => {
    fc.assert(
      fc.property(
        fc.double({ min: 30, max: 4000, noNaN: true }),
        fc.constantFrom(...TUNINGS.values()),
        (hz, tuning) => {
          const choice = chooseSound(SARON, tuning, { hz });
          expect(cents(heardHz(SARON, choice), hz)).toBeCloseTo(0, 6);
          expect(100 * Math.abs(choice.semitones)).toBeCloseTo(
            Math.min(...SARON.map(({ pitchHz }) => Math.abs(cents(hz, pitchHz)))),
            6,
          );
        },
      ),
    );
  });
});

describe('a kit with several takes and instruments', () => {
  const kit = [
    bar('bonang', 284.1, -30, 'bonang'),
    bar('loud', 287.5, -6),
    bar('soft', 288.2, -20),
    ...SARON.slice(1),
  ];

  it('chooses the take by velocity, each at its own pitch, and never changes instrument for it', () => {
    expect(chooseSound(kit, 'measured', { note: 62 }, 0.05)).toEqual({ name: 'soft', semitones: 0 });
    expect(chooseSound(kit, 'measured', { note: 62 }, 1)).toEqual({ name: 'loud', semitones: 0 });
  });

  it('reaches each of them by its pad', () => {
    expect([1, 2, 3].map((index) => chooseSound(kit, 'measured', { index }, 1).name)).toEqual([
      'bonang',
      'loud',
      'soft',
    ]);
  });

  it('never transposes a sound without pitch, and never answers with NaN', () => {
    const kits = fc.constantFrom([], [bar('noise', 0)], [bar('noise', 0), ...kit]);
    const key = fc.tuple(fc.constantFrom('index', 'note', 'hz'), fc.oneof(fc.double(), fc.nat(127)));
    fc.assert(
      fc.property(
        kits,
        fc.constantFrom(...TUNINGS.values()),
        key,
        fc.double(),
        (sounds, tuning, [kind, value], velocity) => {
          const choice = chooseSound(sounds, tuning, { [kind]: value } as never, velocity);
          if (choice)
            expect(choice.name === 'noise' ? choice.semitones === 0 : Number.isFinite(choice.semitones)).toBe(
              true,
            );
        },
      ),
      { numRuns: 2000 },
    );
  });
});
