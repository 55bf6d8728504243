import { realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, it } from 'vitest';
import { SoundBank } from '../../server/bank/bank.js';
import { MAX_FOLDER_ENTRIES } from '../../server/bank/walk.js';
import { OmbakError } from '../../src/errors.js';
import { encodeSound } from '../../src/sound/file/file.js';
import { encodeSdif } from '../../src/sound/sdif/sdif.js';
import { folderWith, strike, strikeWav } from './support.js';

const [LOW, MIDDLE, HIGH] = [200, 300, 400].map((hz) => strikeWav(hz));
const APPLE_DOUBLE = Buffer.from('00051607000200004d6163204f532058', 'hex');

let bank;
beforeEach(() => void (bank = new SoundBank({ workers: 1 })));
afterEach(() => bank.close());

const pitchOf = (name) => Math.round(bank.get(name).pitchHz);

function listen() {
  const heard = [];
  for (const event of ['added', 'removed']) {
    bank.on(event, (name, sound) => heard.push(`${event} ${name} ${Math.round(sound.pitchHz)}`));
  }
  return heard;
}

describe('loading a folder', () => {
  it('makes it and each folder in it a kit, lowest pitch first, and reports progress to the end', async () => {
    const fractions = [];
    bank.on('progress', (name, fraction) => name === 's2' && fractions.push(fraction));
    const result = await bank.load(
      folderWith({ 'saron/s2.wav': HIGH, 'saron/s10.wav': MIDDLE, 'gong/g.wav': LOW }),
    );
    expect(result).toEqual({
      loaded: ['g', 's2', 's10'],
      kits: ['gamelan', 'gong', 'saron'],
      failed: [],
      warnings: [],
    });
    expect([bank.kit('gamelan'), bank.kit('saron')]).toEqual([
      ['g', 's10', 's2'],
      ['s10', 's2'],
    ]);
    expect([fractions[0], fractions.at(-1)]).toEqual([0, 1]);
  });

  it('takes capitals, spaces, accents and missing endings, and passes over litter', async () => {
    const { failed } = await bank.load(
      folderWith({
        'Gong Ageng.WAV': LOW,
        ['gendèr.wav'.normalize('NFD')]: MIDDLE,
        kenong: HIGH,
        '._Gong Ageng.WAV': APPLE_DOUBLE,
        '__MACOSX/kempul.wav': APPLE_DOUBLE,
        '.DS_Store': 'Bud1',
        'Gong Ageng.WAV.asd': 'peaks',
        LICENSE: 'Artistic',
      }),
    );
    expect([bank.names(), failed]).toEqual([['gendèr', 'Gong Ageng', 'kenong'], []]);
    expect(pitchOf('gendèr'.normalize('NFD'))).toBe(300);
  });

  it('reports each bad file with its cause and loads the rest', async () => {
    const silence = strikeWav(300, { gain: 0 });
    const folder = folderWith({
      'a.wav': '',
      'b.wav': 'text',
      'c.wav': silence,
      'd.wav': LOW,
      'e.wav': HIGH.subarray(0, 9000),
    });
    const { loaded, failed, warnings } = await bank.load(folder);
    const problem = (name, pattern) => ({
      path: join(folder, name),
      message: expect.stringMatching(pattern),
    });
    expect(loaded).toEqual(['d', 'e']);
    expect(failed).toEqual([
      problem('a.wav', /empty/),
      problem('b.wav', /not a WAV/),
      problem('c.wav', /silen/),
    ]);
    expect(warnings).toEqual([problem('e.wav', /cut off/)]);
  });

  it('keeps both of two sounds and kits with one name, and the same names when loaded again', async () => {
    const folder = folderWith({ 'pelog/saron/1.wav': MIDDLE, 'slendro/saron/1.wav': LOW });
    const first = await bank.load(folder);
    expect(first.kits).toEqual(['gamelan', 'pelog', 'saron', 'slendro', 'slendro/saron']);
    expect(first.warnings[0].message).toContain('this one is "saron/1"');
    expect(await bank.load(folder)).toEqual(first);
    expect(bank.names().map((name) => [name, pitchOf(name)])).toEqual([
      ['1', 300],
      ['saron/1', 200],
    ]);
  });

  it('gives the name to the WAV that was converted from an unreadable file beside it', async () => {
    expect(
      (await bank.load(folderWith({ 'gong.m4a': '\0\0\0\x18ftypM4A ', 'gong.wav': LOW }))).loaded,
    ).toEqual(['gong']);
  });

  it('follows links, but neither round in a circle nor out of the allowed folder', async () => {
    const folder = folderWith({ 'inside.wav': LOW });
    symlinkSync(folder, join(folder, 'again'), 'junction');
    symlinkSync(folderWith({ 'outside.wav': HIGH }), join(folder, 'away'), 'junction');
    const fenced = await bank.load(folder, { allows: (path) => path.startsWith(realpathSync(folder)) });
    expect(fenced.loaded).toEqual(['inside']);
    expect(fenced.failed).toEqual([
      { path: join(folder, 'away'), message: expect.stringContaining('outside') },
    ]);
    expect((await bank.load(folder)).loaded).toEqual(['outside', 'inside']);
  });

  it('says so when it is missing, has no sounds or is far too large', async () => {
    const huge = folderWith({});
    for (let file = 0; file <= MAX_FOLDER_ENTRIES; file++) writeFileSync(join(huge, `${file}.wav`), '');
    const results = await Promise.all(
      [join(huge, 'none'), folderWith({ LICENSE: 'MIT' }), huge].map((path) => bank.load(path)),
    );
    expect(results.flatMap(({ failed }) => failed.map(({ message }) => message))).toEqual(
      ['no such file', 'no recordings', 'more than 10000 files'].map((text) => expect.stringContaining(text)),
    );
  });

  it('takes .ombak and SDIF files as they are', async () => {
    await bank.addBytes('bar', MIDDLE);
    await bank.load(
      folderWith({ 'a.ombak': encodeSound(bank.get('bar')), 'b.sdif': encodeSdif(bank.get('bar')) }),
    );
    expect([pitchOf('a'), pitchOf('b')]).toEqual([300, 300]);
  });
});

