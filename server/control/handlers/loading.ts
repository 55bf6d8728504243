import { OmbakError } from '../../../src/errors.js';
import { checkedName } from '../../bank/names.js';
import { readNumber, readPairs } from '../dispatch/arguments.js';
import { STEPS } from '../dispatch/work-budget.js';
import { readSource, type Source } from '../state/loader.js';
import type { Call, Stage } from '../state/server-state.js';
import type { Handler, Handlers } from './handler.js';
import { liveAudio } from './recording.js';

/** Long enough for a saron; a gong wants more. */
const CAPTURE_SECONDS = 5;

/** Loads a source that has been checked against the folders, and tells the sender how each file fared. */
export async function loadFor(stage: Stage, call: Call, source: Source): Promise<void> {
  const { loaded, failed, warnings } = await stage.loader.loadAsked(source);
  for (const name of loaded) stage.audience.confirm(call.client, { address: '/loaded', args: [name] });
  for (const { path, message } of failed) call.refuse(new OmbakError(`${path}: ${message}`));
  for (const { path, message } of warnings) stage.notice(`${path}: ${message}`, call.client);
}

const capture: Handler = (stage, call, [atom, ...rest]) => {
  const live = liveAudio(stage);
  const name = checkedName(String(atom));
  // A button adds 1 when it is pressed and 0 when it is let go.
  const pressed = rest.length % 2 === 0 || typeof rest.at(-1) === 'string' || rest.pop() !== 0;
  const pairs = readPairs(rest, ['seconds', 'threshold']);
  const seconds = readNumber(pairs.get('seconds') ?? CAPTURE_SECONDS, {
    name: 'seconds',
    min: 0.05,
    max: 60,
  });
  const threshold = pairs.get('threshold');
  const thresholdDb =
    threshold === undefined ? undefined : readNumber(threshold, { name: 'threshold', min: -120, max: 0 });
  if (!pressed) return;
  const waiting = thresholdDb === undefined ? '' : `, from the first sound above ${thresholdDb} dB`;
  const onListening = (): void => stage.notice(`listening for ${name}: ${seconds} s${waiting}`, call.client);
  call.later(async () => {
    const audio = await live.capture({ seconds, thresholdDb, onListening, signal: stage.captures.signal });
    for (const warning of await stage.bank.addAudio(name, audio))
      stage.notice(`${name}: ${warning}`, call.client);
    stage.audience.confirm(call.client, { address: '/loaded', args: [name] });
    stage.loader.offer(name);
  });
};

export const LOADING = {
  '/load': (stage, call, args) => {
    call.spend(STEPS.path);
    const source = readSource(args);
    const path = stage.folders.toRead(source.path);
    call.later(() => loadFor(stage, call, { ...source, path }));
  },
  '/free': ({ bank, sounds, audience, loader }, call, [wanted]) => {
    const name = sounds.resolve(String(wanted));
    bank.free(name);
    audience.confirm(call.client, { address: '/freed', args: [name] });
    loader.listSoon();
  },
  '/capture': capture,
} satisfies Handlers;
