import { describe, expect, it } from 'vitest';
import { RATE, makeRig } from '../control/rig.js';
import { amplitudeAt, cents, rms, strongestHz } from '../support/measure.js';
import { lacks, sharedPath } from '../support/needs.js';
import { playerOf } from './sets.js';

// The SFZ regression suite of René Ceballos and Plogue. What is right is in each file's comments.
const V1 = (name) => sharedPath('sfz-files', 'sfz1 basic tests', 'Unsorted', `${name}.sfz`);
const V2 = (name) => sharedPath('sfz-files', 'sfz2 basic tests', '00 - syntax', `${name}.sfz`);

async function play(path) {
  const rig = await makeRig({ load: false });
  const result = await rig.bank.load(path);
  if (result.kits.length > 0) rig.send('/part/1/sound', result.kits[0]);
  const { hear } = playerOf(rig);
  return { ...rig, ...result, note: (note, velocity = 100) => hear('/part/1/note', note, velocity) };
}

const from440 = (semitones) => 440 * 2 ** (semitones / 12);

describe.skipIf(lacks('shared'))('the SFZ regression suite', () => {
  // For each note that is struck in turn, the pitches of its layers, the strongest first.
  it.each(
    [
      [V1('comments'), [[60, [440]]]],
      [
        V1('note names'),
        [
          [59, []],
          [61, [from440(1)]],
          [63, [from440(3)]],
          [64, []],
        ],
      ],
      [
        V1('pitch keycenter'),
        [
          [57, [440]],
          [69, [880]],
        ],
      ],
      [V1('pitch tune'), [[60, [440, 440]]]],
      [
        V1('multiple regions basic test'),
        [
          [60, [220, 110, 55]],
          [72, [110]],
        ],
      ],
      [
        V1('sequence'),
        [
          [60, [440]],
          [60, [from440(2)]],
          [72, [880]],
          [60, [from440(4)]],
          [60, [440]],
          [72, [from440(14)]],
        ],
      ],
      [V2('00 - syntax introduction'), [[48, [220]]]],
      [
        V2('01 - syntax note names'),
        [
          [60, [440]],
          [63, [from440(3)]],
          [64, []],
        ],
      ],
      [
        V2('01a - octave offset'),
        [
          [48, [440]],
          [51, [from440(3)]],
          [60, []],
        ],
      ],
      [
        V2('01b - control header'),
        [
          [60, [440]],
          [48, [440]],
          [54, []],
        ],
      ],
      [
        V2('02 - syntax keyb split'),
        [
          [60, [440]],
          [59, [from440(-25)]],
        ],
      ],
      [V2('03 - syntax two layers'), [[60, [440, 880]]]],
      [
        V2('04 - syntax group'),
        [
          [60, [440]],
          [73, [from440(13)]],
          [74, []],
        ],
      ],
      [V2('05 - syntax comments'), [[60, [440]]]],
      [
        V2('06 - syntax key opcode'),
        [
          [51, [440]],
          [52, []],
        ],
      ],
      [V2('21 - one region, no final CR'), [[60, [440]]]],
    ].map(([path, notes]) => ({ name: String(path).split('/').at(-1), path, notes })),
  )('$name', async ({ path, notes }) => {
    const rig = await play(path);
    expect(rig.failed).toEqual([]);
    for (const [note, pitches] of notes) {
      const { sounds, left } = rig.note(note);
      expect(sounds, `note ${note}`).toHaveLength(pitches.length);
      for (const hz of pitches) {
        expect(Math.abs(cents(strongestHz(left, RATE, hz / 1.06, hz * 1.06), hz))).toBeLessThan(5);
        expect(amplitudeAt(left, RATE, hz)).toBeGreaterThan(0.02);
      }
    }
  });

  it('pan', async () => {
    const { note } = await play(V1('pan'));
    const sides = [59, 60, 61]
      .map((key) => note(key))
      .map(({ left, right }) => rms(right) / (rms(left) + rms(right)));
    expect(sides).toEqual([0, 0.5, 1].map((share) => expect.closeTo(share, 2)));
  });

  it('sample end', async () => {
    const { send, listen } = await play(V1('sample end'));
    send('/part/1/note', 60);
    expect(listen(0.5).findLastIndex((x) => Math.abs(x) > 0.05) / RATE).toBeCloseTo(4401 / 44_100, 2);
  });

  it('exclusive regions bi', async () => {
    const { send, listen } = await play(V1('exclusive regions bi'));
    const heard = [48, 60, 48].map((note) => {
      send('/part/1/note', note);
      const samples = listen(0.4).subarray(0.1 * RATE);
      return [55, 440].filter((hz) => amplitudeAt(samples, RATE, hz) > 0.01);
    });
    expect(heard).toEqual([[55], [440], [55]]);
  });

  it('unknown opcodes, and a file with nothing in it', async () => {
    expect((await play(V2('09 - unknown opcode'))).warnings).toMatchObject([
      { message: 'ignored: engine_color, engine_tone' },
    ]);
    expect(await play(V2('20 - nothing'))).toMatchObject({
      kits: [],
      failed: [{ message: expect.stringContaining('no <region>') }],
    });
  });
});
