import { existsSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Message } from '../../osc/message.js';
import { STEPS } from '../dispatch/work-budget.js';
import type { Gesture } from '../state/parameter-controller.js';
import { blaming, type Line } from '../lines.js';
import { NO_CHOICES, type Choices } from '../state/parts.js';
import { formatPreset, parsePreset, type Preset, type PresetPart } from '../presets/preset-file.js';
import type { Stage } from '../state/server-state.js';
import { chooseTuning, isScalaPath } from '../state/tunings.js';
import type { Handler, Handlers } from './handler.js';
import { loadFor } from './loading.js';

const listing = ({ presets }: Stage): Message => ({ address: '/preset/list', args: presets.names() });

function readPreset({ presets }: Stage, path: string): Preset {
  const text = presets.read(path);
  return blaming(path, () => parsePreset(text, dirname(path)));
}

function lacksSounds({ sounds }: Stage, preset: Preset): boolean {
  const names = preset.parts.flatMap(({ choices }) => [choices.sound?.words[0], choices.target?.words[0]]);
  return names.some((name) => name && !sounds.has(name));
}

function choicesOf({ sounds, folders }: Stage, { choices }: PresetPart): Choices {
  const read = <Value>(line: Line | undefined, meaning: (words: string[]) => Value): Value | undefined =>
    line && blaming(`line ${line.number}`, () => meaning(line.words));
  const soundOf = ([name]: string[]): string => name && sounds.resolve(name);
  return {
    sound: read(choices.sound, soundOf) ?? NO_CHOICES.sound,
    target: read(choices.target, soundOf) ?? NO_CHOICES.target,
    tuning:
      read(choices.tuning, (words) => chooseTuning(words, (path) => folders.toRead(path))) ??
      NO_CHOICES.tuning,
  };
}

/** All of the preset, or nothing if one line of it cannot be met. */
function apply(stage: Stage, path: string, preset: Preset, gesture: Gesture): void {
  const { engine, controls, parts, master } = stage;
  const choices = blaming(path, () => preset.parts.map((part) => choicesOf(stage, part)));
  engine.atomically(() => {
    controls.restore(master, preset.master, gesture);
    parts.all.forEach((part, index) => {
      controls.restore(part, preset.parts[index].values, gesture);
      parts.setSound(part, choices[index].sound, gesture);
      parts.setTarget(part, choices[index].target, gesture);
      parts.setTuning(part, choices[index].tuning, gesture);
    });
  });
}

/** Starts from a preset that the user has named, whose files therefore count as named too. */
export async function startFromPreset(stage: Stage, nameOrFile: string): Promise<void> {
  const isFile = /[/\\]/.test(nameOrFile) || (existsSync(nameOrFile) && statSync(nameOrFile).isFile());
  const path = isFile ? resolve(nameOrFile) : stage.folders.presetPath(nameOrFile);
  const preset = readPreset(stage, path);
  const scalaFiles = preset.parts.flatMap(({ choices }) => choices.tuning?.words.filter(isScalaPath) ?? []);
  for (const file of [...scalaFiles, ...preset.sources.map((source) => source.path)])
    stage.folders.admit(file);
  for (const source of preset.sources) if (lacksSounds(stage, preset)) await stage.loader.loadNamed(source);
  apply(stage, path, preset, { rampSeconds: 0 });
}

const recall: Handler = (stage, call, [name, seconds]) => {
  call.spend(4 * STEPS.file);
  const path = stage.folders.presetPath(String(name));
  const preset = readPreset(stage, path);
  const gesture = { frame: call.frame, rampSeconds: seconds as number | undefined };
  if (!lacksSounds(stage, preset)) return apply(stage, path, preset, gesture);
  call.later(async () => {
    for (const source of preset.sources) {
      if (!lacksSounds(stage, preset)) break;
      await loadFor(stage, call, { ...source, path: blaming(path, () => stage.folders.toRead(source.path)) });
    }
    apply(stage, path, preset, gesture);
  });
};

export const PRESETS = {
  '/preset/save': (stage, call, [name]) => {
    call.spend(STEPS.file);
    const path = stage.folders.presetPath(String(name));
    call.later(async () => {
      await stage.tasks.inTurn('presets', stage.presets.save(path, formatPreset(stage, dirname(path))));
      stage.publish(listing(stage), call.client);
    });
  },
  '/preset/recall': recall,
  '/preset/list': (stage, call) => {
    call.spend(STEPS.path);
    call.answer(listing(stage));
  },
} satisfies Handlers;
