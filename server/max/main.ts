import type MaxApi from 'max-api';
import type { Atom } from '../osc/message.js';
import { MaxBridge } from './bridge.js';

/** What `node.script` runs. `npm run build:max` bundles it as one CommonJS file that needs nothing beside it. */

// eslint-disable-next-line @typescript-eslint/no-require-imports -- Max supplies this module, and documents it so.
const max: typeof MaxApi.default = require('max-api');

/** A message to Max fails only when Max is closing, and then there is nobody to tell. */
const ignore = (): void => undefined;

const bridge: MaxBridge = new MaxBridge({
  scriptFolder: __dirname,
  outlet: (...atoms) => void max.outlet(...atoms).catch(ignore),
  post: (line) => void max.post(line).catch(ignore),
  setDict: (name, content) => max.setDict(name, content),
});

max.addHandler(max.MESSAGE_TYPES.ALL, (_handled: boolean, ...atoms: Atom[]) => bridge.receive(atoms));

// If Max itself dies, our sockets would keep this process, and so the server, alive.
process.on('disconnect', () => process.exit());
