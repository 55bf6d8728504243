import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { OmbakError } from '../../src/errors.js';
import { moveAside } from '../../src/io/move-aside.js';
import { refuseToOverwrite } from '../../src/io/overwrite-guard.js';
import { startFromPreset } from './handlers/presets.js';
import { liveAudio, startTake } from './handlers/recording.js';
import { resumePath } from './presets/autosave.js';
import type { ServerState } from './state/server-state.js';

/** What a server starts with. */
export interface InitialState {
  /** Files and folders to load. */
  paths?: string[];
  /** A preset's name or file to start from. */
  preset?: string;
  /** Starts from the state as it last stood, if there is one, in place of `preset`. */
  resume?: boolean;
  /** A WAV file to record to from the start. One that is there already is moved aside. */
  record?: string;
  /** Closes the server, also while it starts. */
  signal?: AbortSignal;
}

/** `prepare` runs when the paths are loaded. */
export async function loadInitialState(
  state: ServerState,
  { paths = [], preset, resume, record, signal }: InitialState,
  prepare: () => Promise<void> | void,
): Promise<void> {
  const restarts = resume && existsSync(resumePath(state.folders));
  for (const path of paths) {
    await state.loader.loadNamed({ path: resolve(path) }, signal).catch((error: unknown) => {
      if (!restarts) throw error;
      noticeRefusal(state, 'resuming without it', error);
    });
  }
  await prepare();
  const resumed = resume ? await resumeState(state) : undefined;
  if (!resumed && preset !== undefined) await startFromPreset(state, preset);
  signal?.throwIfAborted();
  if (record !== undefined) await recordTo(state, record);
  else if (resumed?.recording) await resumeRecording(state);
}

/** A server that is restarted on stage must come up, so a path or a state that cannot be read is only a notice. */
async function resumeState(state: ServerState): Promise<{ recording: boolean } | undefined> {
  const path = resumePath(state.folders);
  if (!existsSync(path)) return void state.notice(`there is no state to resume in ${state.folders.presets}`);
  return startFromPreset(state, path).catch((error: unknown) => noticeRefusal(state, 'cannot resume', error));
}

function resumeRecording(state: ServerState): Promise<void> {
  return startTake(state).then(
    () => state.notice(`the recording goes on in ${state.live?.recordingPath}`),
    (error: unknown) => noticeRefusal(state, 'the recording cannot go on', error),
  );
}

function noticeRefusal(state: ServerState, what: string, error: unknown): undefined {
  if (!(error instanceof OmbakError)) throw error;
  state.notice(`${what}: ${error.message}`);
}

async function recordTo(state: ServerState, path: string): Promise<void> {
  const { bank } = state;
  refuseToOverwrite(
    path,
    bank.names().flatMap((name) => bank.sourcePath(name) ?? []),
  );
  const aside = await moveAside(path);
  if (aside) state.notice(`${path} was there already, and is now ${aside}`);
  await liveAudio(state).startRecording(resolve(path));
}