describe('sounds in memory', () => {
  it('are replaced by name, and the kit follows', async () => {
    await bank.addBytes('a', LOW, { kit: 'uploads' });
    await bank.addBytes('b', MIDDLE, { kit: 'uploads' });
    const heard = listen();
    await bank.load(join(folderWith({ 'c.wav': HIGH }), 'c.wav'), { name: 'a' });
    expect(heard).toEqual(['removed a 200', 'added a 400']);
    expect(bank.kit('uploads')).toEqual(['b', 'a']);
  });

  it('end up as the later of two requests, though the earlier takes longer', async () => {
    await bank.addBytes('cached', HIGH);
    await Promise.all([bank.addAudio('gong', strike(123)), bank.addBytes('gong', HIGH)]);
    expect(pitchOf('gong')).toBe(400);
  });

  it('stay when their replacement is bad or the engine refuses it', async () => {
    await bank.addBytes('gong', LOW, { kit: 'gongs' });
    bank.on('added', (_, sound) => {
      if (sound.pitchHz > 350) throw new OmbakError('the engine is full');
    });
    const heard = listen();
    await expect(bank.addBytes('gong', Buffer.from('text'))).rejects.toThrow('not a WAV');
    await expect(bank.addBytes('gong', HIGH)).rejects.toThrow('the engine is full');
    expect(heard).toEqual(['removed gong 200', 'added gong 200']);
    expect(bank.kit('gongs')).toEqual(['gong']);
  });

  it('give their memory back when freed, alone or as a kit', async () => {
    await bank.load(folderWith({ 'gong/g.wav': LOW, 'a.wav': MIDDLE, 'b.wav': HIGH }));
    expect([bank.free('g'), bank.kitNames(), bank.kit('gamelan')]).toEqual([true, ['gamelan'], ['a', 'b']]);
    expect([bank.free('gamelan'), bank.free('gamelan'), bank.kitNames(), bank.bytes]).toEqual([
      true,
      false,
      [],
      0,
    ]);
  });

  it('stop at the limit on memory, and the rest of a folder is not even analysed', async () => {
    await bank.addBytes('measure', LOW);
    bank = (await bank.close(), new SoundBank({ workers: 1, maxBytes: 1.5 * bank.bytes }));
    const analysed = [];
    bank.on('progress', (name) => analysed.push(name));
    const copies = Object.fromEntries([...'abcde'].map((name) => [`${name}.wav`, LOW]));
    const { loaded, failed } = await bank.load(folderWith({ ...copies, 'z.wav': strikeWav(234) }));
    expect([loaded.length, failed.length, analysed]).toEqual([1, 5, []]);
    expect(failed[4].message).toContain('the limit: free some first');
  });

  it('need a name', async () => {
    await expect(bank.addBytes(' ', LOW)).rejects.toThrow('a name must have');
  });
});
