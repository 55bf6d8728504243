import { existsSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { withErrorContext } from '../../../src/errors.js';
import type { Message } from '../../osc/message.js';
import { COSTS } from '../dispatch/work-budget.js';
import type { Line } from '../lines.js';
import { formatPreset, parsePreset, type Preset, type PresetPart } from '../presets/preset-file.js';
import type { ChangeOptions } from '../state/parameter-controller.js';
import { NO_SELECTIONS, type Selections } from '../state/parts.js';
import type { ServerState } from '../state/server-state.js';
import { chooseTuning, isScalaPath } from '../state/tunings.js';
import type { Handler, Handlers } from './handler.js';
import { loadFor } from './loading.js';

const listing = ({ presets }: ServerState): Message => ({ address: '/preset/list', args: presets.names() });

function readPreset({ presets }: ServerState, path: string): Preset {
  const text = presets.read(path);
  return withErrorContext(path, () => parsePreset(text, dirname(path)));
}

function lacksSounds({ sounds }: ServerState, preset: Preset): boolean {
  const names = preset.parts.flatMap(({ selections }) => [
    selections.sound?.words[0],
    selections.target?.words[0],
  ]);
  return names.some((name) => name && !sounds.has(name));
}

function selectionsOf({ sounds, folders }: ServerState, { selections }: PresetPart): Selections {
  const read = <Value>(line: Line | undefined, meaning: (words: string[]) => Value): Value | undefined =>
    line && withErrorContext(`line ${line.number}`, () => meaning(line.words));
  const soundOf = ([name]: string[]): string => name && sounds.resolve(name);
  return {
    sound: read(selections.sound, soundOf) ?? NO_SELECTIONS.sound,
    target: read(selections.target, soundOf) ?? NO_SELECTIONS.target,
    tuning:
      read(selections.tuning, (words) => chooseTuning(words, (path) => folders.toRead(path))) ??
      NO_SELECTIONS.tuning,
    stroke: selections.stroke?.words[0].toLowerCase() ?? NO_SELECTIONS.stroke,
  };
}

/** All of the preset, or nothing if one line of it cannot be met. */
function apply(state: ServerState, path: string, preset: Preset, options: ChangeOptions): void {
  const { engine, parameters, parts, master } = state;
  const selections = withErrorContext(path, () => preset.parts.map((part) => selectionsOf(state, part)));
  engine.atomically(() => {
    parameters.restore(master, preset.master, options);
    parts.all.forEach((part, index) => {
      parameters.restore(part, preset.parts[index].values, options);
      parts.setSound(part, selections[index].sound, options);
      parts.setTarget(part, selections[index].target, options);
      parts.setStroke(part, selections[index].stroke, options);
      parts.setTuning(part, selections[index].tuning, options);
    });
  });
}

/**
 * Recalls the preset of `--preset`. The user named it on the command line, so the files that it refers to may be
 * read too.
 */
export async function startFromPreset(state: ServerState, nameOrFile: string): Promise<void> {
  const isFile = /[/\\]/.test(nameOrFile) || (existsSync(nameOrFile) && statSync(nameOrFile).isFile());
  const path = isFile ? resolve(nameOrFile) : state.folders.presetPath(nameOrFile);
  const preset = readPreset(state, path);
  const scalaFiles = preset.parts.flatMap(
    ({ selections }) => selections.tuning?.words.filter(isScalaPath) ?? [],
  );
  for (const file of [...scalaFiles, ...preset.sources.map((request) => request.path)])
    state.folders.admit(file);
  for (const request of preset.sources) if (lacksSounds(state, preset)) await state.loader.loadNamed(request);
  apply(state, path, preset, { rampSeconds: 0 });
}

const recall: Handler = (state, context, [name, seconds]) => {
  context.spend(4 * COSTS.file);
  const path = state.folders.presetPath(String(name));
  const preset = readPreset(state, path);
  const options = { frame: context.frame, rampSeconds: seconds as number | undefined };
  if (!lacksSounds(state, preset)) return apply(state, path, preset, options);
  context.later(async () => {
    for (const request of preset.sources) {
      if (!lacksSounds(state, preset)) break;
      await loadFor(state, context, {
        ...request,
        path: withErrorContext(path, () => state.folders.toRead(request.path)),
      });
    }
    apply(state, path, preset, options);
  });
};

export const PRESETS = {
  '/preset/save': (state, context, [name]) => {
    context.spend(COSTS.file);
    const path = state.folders.presetPath(String(name));
    context.later(async () => {
      await state.tasks.inTurn('presets', state.presets.save(path, formatPreset(state, dirname(path))));
      state.publish(listing(state), context.client);
    });
  },
  '/preset/recall': recall,
  '/preset/list': (state, context) => {
    context.spend(COSTS.path);
    context.answer(listing(state));
  },
} satisfies Handlers;
