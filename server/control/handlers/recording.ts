import { mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { OmbakError } from '../../../src/errors.js';
import { fileError } from '../../../src/io/file-error.js';
import type { LiveAudio } from '../../audio/live-audio.js';
import type { Message } from '../../osc/message.js';
import type { Client } from '../feedback/subscribers.js';
import type { ServerState } from '../state/server-state.js';
import type { Handlers } from './handler.js';

export function liveAudio({ live }: ServerState): LiveAudio {
  if (!live) throw new OmbakError('it needs a running server; a score has no device');
  return live;
}

export function recordingMessage({ live }: ServerState): Message {
  return { address: '/recording', args: live?.recordingPath ? [1, live.recordingPath] : [0] };
}

/** Such as `take-2026-03-14-213005-250`, in local time, so that takes sort as they were played. */
function takeName(): string {
  const local = new Date(Date.now() - new Date().getTimezoneOffset() * 60_000).toISOString();
  return `take-${local.slice(0, -1).replaceAll(':', '').replace(/[T.]/g, '-')}`;
}

/** Records to a new file in the record folder. */
export async function startTake(
  state: ServerState,
  name: string = takeName(),
  client?: Client,
): Promise<void> {
  const live = liveAudio(state);
  if (live.recordingPath)
    throw new OmbakError(`${live.recordingPath} is being recorded; send /record/stop first`);
  const file = state.folders.toRecord(name);
  await mkdir(dirname(file), { recursive: true }).catch((error) => {
    throw fileError(error, `cannot write ${file}`);
  });
  await live.startRecording(file);
  state.publish(recordingMessage(state), client);
}

export const RECORDING = {
  '/record/start': (state, context, [path]) => {
    liveAudio(state);
    // A button sends 1, which means no path.
    const start = (): Promise<void> =>
      startTake(state, path === undefined || path === '1' ? undefined : String(path), context.client);
    context.later(() => state.tasks.inTurn('recorder', start));
  },
  '/record/stop': (state, context) => {
    const live = liveAudio(state);
    const stop = async (): Promise<void> => {
      if (!live.recordingPath) throw new OmbakError('nothing is being recorded');
      state.publish({ address: '/recording', args: [0, await live.stopRecording()] }, context.client);
    };
    context.later(() => state.tasks.inTurn('recorder', stop));
  },
} satisfies Handlers;
