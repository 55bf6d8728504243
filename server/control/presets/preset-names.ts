import { basename, dirname } from 'node:path';
import { withErrorContext } from '../../../src/errors.js';
import { normalizeName, soundName } from '../../bank/names.js';
import { hasPin } from '../../bank/pins/pins.js';
import type { Line } from '../lines.js';
import type { PartState } from '../state/parts.js';
import type { ServerState } from '../state/server-state.js';
import type { Preset } from './preset-file.js';

/** A part's sound or target, as a preset names it. */
export interface Choice {
  part: PartState;
  selection: 'sound' | 'target';
  name: string;
  line?: Line;
}

export function choicesOf({ parts }: ServerState, preset: Preset): Choice[] {
  return parts.all.flatMap((part, at) =>
    (['sound', 'target'] as const).map((selection) => {
      const line = preset.parts[at].selections[selection];
      return { part, selection, line, name: normalizeName(line?.words[0] ?? '') };
    }),
  );
}

/** The loaded sound or kit that a preset means by a name. */
export function loadedName({ sounds, bank }: ServerState, preset: Preset, name: string): string | undefined {
  if (name === '') return name;
  if (hasPin(preset.pins, name)) return sounds.has(name) ? name : undefined;
  // A name that is not pinned may have had its folder in front only because another file was loaded first.
  const inFolder = (path = ''): string => `${normalizeName(basename(dirname(path)))}/${soundName(path)}`;
  return (
    sounds.find(name) ??
    bank.names().find((other) => inFolder(bank.source(other)?.path) === name) ??
    bank.kitNames().find((other) => inFolder(bank.kitMaker.originOf(other).path) === name)
  );
}

/** A name that is neither loaded nor pinned is a mistake, unless a `/load` line that may be read could bring it. */
export function checkLoadable(
  { folders, sounds }: ServerState,
  { sources }: Preset,
  { name, line }: Choice,
): void {
  if (sources.some(({ path }) => folders.mayRead(path))) return;
  if (sources.length > 0) folders.toRead(sources[0].path);
  withErrorContext(`line ${line?.number}`, () => sounds.resolve(name));
}
