import { DEFAULT_PORT } from '../../osc/limits.js';
import { EXAMPLES } from '../help.js';
import { Canvas, atomBox, comment, message, toggle } from './canvas.js';

export function pdHelp(): string {
  const patch = new Canvas();
  patch.section(
    comment('ombak - plays an Ombak sound server. For the examples, first run:  ombak demo --no-phrase'),
  );
  patch.section(
    comment(
      `Arguments: HOST and PORT (127.0.0.1 and ${DEFAULT_PORT}). A message is an OSC address in words, then its arguments. Feedback comes out in the same form.`,
    ),
  );
  const examples = [...EXAMPLES, [`connect 127.0.0.1 ${DEFAULT_PORT}`, 'play another server']];
  const top = patch.size.height;
  const ombak = patch.place('ombak', 20, top + examples.length * 28 + 16);
  examples.forEach(([text, meaning], line) => {
    patch.connect(patch.place(message(text), 40 + line * 2, top + line * 28), ombak);
    patch.place(comment(meaning), 330, top + line * 28);
  });
  patch.section();
  const [kind] = patch.chain(ombak, 'route connected meter status reduction');
  patch.chain(kind, toggle(21, { back: '#fcfcfc', front: '#000000' }));
  patch.chain(kind.at(1), atomBox('listbox', 20));
  patch.chain(kind.at(2), 'list', atomBox('listbox', 44));
  patch.chain(kind.at(3), atomBox('listbox', 6));
  patch.chain(kind.at(4), 'print answer');
  return patch.lines();
}
