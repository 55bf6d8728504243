import { mkdir, readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fileError } from '../../../src/io/file-error.js';
import { writeWhole } from '../../../src/io/write-whole.js';
import type { Folders } from '../folders.js';
import type { ServerState } from '../state/server-state.js';
import { formatPreset } from './preset-file.js';
import { snapshot } from './snapshot.js';

/** With the time that a slow disk takes, what a crash loses stays under two seconds. */
const EVERY_MILLISECONDS = 500;
/** A start that forgets `--resume`, and then another, must not cost the concert's state. */
const EARLIER_RUNS_KEPT = 3;

/** A preset in all but its ending, which keeps it out of their list. */
export const resumePath = ({ presets }: Folders): string => join(presets, 'state.resume');

/** Keeps the state on disk for `--resume`. The function that it gives stops that, once the last state is written. */
export function startAutosave(state: ServerState): () => Promise<void> {
  const path = resumePath(state.folders);
  const textNow = (): string =>
    formatPreset({ ...snapshot(state), recording: state.live?.recordingPath !== undefined }, dirname(path));
  let written: string | undefined;
  let rotated = false;
  let failing = false;
  let writing: Promise<void> | undefined;

  const write = async (): Promise<void> => {
    const text = textNow();
    // A server with nothing in it has no state worth a folder.
    if (text === written || (written === undefined && text.trim().split('\n').length === 1)) return;
    try {
      await mkdir(dirname(path), { recursive: true });
      if (!rotated) await keepEarlierRuns(path, text);
      rotated = true;
      await writeWhole(path, text);
      [written, failing] = [text, false];
    } catch (error) {
      if (!failing)
        state.notice(
          `${fileError(error, `cannot write ${path}`).message}; --resume will not have this state`,
        );
      failing = true;
    }
  };
  const tick = (): Promise<void> => (writing ??= write().finally(() => (writing = undefined)));
  const timer = setInterval(tick, EVERY_MILLISECONDS).unref();
  void tick();
  return async () => {
    clearInterval(timer);
    await writing;
    await tick();
  };
}

/** Copies the last run's state to `state.resume.1`, and that of the one before to `.2`, unless nothing would be lost. */
async function keepEarlierRuns(path: string, newText: string): Promise<void> {
  const paths = Array.from({ length: EARLIER_RUNS_KEPT + 1 }, (_, age) =>
    age === 0 ? path : `${path}.${age}`,
  );
  const texts = await Promise.all(paths.map((one) => readFile(one, 'utf8').catch(() => undefined)));
  if (texts[0] === undefined || texts[0] === newText) return;
  for (let age = EARLIER_RUNS_KEPT; age > 0; age--) {
    const text = texts[age - 1];
    if (text !== undefined) await writeWhole(paths[age], text);
  }
}
