import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { DEMO_KITS } from '../../server/demo/gamelan.js';
import { readAudio } from '../../src/audio-file/read.js';
import { scratchFolder } from '../support/cli.js';
import { amplitudeAt } from '../support/measure.js';
import { lacks } from '../support/needs.js';
import { oscClient } from '../support/server.js';
import { NodeScript } from './support/node-script.js';
import { openInPd } from './support/pd.js';
import { eventually, freePort } from './support/server.js';

/** The opening gong and three cycles of Ricik-ricik, in cipher notation: a column for each beat, a dot for a rest. */
// prettier-ignore
const SCORE = {
  'saron-slendro':  '6 .3.5.6.5.6.5.1.6 .3.5.6.5.6.5.1.6 .3.2.3.2.3.2.1.6',
  'bonang-slendro': '. 5.5.5.5.5.5.6.6. 5.5.5.5.5.5.6.6. 2.2.2.2.2.2.6.6.',
  'kenong':         '6 ...5...5...5...6 ...5...5...5...6 ...2...2...2...6',
  'kempul':         '. .....5...5...6.. .....5...5...6.. .....2...2...6..',
  'gong':           'G ...............G ...............G ...............G',
};

const soundsOnBeat = (beat) =>
  Object.entries(SCORE).flatMap(([kit, line]) => {
    const note = line.replaceAll(' ', '')[beat];
    return note === '.' ? [] : `${kit}-${note === 'G' ? 'ageng' : note}`;
  });

/** The first of the windows, a tenth of a second apart, in which a demo sound's pitch is at half its greatest. */
function entrance({ channels: [left], sampleRate }, name) {
  const { frequencyHz } = DEMO_KITS.flatMap(({ notes }) => notes).find((note) => note.name === name);
  const hop = sampleRate / 10;
  const levels = Array.from({ length: left.length / hop - 2 }, (_, at) =>
    amplitudeAt(left.subarray(at * hop, (at + 2) * hop), sampleRate, frequencyHz),
  );
  expect(Math.max(...levels), name).toBeGreaterThan(0.01);
  return levels.findIndex((level) => level > Math.max(...levels) / 2);
}

describe.skipIf(lacks('pd'))('the lancaran', () => {
  test('has the colotomy of its form, and when switched off plays on to the gong', async () => {
    const ear = await oscClient(0);
    const pd = await openInPd('ombak-lancaran.pd', ear.ownPort);
    const struck = () => ear.heard.filter(({ address }) => address === '/play').map(({ args }) => args[0]);
    const gongs = () => struck().filter((name) => name === 'gong-ageng').length;
    await ear.next('/subscribe');
    pd.send('lancaran-tempo 1000; lancaran-play 1');
    await eventually(() => gongs() >= 3);
    pd.send('lancaran-play 0');
    // The patch subscribes every two seconds, so two of those in a row mean that the music has ended.
    await eventually(() => ear.heard.slice(-2).every(({ address }) => address === '/subscribe'));

    const heard = struck();
    expect(heard.slice(-3)).toContain('gong-ageng');
    for (let beat = 0; beat <= 48; beat++) {
      expect(heard.splice(0, soundsOnBeat(beat).length).sort(), `beat ${beat}`).toEqual(
        soundsOnBeat(beat).sort(),
      );
    }
    expect(pd.complaints()).toEqual([]);
  });

  test('sounds on the demo gamelan that Max starts when it is given no folder', async () => {
    const [max, port, folder] = [await NodeScript.open(), await freePort(), scratchFolder()];
    max.send('start', '--port', port, '--backend', 'null', '--record-folder', folder, '--verbose');
    await max.next('connected', 1);
    await max.next('notice', max.posts[0]);
    const pd = await openInPd('ombak-lancaran.pd', port);
    await eventually(() => max.posts.some((line) => /udp .*\/subscribe/.test(line)));
    max.send('record', 'start', 'lancaran');
    await max.next('recording', 1);
    pd.send('lancaran-tempo 300; lancaran-play 1; lancaran-play 0');
    await eventually(() => max.posts.filter((line) => /^udp .*gong-ageng/.test(line)).length === 2);
    max.send('record', 'stop');
    await max.next('recording', 0);
    expect([pd.complaints(), pd.lines.filter((line) => line.startsWith('ombak:'))]).toEqual([[], []]);

    const take = await readAudio(join(folder, 'lancaran.wav'));
    const inOrder = ['gong-ageng', 'saron-slendro-3', 'saron-slendro-5', 'kempul-5', 'saron-slendro-1'];
    const entrances = inOrder.map((name) => entrance(take, name));
    expect(entrances).toEqual(entrances.toSorted((a, b) => a - b));
    expect(entrances.at(-1)).toBeGreaterThan(entrances[0]);
  });
});
