import { mkdirSync, readFileSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { startFromPreset } from '../../server/control/handlers/presets.js';
import { strike, strikeWav } from '../files/support.js';
import { PELOG, SLENDRO, bar, playerOf } from '../kit/sets.js';
import { scratchFolder } from '../support/cli.js';
import { amplitudeAt } from '../support/measure.js';
import { LEVEL, RATE, makeRig, writeTone } from '../control/rig.js';

/** A server in `home` that has loaded these paths of its `sounds` folder. */
async function start(home, paths = [], preset = undefined) {
  const rig = await makeRig({ home, load: false });
  const { state } = rig.dispatcher;
  const notices = [];
  state.notice = (text) => notices.push(text);
  for (const path of paths) await state.loader.loadNamed({ path: join(rig.sounds, path) });
  if (preset) await startFromPreset(state, preset);
  const player = playerOf(rig);
  const hzOf = (...message) => Math.round(player.hear(...message).hz);
  return { ...rig, ...player, notices, hzOf, reported: (address) => rig.dispatcher.read(address)[0] };
}

function twoFolders() {
  const home = scratchFolder();
  for (const [path, hz] of Object.entries({ 'a/1': 200, 'a/2': 250, 'b/1': 500, 'b/3': 600 }))
    writeTone(join(home, 'sounds', `${path}.ombak`), [hz]);
  return home;
}

async function saved(home, paths, messages, name = 'p') {
  const rig = await start(home, paths);
  for (const message of messages)
    expect((await rig.finish(...message)).filter(([address]) => address === '/error')).toEqual([]);
  await rig.finish('/preset/save', name);
  return rig;
}

const errorsOf = (answers) => answers.filter(([address]) => address === '/error').map((answer) => answer[2]);

describe('a preset pins its sounds', () => {
  const PARTS = [
    ['/part/1/sound', 'b/1'],
    ['/part/2/sound', '1'],
    ['/part/3/sound', 'b'],
  ];

  it.each([[[]], [['b']], [['b', 'a']]])('by file, on a server that has loaded %j', async (paths) => {
    const home = twoFolders();
    await saved(home, ['a', 'b'], PARTS);
    const [started, recalled] = [await start(home, paths, 'p'), await start(home, paths)];
    expect(errorsOf(await recalled.finish('/preset/recall', 'p'))).toEqual([]);
    for (const { hzOf, reported } of [started, recalled]) {
      expect([1, 2, 3].map((part) => reported(`/part/${part}/sound`))).toEqual(['b/1', '1', 'b']);
      expect([1, 2, 3].map((part) => hzOf(`/part/${part}/strike`))).toEqual([500, 200, 500]);
      expect(hzOf('/play', 'a', 'index', 1)).toBe(200);
    }
  });

  it('and what had their names stays playable', async () => {
    const home = twoFolders();
    await saved(home, ['a'], []);
    const rig = await start(home);
    await rig.finish('/load', 'b', 'a');
    await rig.finish('/preset/recall', 'p');
    expect(rig.notices).toEqual([expect.stringContaining('the sound that had that name is now "b/1"')]);
    expect([
      rig.hzOf('/part/1/strike'),
      rig.hzOf('/play', 'b/1'),
      rig.hzOf('/play', 'b', 'index', 1),
    ]).toEqual([200, 500, 500]);
  });

  it('of version 1 finds a sound that had its folder in front', async () => {
    const home = twoFolders();
    mkdirSync(join(home, 'presets'));
    writeFileSync(
      join(home, 'presets', 'p.preset'),
      'ombak-preset 1\n/load ../sounds/b\n/part/2/sound b/1\n',
    );
    const rig = await start(home, [], 'p');
    expect([rig.hzOf('/part/2/strike'), rig.reported('/part/1/sound'), rig.notices]).toEqual([500, '', []]);
  });

  it('by method and options', async () => {
    const home = scratchFolder();
    const first = await start(home);
    writeFileSync(join(first.sounds, 'pot.wav'), strikeWav(300));
    await first.bank.load(join(first.sounds, 'pot.wav'), { analysis: { method: 'ftt', windowOrder: 4 } });
    first.send('/part/1/sound', 'pot');
    await first.finish('/preset/save', 'p');
    for (const paths of [[], ['pot.wav']])
      expect((await start(home, paths, 'p')).bank.get('pot')).toEqual(first.bank.get('pot'));
  });

  it('with the keys and levels of their instruments', async () => {
    const home = scratchFolder();
    for (const [folder, db] of [
      ['soft', -40],
      ['loud', -35],
    ]) {
      mkdirSync(join(home, 'sounds', 'set', folder), { recursive: true });
      for (const [stem, pitches] of Object.entries({ PL: PELOG, SL: SLENDRO }))
        pitches.forEach((hz, at) =>
          writeFileSync(
            join(home, 'sounds', 'set', folder, `${stem}${at}.ombak`),
            bar(hz, { db: stem === 'PL' ? db : -6 }),
          ),
        );
    }
    const first = await saved(home, ['set'], []);
    const second = await start(home, [], 'p');
    expect(second.send('/list')).toEqual(first.send('/list'));
    for (const name of first.bank.kitNames())
      expect(second.bank.playableKit(name)).toEqual(first.bank.playableKit(name));
    await second.finish('/load', 'set');
    expect(second.bank.kitNames().sort()).toEqual(first.bank.kitNames().sort());
  });

  it('whatever their names and paths hold', async () => {
    const home = scratchFolder();
    const path = writeTone(join(home, 'sounds', 'Gamelão 100%41'.normalize('NFD'), 'x.ombak'), [333]);
    const name = 'a\n/master/gain 0 # "é"%0A';
    await saved(
      home,
      [],
      [
        ['/load', path, name],
        ['/part/2/sound', name],
      ],
    );
    const { hzOf, reported, notices } = await start(home, [], 'p');
    expect([hzOf('/part/2/strike'), reported('/part/2/sound'), notices]).toEqual([333, name, []]);
  });
});

describe('a missing file', () => {
  async function withoutB1() {
    const home = twoFolders();
    writeFileSync(join(home, 'sounds', 'my.scl'), 'x\n1\n2/1\n');
    await saved(
      home,
      ['a', 'b'],
      [
        ['/part/3/sound', 'b/1'],
        ['/part/1/pitch', 12],
        ['/part/4/tuning', 'my.scl'],
      ],
    );
    rmSync(join(home, 'sounds', 'my.scl'));
    renameSync(join(home, 'sounds', 'b', '1.ombak'), join(home, 'away'));
    return home;
  }

  it('is named, and all the rest is recalled', async () => {
    const home = await withoutB1();
    const [started, recalled] = [await start(home, [], 'p'), await start(home)];
    const errors = errorsOf(await recalled.finish('/preset/recall', 'p'));
    for (const [{ hzOf }, texts] of [
      [started, started.notices],
      [recalled, errors],
    ]) {
      expect(texts).toEqual(
        [/my\.scl/, /b.1\.ombak: .*no such file/, /\/part\/3\/sound is "b\/1", which is missing/].map(
          (text) => expect.stringMatching(text),
        ),
      );
      expect([hzOf('/part/1/strike'), hzOf('/part/2/strike')]).toEqual([400, 600]);
    }
  });

  it('stays pinned when the preset is saved again: for a part, in its kit, and as a tuning', async () => {
    const home = await withoutB1();
    await (await start(home, [], 'p')).finish('/preset/save', 'p');
    renameSync(join(home, 'away'), join(home, 'sounds', 'b', '1.ombak'));
    writeFileSync(join(home, 'sounds', 'my.scl'), 'x\n1\n2/1\n');
    const { hzOf, reported } = await start(home, [], 'p');
    expect([hzOf('/part/3/strike'), hzOf('/part/2/index', 1), reported('/part/4/tuning')]).toEqual([
      500,
      500,
      expect.stringContaining('my.scl'),
    ]);
  });

  it('is given up by /free', async () => {
    const home = await withoutB1();
    const rig = await start(home, [], 'p');
    expect(rig.send('/free', 'b/1')).toEqual([['/freed', 'b/1']]);
    rig.send('/part/4/tuning', 'measured');
    await rig.finish('/preset/save', 'p');
    expect((await start(home, [], 'p')).notices).toEqual([]);
  });

  it('is not played from another folder because it may not be read', async () => {
    const [home, outside] = [twoFolders(), join(scratchFolder(), 'c')];
    const first = await start(home);
    await first.dispatcher.state.loader.loadNamed({ path: writeTone(join(outside, '1.ombak'), [900]) });
    await first.finish('/preset/save', 'p');
    const rig = await start(home, ['a']);
    expect(errorsOf(await rig.finish('/preset/recall', 'p'))[0]).toContain('--load-folder');
    expect(rig.send('/part/1/strike')[0][0]).toBe('/error');
  });

  it('has a loaded sound of its name stand in for it, unless that is another of the preset', async () => {
    const home = twoFolders();
    await saved(
      home,
      ['a', 'b'],
      [
        ['/part/3/sound', '1'],
        ['/part/4/sound', '2'],
      ],
    );
    renameSync(join(home, 'sounds', 'a'), join(home, 'sounds', 'moved'));
    const moved = await start(home, ['moved', 'b'], 'p');
    expect([moved.hzOf('/part/3/strike'), moved.notices.at(-1)]).toEqual([
      200,
      expect.stringContaining('(and 1 more) cannot be had'),
    ]);
    const other = await start(home, ['b'], 'p');
    expect(other.send('/part/3/strike')[0][0]).toBe('/error');
  });
});

describe('uploads and captures', () => {
  it('are kept with their audio, and each preset has the take that it was saved with', async () => {
    const home = scratchFolder();
    const first = await start(home);
    await first.bank.addBytes('../up', strikeWav(250), { kit: 'mine' });
    for (const [name, hz] of [
      ['early', 300],
      ['late', 400],
    ]) {
      await first.bank.addAudio('take', strike(hz));
      first.send('/part/1/sound', 'take');
      first.send('/part/2/sound', 'mine');
      await first.finish('/preset/save', name);
    }
    await first.bank.addBytes('../up', strikeWav(250), { kit: 'mine' });
    const kept = join(home, 'presets', 'sounds');
    expect(readdirSync(kept).sort()).toEqual(['-.-up.wav', 'take-2.wav', 'take.wav']);
    expect(readFileSync(join(kept, 'take.wav'))).toEqual(strikeWav(300));

    const rig = await start(home, [], 'late');
    expect([rig.hzOf('/part/1/strike'), rig.hzOf('/part/2/strike')]).toEqual([400, 250]);
    for (const [name, hz] of [
      ['early', 300],
      ['late', 400],
      ['early', 300],
      ['late', 400],
    ]) {
      await rig.finish('/preset/recall', name);
      expect([rig.hzOf('/part/1/strike'), rig.reported('/part/1/sound')]).toEqual([hz, 'take']);
    }
    expect(rig.bank.names()).toHaveLength(4);
  });

  it('keep a capture even if the server stops before it is analysed', async () => {
    const rig = await start(scratchFolder());
    const adding = rig.bank.addAudio('take', strike(301));
    await rig.bank.close();
    await expect(adding).rejects.toThrow();
    expect(readdirSync(join(rig.home, 'presets', 'sounds'))).toEqual(['take.wav']);
  });

  it('come back with a recall though no part holds them, unless they were freed or taken again', async () => {
    const home = scratchFolder();
    const first = await start(home);
    for (const name of ['one', 'two']) await first.bank.addAudio(name, strike(300));
    await first.finish('/preset/save', 'p');
    const rig = await start(home);
    await rig.finish('/preset/recall', 'p');
    expect(rig.hzOf('/play', 'one')).toBe(300);
    rig.send('/free', 'two');
    await rig.bank.addAudio('one', strike(400));
    await rig.finish('/preset/recall', 'p');
    expect([rig.bank.names(), rig.hzOf('/play', 'one')]).toEqual([['one'], 400]);
  });

  it('include an SFZ file', async () => {
    const home = scratchFolder();
    const first = await start(home);
    await first.bank.addBytes('pot', strikeWav(300));
    await first.bank.addKitBytes('mine', Buffer.from('<region> sample=x/pot.wav transpose=12'));
    first.send('/part/1/sound', 'mine');
    await first.finish('/preset/save', 'p');
    expect((await start(home, [], 'p')).hzOf('/part/1/note', 60)).toBe(600);
    await first.bank.addBytes('pot', strikeWav(400));
    await first.finish('/preset/save', 'p');
    expect((await start(home, [], 'p')).hzOf('/part/1/note', 60)).toBe(800);
  });

  it('still play, with a warning, when they cannot be kept; and what is refused is not kept', async () => {
    const rig = await start(scratchFolder());
    await expect(rig.bank.addBytes('text', Buffer.from('no audio'))).rejects.toThrow();
    expect(readdirSync(rig.home)).toEqual(['sounds']);
    writeFileSync(join(rig.home, 'presets'), 'a file in the place of the folder');
    expect(await rig.bank.addAudio('take', strike(300))).toEqual([
      expect.stringContaining('lost when the server stops'),
    ]);
    expect(rig.hzOf('/play', 'take')).toBe(300);
  });
});

describe('while a recall loads', () => {
  async function twoPresets() {
    const home = twoFolders();
    await saved(home, ['a'], [['/part/1/pitch', 12]], 'A');
    await saved(home, ['b'], [], 'B');
    return start(home, ['b']);
  }

  it('a later recall wins, and keeps its sounds', async () => {
    const rig = await twoPresets();
    rig.send('/preset/recall', 'A');
    await rig.finish('/preset/recall', 'B');
    expect([rig.reported('/part/1/sound'), rig.hzOf('/part/1/strike'), rig.hzOf('/play', '1')]).toEqual([
      'b',
      500,
      500,
    ]);
  });

  it('a save has what was recalled', async () => {
    const rig = await twoPresets();
    rig.send('/preset/recall', 'A');
    await rig.finish('/preset/save', 'meanwhile');
    expect((await start(rig.home, [], 'meanwhile')).hzOf('/part/1/strike')).toBe(400);
  });

  it('a panic drops all of it, if it was timed for later', async () => {
    const rig = await twoPresets();
    rig.connection.dispatch({ address: '/preset/recall', args: ['A'] }, RATE / 10);
    await rig.finish('/panic');
    rig.listen(0.2);
    expect(rig.hzOf('/part/1/strike')).toBe(500);
  });

  it('a sound that is given a name meanwhile keeps it', async () => {
    const rig = await twoPresets();
    const open = rig.bank.open.bind(rig.bank);
    const uploaded = Promise.resolve().then(() => rig.bank.addBytes('1', bar(777)));
    rig.bank.open = (...args) => ('path' in args[1] ? uploaded.then(() => open(...args)) : open(...args));
    await rig.finish('/preset/recall', 'A');
    expect(rig.hzOf('/play', '1')).toBe(777 * 2);
  });

  it('the part plays on, and later changes stay', async () => {
    const rig = await twoPresets();
    rig.send('/preset/recall', 'A');
    expect(rig.hzOf('/part/1/strike')).toBe(1000);
    rig.send('/part/1/sound', '3');
    await rig.finish('/part/1/pitch', 0);
    expect(rig.hzOf('/part/1/strike')).toBe(600);
  });
});

describe('a ringing voice', () => {
  const rings = (rig, hz) => amplitudeAt(rig.listen(0.2), RATE, hz) / LEVEL;

  it('is left alone by a load of its folder, and by a recall that loads one sound', async () => {
    const rig = await saved(twoFolders(), ['a'], []);
    rig.send('/play', '1');
    rig.listen(0.1);
    const events = [];
    for (const event of ['added', 'removed']) rig.bank.on(event, (name) => events.push(`${event} ${name}`));
    expect(await rig.finish('/load', 'a')).toEqual([
      ['/loaded', '1'],
      ['/loaded', '2'],
    ]);
    rig.send('/free', '2');
    await rig.finish('/preset/recall', 'p');
    expect([events, rings(rig, 200)]).toEqual([['removed 2', 'added 2'], expect.closeTo(1, 3)]);
  });

  it('keeps its sound when that is replaced, until the name is freed', async () => {
    const rig = await start(twoFolders(), ['a']);
    rig.send('/play', '1');
    await rig.finish('/load', 'b/3.ombak', '1');
    expect(rings(rig, 200)).toBeCloseTo(1, 2);
    rig.send('/free', '1');
    rig.listen(0.05);
    expect(rings(rig, 200)).toBe(0);
  });
});

it('saving over a preset keeps each earlier version, which can be recalled', async () => {
  const rig = await start(scratchFolder());
  for (const pitch of [1, 2, 2, 3]) {
    rig.send('/part/1/pitch', pitch);
    await rig.finish('/preset/save', 'p');
  }
  expect(readdirSync(join(rig.home, 'presets'))).toEqual(['p.preset', 'p.preset.1', 'p.preset.2']);
  expect(rig.send('/preset/list')).toEqual([['/preset/list', 'p']]);
  const pitches = ['p.preset.1', 'p.preset.2', 'p'].map(
    (name) => (rig.send('/preset/recall', name), rig.reported('/part/1/pitch')),
  );
  expect(pitches).toEqual([1, 2, 3]);
});
