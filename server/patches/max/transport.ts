import { PART_COUNT } from '../../../src/engine/layout.js';
import { DEFAULT_PORT } from '../../osc/limits.js';
import type { BoxPort } from '../graph.js';
import { COLOURS, SILENCE_MS, fromOne, rgba } from '../surface.js';
import { comment, message, shown, type Patcher } from './patcher.js';

export type Recipient = 'part' | 'server';

/** How a performance patch reaches the server. Its controls are the same either way. */
export interface MaxTransport {
  title: string;
  /** The start of the patch's send and receive names, so that both patches can be open at once. */
  bus: string;
  /** An address as this transport writes it, from its words. */
  address(scope: Recipient, words: string): string;
  /** Adds the objects between the controls and the server. The port gives 1 when the server is there, else 0. */
  build(patch: Patcher, open: BoxPort): BoxPort;
}

/** Through `[ombak]`, to any part, with files dropped from anywhere. */
export const NODE_TRANSPORT: MaxTransport = {
  title: 'Ombak',
  bus: 'ombak',
  address: (_scope, words) => words,
  build(patch, open) {
    patch.chain(open, 'ombak', 's ombak-from-server');
    const [, address] = patch.chain('r ombak-to-part', 'prepend part 1', 's ombak-to-server');
    const [, , filter] = patch.chain('r ombak-from-server', 'route part', 'route 1', 's ombak-from-part');
    const items = fromOne(PART_COUNT)
      .flatMap((part) => [',', 'part', part])
      .slice(1);
    const [menu] = patch.chain(shown('umenu', [136, 16, 84, 22], { items, varname: 'part' }));
    const [, part] = patch.chain(menu.at(1), 'route part', 't b i i', 's ombak-refresh');
    patch.connect(part.at(2), filter.at(1));
    patch.chain(part.at(1), message('set part $1'), address);

    patch.section(comment('A dropped file or folder is analysed, and becomes the sound of the part.'));
    const textcolor = rgba(COLOURS.text);
    patch.chain(
      shown('dropfile', [16, 150, 264, 44], { bordercolor: rgba(COLOURS.bronze), varname: 'drop' }),
      'prepend load',
      's ombak-to-server',
    );
    patch.chain(
      shown('comment', [16, 196, 264, 20], { text: 'Drop a recording or a folder above', textcolor }),
    );
    const [, news] = patch.chain('r ombak-from-server', 'route opened connected');
    const [, order] = patch.chain(news, 'prepend sound', 't b l', 's ombak-refresh');
    patch.chain(order.at(1), 's ombak-to-part');
    return news.at(1);
  },
};

const FEEDBACK_PORT = DEFAULT_PORT + 2;

/** Through `udpsend` and `udpreceive`, to part 1 of a server that was started in a terminal. */
export const UDP_TRANSPORT: MaxTransport = {
  title: 'Ombak: part 1',
  bus: 'ombak-udp',
  address: (scope, words) =>
    `${scope === 'part' ? '/part/1' : ''}/${words === 'sounds' ? 'list' : words.replaceAll(' ', '/')}`,
  build(patch, open) {
    const [send] = patch.chain(open, `udpsend 127.0.0.1 ${DEFAULT_PORT}`);
    patch.chain(`metro ${SILENCE_MS} @active 1`, message(`/subscribe ${FEEDBACK_PORT}`), send);
    patch.chain('r ombak-udp-to-part', 's ombak-udp-to-server');
    const [receive] = patch.chain(`udpreceive ${FEEDBACK_PORT}`, 's ombak-udp-from-server');
    patch.chain(receive, 's ombak-udp-from-part');
    const text = 'Start the server in a terminal: ombak demo --no-phrase, or ombak serve FOLDER';
    patch.chain(shown('comment', [16, 156, 264, 48], { text, textcolor: rgba(COLOURS.text) }));

    patch.section(comment('The server sends its status twice a second for as long as it runs.'));
    const [, , heard, , change] = patch.chain(
      'r ombak-udp-from-server',
      'route /status',
      't b b',
      message('1'),
      'change',
    );
    patch.chain(heard.at(1), `delay ${SILENCE_MS}`, message('0'), change);
    return change;
  },
};
