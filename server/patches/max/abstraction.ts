import { TRACKS_DICT } from '../../max/words.js';
import { DEFAULT_PORT } from '../../osc/limits.js';
import { EXAMPLES } from '../help.js';
import { Patcher, box, comment, message } from './patcher.js';

/** `[ombak]`: the Node script, which gets the box's arguments as its first message. */
export function maxAbstraction(): string {
  const patch = new Patcher();
  patch.section(
    comment('Plays an Ombak sound server. The arguments are its first message; with none, that is start.'),
  );
  const [, script] = patch.chain(
    box('inlet', 30, 30, { index: 1, comment: 'start, attach, stop, or any command' }),
    'node.script ombak-client.js @autostart 1',
    box('outlet', 30, 30, { index: 1, comment: 'state, progress, answers and errors' }),
  );
  const [, , , first] = patch.chain(
    script.at(1),
    'route loadend',
    'route success',
    't b',
    message('start'),
    script,
  );
  patch.chain('patcherargs start', 'prepend set', first);
  patch.chain(`dict ${TRACKS_DICT}`);
  return patch.json();
}

export function maxHelp(): string {
  const patch = new Patcher();
  patch.section(box('comment', 300, 40, { text: 'ombak', fontsize: 28 }));
  patch.section(
    comment(
      'Starts an Ombak sound server with a demo gamelan, or joins the one that is running. Wait for the toggle to light. A message is an OSC address in words, then its arguments; feedback comes out in the same form.',
    ),
  );
  const examples = [
    ...EXAMPLES,
    ['stop', 'stop the server that this object started'],
    ['start', 'start it again; folders and the options of ombak serve may follow'],
    [`attach 127.0.0.1 ${DEFAULT_PORT}`, 'join a server, and never start one'],
  ];
  const top = patch.size.height;
  const foot = top + examples.length * 26;
  const ombak = patch.place('ombak', 20, foot + 80);
  examples.forEach(([text, meaning], line) => {
    patch.connect(patch.place(message(text), 40 + line * 2, top + line * 26), ombak);
    patch.place(comment(meaning), 320, top + line * 26);
  });
  const load = patch.place('prepend load', 80, foot + 48);
  patch.connect(patch.place(box('dropfile', 220, 36), 80, foot + 4), load);
  patch.connect(load, ombak);
  patch.place(comment('drop a recording or a folder to analyse it, and hear it'), 320, foot + 10);

  patch.section();
  const [kind] = patch.chain(ombak, 'route connected opened dictionary meter reduction status');
  patch.chain(kind, box('toggle', 24, 24, { ignoreclick: 1 }));
  patch.chain(kind.at(1), 'prepend play', ombak);
  patch.chain(kind.at(2), 'prepend dictionary', box('dict.view', 220, 110));
  patch.chain(kind.at(6), 'print ombak');
  return patch.json();
}
