import { beforeAll, describe, expect, test } from 'vitest';
import { PARAMETERS, fromFader } from '../../src/engine/parameters.js';
import { lacks } from '../support/needs.js';
import { startServer } from '../support/server.js';
import { openInPd } from './support/pd.js';
import {
  KIT,
  eventually,
  expectPitch,
  expectValue,
  refusals,
  strikeRungOut,
  writeKit,
} from './support/server.js';

describe.skipIf(lacks('pd'))('in Pd', () => {
  let kit;
  beforeAll(() => void (kit = writeKit()));

  async function perform(watched = [], options = {}) {
    const server = await startServer([kit], options);
    const pd = await openInPd('ombak-perform.pd', server.port, ['ombak-sound', 'ombak-error', ...watched]);
    await pd.next('ombak-sound: set gamelan');
    return { server, pd };
  }

  test('a pad strikes the gong a fifth up, and the meters move', async () => {
    const { server, pd } = await perform(['ombak-meter-1'], { record: true });
    server.send('/subscribe');
    pd.send('ombak-pitch 7');
    pd.send('ombak-pad-1 bang');
    await strikeRungOut(server);
    await eventually(() => pd.lines.some((line) => /^ombak-meter-1: 0\.[7-9]/.test(line)));
    expect(pd.complaints()).toEqual([]);
    expectPitch(await server.recording(), KIT['gong-ageng'] * 2 ** (7 / 12));
  });

  test('every control of the performance patch moves its parameter in the chosen part', async () => {
    const { server, pd } = await perform(['ombak-stretch']);
    pd.send('ombak-part 2');
    await pd.next('ombak-sound: set');
    for (const parameter of PARAMETERS) {
      const isSwitch = parameter.integer && parameter.max === 1;
      pd.send(isSwitch ? `ombak-${parameter.name} 1` : `ombak-${parameter.name}-fader 0.75`);
      await expectValue(server, `/part/3/${parameter.name}`, fromFader(parameter, 0.75));
    }
    await pd.next(`ombak-stretch: set ${(0.05 * 2000 ** 0.75).toPrecision(6)}`);
    for (const [control, address, value] of [
      ['track-16-gain 2', '/part/3/track/16/gain', 2],
      ['track-2-gain-fader 0.25', '/part/3/track/2/gain', 0.25],
      ['track-2-solo 1', '/part/3/track/2/solo', 1],
      ['master-gain 0.5', '/master/gain', 0.5],
      ['sound-next bang', '/part/3/sound', 'gamelan'],
      ['tuning-back bang', '/part/3/tuning', '12tet'],
      ['reset bang', '/part/3/pitch', 0],
    ]) {
      pd.send(`ombak-${control}`);
      await expectValue(server, address, value);
    }
    await pd.next('ombak-sound: set gamelan');
    pd.send('ombak-sound-back bang');
    await expectValue(server, '/part/3/sound', 'high bar');
    expect(await server.ask('/part/1/freeze')).toEqual([0]);
    expect(pd.complaints()).toEqual([]);
  });

  test('the controls follow changes made elsewhere, errors show, and a restarted server is found', async () => {
    const watched = ['pitch', 'pitch-fader', 'track-3-solo', 'connected'].map((name) => `ombak-${name}`);
    const { server, pd } = await perform(watched);
    server.send('/part/2/pitch', 12);
    server.send('/part/1/pitch', 24);
    server.send('/part/1/track/3/solo', 1);
    await pd.next('ombak-pitch: set 24');
    await pd.next('ombak-pitch-fader: set 0.75');
    await pd.next('ombak-track-3-solo: set 1');
    expect(pd.lines).not.toContain('ombak-pitch: set 12');
    pd.send('ombak-to-server play nothing');
    expect(await pd.next('ombak-error: label')).toContain('nothing');

    await server.stop();
    await pd.next('ombak-connected: set 0');
    pd.lines.length = 0;
    await startServer([kit, '--port', server.port]);
    await pd.next('ombak-connected: set 1');
    await pd.next('ombak-pitch: set 0');
  });

  test('the server accepts every message of the help patch, and the answers come out in words', async () => {
    const server = await startServer([kit, '--verbose']);
    const pd = await openInPd('ombak-help.pd', server.port);
    await eventually(() => server.output.stdout.includes('/subscribe'));
    // The last one, connect, goes first: it would cut off the answers to the others.
    for (const index of pd.messages.keys()) pd.send(`click-${(index || pd.messages.length) - 1} bang`);
    await pd.next('answer: part 1 pitch 0');
    await pd.next('answer: sounds gong-ageng high\\ bar');
    expect(parseFloat(await pd.next('answer: tracks gong-ageng'))).toBeCloseTo(KIT['gong-ageng'], 0);
    await eventually(() => server.output.stdout.includes('/panic'));
    // The status comes twice a second, so Pd has had one by the time of our second.
    server.send('/subscribe');
    for (let count = 0; count < 2; count++) await server.next('/status');
    expect(refusals(server)).toEqual([]);
    expect(server.output.stdout).toContain('/part/1/track/2/solo 1');
    expect(pd.complaints()).toEqual([]);
  });
});
