import { readFileSync } from 'node:fs';
import { join, parse } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { readAudio } from '../../src/audio-file/read.js';
import { packagePath } from '../../src/io/package-path.js';
import { RATE, makeRig } from '../control/rig.js';
import { ombak, scratchFolder } from '../support/cli.js';
import { cents, decibels, peak, rms, strongestHz } from '../support/measure.js';
import { lacks, sharedPath } from '../support/needs.js';
import { playerOf } from './sets.js';

const LIBRARY = sharedPath('library');
/** The library's own code: instrument, then tuning. */
const INSTRUMENTS = {
  GAMBANG: ['GPL', 'GSL'],
  GENDER: ['GBPL', 'GBSL', 'GPPL', 'GPSL', 'GSPL', 'GSSL'],
  GONG: ['GA', 'GKPL', 'GKSL', 'GS'],
  SARON: ['SBPL', 'SBSL', 'SDPL', 'SDSL', 'SPPL', 'SPSL'],
};

async function rigOn(folders, options = {}) {
  const rig = await makeRig({ load: false, voices: 256, ...options });
  for (const folder of folders) await rig.bank.load(join(LIBRARY, folder));
  return { ...rig, ...playerOf(rig) };
}

describe.skipIf(lacks('shared'))('the Casa da Música library', () => {
  let kits;
  /** Model-labelled from the spectra and the order of each scale. */
  let labelledHz;
  beforeAll(async () => {
    const { stdout } = await ombak(['kits', LIBRARY, '--json'], { timeout: 280_000 });
    kits = Object.fromEntries(JSON.parse(stdout).map((kit) => [kit.name, kit]));
    const rows = readFileSync(join(LIBRARY, 'pitches.tsv'), 'utf8').trim().split('\n').slice(1);
    labelledHz = new Map(
      rows.map((row) => row.split('\t')).map(([file, hz]) => [parse(file).name, Number(hz)]),
    );
  });

  it('is eighteen instruments, each with its own files and both takes of a gong on one key', () => {
    expect(Object.keys(kits)).toEqual(['library', ...Object.entries(INSTRUMENTS).flat(2)]);
    for (const name of Object.values(INSTRUMENTS).flat()) {
      for (const { sounds } of kits[name].keys) {
        const key = sounds[0].replace(/[fp]$/, '');
        expect(key).toMatch(new RegExp(`^${name}(\\d|$)`));
        expect(sounds).toEqual(/^G[AK]/.test(name) ? [`${key}f`, `${key}p`] : [sounds[0]]);
      }
    }
  });

  it('has every labelled pitch to within 50 cents', () => {
    const keys = kits.library.keys.flatMap(({ pitch, sounds }) => sounds.map((sound) => [sound, pitch]));
    const labelled = keys.filter(([sound]) => labelledHz.has(sound));
    expect(labelled).toHaveLength(labelledHz.size);
    expect(labelled.filter(([sound, pitch]) => Math.abs(cents(pitch, labelledHz.get(sound))) > 50)).toEqual(
      [],
    );
  });

  it.each(Object.entries(INSTRUMENTS))(
    'plays each kit of %s up its scale, in tune and evenly',
    async (folder, names) => {
      const { hearFor } = await rigOn([folder]);
      for (const name of names) {
        for (const velocity of folder === 'GONG' ? [0.3, 0.8] : [0.8]) {
          const heard = kits[name].keys.map((_, at) =>
            hearFor(0.4, '/play', name, 'index', at + 1, velocity),
          );
          const pitches = heard
            .filter(({ sounds }) => labelledHz.has(sounds[0]))
            .map(({ left, right, sounds: [sound] }) => {
              const wanted = labelledHz.get(sound);
              const hz = strongestHz(
                rms(left) > rms(right) ? left : right,
                RATE,
                wanted / 1.15,
                wanted * 1.15,
              );
              expect(Math.abs(cents(hz, wanted)), sound).toBeLessThan(50);
              return hz;
            });
          pitches.slice(1).forEach((hz, at) => expect(cents(hz, pitches[at]), name).toBeGreaterThan(70));
          const levels = heard.map(({ db }) => db);
          expect(Math.max(...levels) - Math.min(...levels), name).toBeLessThan(3);
        }
      }
    },
  );

  // Each kit with the sixteenths between its notes. Nothing is damped, and all eight strike together on the gong.
  it.each([
    ['an ensemble', 0.5, { SDSL: 4, SBSL: 4, SPSL: 2, GBSL: 1, GPSL: 1, GSL: 1, GKSL: 8, GA: 32 }],
    ['hard mallets in unison', 3, { SDSL: 1, SBSL: 1, SPSL: 1, SDPL: 1, SBPL: 1, SPPL: 1, GPSL: 1, GSL: 1 }],
  ])(
    'leaves room for eight parts at velocity 0.8: %s is limited by under %d dB',
    async (_, mostDb, rhythm) => {
      const { send, listen, engine } = await rigOn(Object.keys(INSTRUMENTS), { limiter: true });
      const parts = Object.entries(rhythm);
      parts.forEach(([name], at) => send(`/part/${at + 1}/sound`, name));
      const reductions = Array.from({ length: 128 }, (_, step) => {
        parts.forEach(([name, every], at) => {
          if (step % every === 0)
            send(`/part/${at + 1}/index`, 1 + ((3 * (step / every) + at) % kits[name].keys.length), 0.8);
        });
        listen(0.15);
        return engine.takeReductionDb();
      });
      expect(Math.max(...reductions)).toBeLessThan(mostDb);
    },
  );

  it('keeps 32 fast strikes of a gender bar within 6 dB of one', async () => {
    const { send, listen } = await rigOn(['GENDER']);
    const peaks = Array.from({ length: 32 }, () => (send('/play', 'GBSL2'), peak(listen(0.12))));
    expect(decibels(Math.max(...peaks) / peaks[0])).toBeLessThan(3);
  });

  it("renders the README's lancaran, with each instrument on its beat", async () => {
    const wav = join(scratchFolder(), 'lancaran.wav');
    const score = packagePath('examples', 'lancaran.txt');
    const { code, stderr } = await ombak(['render', '--score', score, LIBRARY, '-o', wav]);
    expect([code, stderr]).toEqual([0, expect.not.stringContaining('limiter')]);
    const [left] = (await readAudio(wav)).channels;
    const heardAt = (seconds, lowHz, highHz) =>
      strongestHz(left.subarray(seconds * RATE, (seconds + 0.28) * RATE), RATE, lowHz, highHz);
    const melody = Array.from({ length: 8 }, (_, note) => heardAt(0.6 * (note + 1), 280, 560));
    const wanted = ['3', '5', '6', '5', '6', '5', '1h', '6'].map((degree) => labelledHz.get(`SDSL${degree}`));
    melody.forEach((hz, at) => expect(Math.abs(cents(hz, wanted[at]))).toBeLessThan(20));
    expect(Math.abs(cents(heardAt(0.3, 140, 250), labelledHz.get('GBSL3')))).toBeLessThan(20);
    expect(Math.abs(cents(heardAt(4.2, 110, 140), labelledHz.get('GKSL1f')))).toBeLessThan(20);
    expect(Math.abs(cents(heardAt(0, 40, 500), 99.4))).toBeLessThan(50);
  });
});
