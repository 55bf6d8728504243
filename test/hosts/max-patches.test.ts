import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { PARAMETERS, fromFader } from '../../src/engine/parameters.js';
import { scratchFolder } from '../support/cli.js';
import { startServer } from '../support/server.js';
import { MaxPatch } from './support/max-patch.js';
import {
  KIT,
  eventually,
  expectPitch,
  expectValue,
  freePort,
  refusals,
  strikeRungOut,
  writeKit,
  writeStrike,
} from './support/server.js';

let kit;
beforeAll(() => void (kit = writeKit()));

/** Opens a patch with the ports of this test typed into its boxes. */
async function open(file, server) {
  const feedbackPort = await freePort();
  return new MaxPatch(file, (text) =>
    text
      .replace('"text":"ombak"}', `"text":"ombak attach ${server.port}"}`)
      .replace(/ 777([02])"/g, (_, digit) => ` ${digit === '0' ? server.port : feedbackPort}"`),
  );
}

async function perform(file, options = {}) {
  const server = await startServer([kit, '--verbose'], options);
  server.send('/part/1/gain', 0.5);
  const patch = await open(file, server);
  const shows = (name, value) =>
    eventually(
      () => patch.control(name).value === value,
      () => `${name} shows ${patch.control(name).value}, not ${value}`,
    );
  await shows('sound', 'gamelan');
  return { server, patch, shows };
}

describe.each(['extras/ombak-perform.maxpat', 'extras/ombak-perform-udp.maxpat'])('%s', (file) => {
  test("opens on the server's state, follows it, and moves it with every control", async () => {
    const { server, patch, shows } = await perform(file);
    await shows('gain', 0.5);
    await shows('connected', 1);
    await eventually(() => Math.abs(patch.control('hz 1').value - KIT['gong-ageng']) < 1);
    server.send('/part/1/track/3/solo', 1);
    server.send('/part/1/pitch', -5);
    await shows('track 3 solo', 1);
    await shows('pitch', -5);

    const tracks = patch.boxes.filter(({ varname }) => varname?.startsWith('track'));
    const moves = [
      ...PARAMETERS.map((parameter) => [parameter.name, fromFader(parameter, 0.7)]),
      ...tracks.map(({ varname }) => [varname, varname.endsWith('solo') ? 1 : 2.5]),
    ];
    expect(tracks).toHaveLength(32);
    for (const [name, value] of moves) {
      patch.control(name).take([value]);
      await expectValue(server, `/part/1/${name.replaceAll(' ', '/')}`, value);
    }
    patch.control('master gain').take([0.25]);
    await expectValue(server, '/master/gain', 0.25);
    for (const word of ['sound', 'target', 'tuning']) {
      expect(patch.control(word).choices.length).toBeGreaterThanOrEqual(3);
      for (const [index, [name]] of patch.control(word).choices.entries()) {
        patch.control(word).take([index]);
        await expectValue(server, `/part/1/${word}`, name);
      }
    }
    for (const box of [...patch.all('button'), ...patch.all('textbutton')]) box.take(['bang']);
    await shows('pitch', 0);
    await eventually(() => server.output.stdout.includes('/panic'));
    expect([patch.complaints, refusals(server)]).toEqual([[], []]);
  });

  test('a computer key strikes the transposed gong, with meters; MIDI and the keyboard send notes', async () => {
    const { server, patch, shows } = await perform(file, { record: true });
    server.send('/subscribe');
    await server.sync();
    patch.control('pitch').take([7]);
    patch.first('key').out(0, ['a'.charCodeAt(0)]);
    await eventually(() => patch.control('meter 2').highest > -40);
    await strikeRungOut(server);
    await shows('voices', 0);
    for (const [source, note, velocity] of [
      ['notein', 60, 0],
      ['notein', 62, 90],
      ['kslider', 64, 30],
    ]) {
      patch.first(source).out(1, [velocity]);
      patch.first(source).out(0, [note]);
    }
    await eventually(() => server.output.stdout.includes('/part/1/note 64 30'));
    expect(server.output.stdout.match(/note .*/g)).toEqual(['note 60 0', 'note 62 90', 'note 64 30']);
    expect([patch.complaints, refusals(server)]).toEqual([[], []]);
    expectPitch(await server.recording(), KIT['gong-ageng'] * 2 ** (7 / 12));
  });
});

test('a file dropped on the performance patch becomes the sound of the chosen part', async () => {
  const { server, patch, shows } = await perform('extras/ombak-perform.maxpat');
  patch.control('part').take([4]);
  await shows('gain', 1);
  patch.control('drop').out(0, [writeStrike(join(scratchFolder(), 'new gong.wav'), 123)]);
  await shows('sound', 'new gong');
  await eventually(() => Math.abs(patch.control('hz 1').value - 123) < 1);
  expect([await server.ask('/part/5/sound'), await server.ask('/part/1/sound')]).toEqual([
    ['new gong'],
    ['gamelan'],
  ]);
  expect([patch.control('news').value, patch.complaints]).toEqual([expect.stringContaining('new gong'), []]);
});

test('the server accepts every command of the help patch, and its tracks reach dict.view', async () => {
  const server = await startServer([kit]);
  const patch = await open('help/ombak.maxhelp', server);
  await eventually(() => patch.first('toggle').value === 1);
  const commands = patch.all('message').filter(({ text }) => !/^(start|stop|attach)/.test(text));
  for (const box of commands) box.take(['bang']);
  await eventually(() => patch.first('dict.view').value === 'ombak.tracks');
  patch.script.send('sync');
  await patch.script.next('synced');
  expect(patch.printed).toContainEqual(['sounds', ...Object.keys(KIT)]);
  expect([patch.complaints, patch.script.errors]).toEqual([[], []]);
});
