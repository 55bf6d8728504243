import { existsSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { OmbakError, withErrorContext } from '../../../src/errors.js';
import { pathsOf } from '../../bank/pins/pins.js';
import { withProgressBar } from '../../bank/progress-bar.js';
import type { Message } from '../../osc/message.js';
import { COSTS } from '../dispatch/work-budget.js';
import type { Folders } from '../folders.js';
import { formatPreset, parsePreset, scalaFilesOf, type Preset } from '../presets/preset-file.js';
import { Recall } from '../presets/recall.js';
import { snapshot } from '../presets/snapshot.js';
import type { ServerState } from '../state/server-state.js';
import type { Handler, Handlers } from './handler.js';

const listing = ({ presets }: ServerState): Message => ({ address: '/preset/list', args: presets.names() });

export function readPreset({ presets }: Pick<ServerState, 'presets'>, path: string): Preset {
  const text = presets.read(path);
  return withErrorContext(path, () => parsePreset(text, dirname(path)));
}

/** The file of a preset that is named on the command line. */
export function presetFileOf(folders: Folders, nameOrFile: string): string {
  const isFile = /[/\\]/.test(nameOrFile) || (existsSync(nameOrFile) && statSync(nameOrFile).isFile());
  return isFile ? resolve(nameOrFile) : folders.presetPath(nameOrFile, true);
}

/**
 * Recalls the preset of `--preset`, with all its sounds. The user named it on the command line, so the files that it
 * refers to may be read too. What is missing is a notice.
 */
export async function startFromPreset(
  state: ServerState,
  nameOrFile: string,
  onMissing?: (text: string) => void,
): Promise<Preset> {
  const path = presetFileOf(state.folders, nameOrFile);
  const preset = readPreset(state, path);
  for (const file of [
    ...scalaFilesOf(preset),
    ...preset.sources.map((request) => request.path),
    ...pathsOf(preset.pins),
  ]) {
    state.folders.admit(file);
  }
  // They wait for the progress bar to go.
  const lines: string[] = [];
  const tell = (text: string): void => void lines.push(text);
  await withProgressBar(async (onProgress) => {
    const recall = new Recall(
      state,
      path,
      preset,
      { missing: onMissing ?? tell, notice: tell, onProgress },
      true,
    );
    if (recall.start({ rampSeconds: 0 })) await recall.finish({});
  });
  for (const line of lines) state.notice(line);
  return preset;
}

const recall: Handler = (state, context, [name, seconds]) => {
  context.spend(4 * COSTS.file);
  const { client, frame } = context;
  const path = state.folders.presetPath(String(name), true);
  const recalled = new Recall(state, path, readPreset(state, path), {
    missing: (text) => context.refuse(new OmbakError(text)),
    notice: (text) => state.notice(text, client),
    loaded: (sound) => state.subscribers.confirm(client, { address: '/loaded', args: [sound] }),
  });
  state.tasks.checkRoom();
  if (recalled.start({ frame, rampSeconds: seconds as number | undefined }))
    context.later(() => recalled.finish({ frame }));
};

export const PRESETS = {
  '/preset/save': (state, context, [name]) => {
    context.spend(COSTS.file);
    const path = state.folders.presetPath(String(name));
    context.later(async () => {
      await state.tasks.inTurn(
        'presets',
        state.presets.save(path, formatPreset(snapshot(state), dirname(path))),
      );
      state.publish(listing(state), context.client);
    });
  },
  '/preset/recall': recall,
  '/preset/list': (state, context) => {
    context.spend(COSTS.path);
    context.answer(listing(state));
  },
} satisfies Handlers;
