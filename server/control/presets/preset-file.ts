import { isAbsolute, relative, resolve, sep } from 'node:path';
import { PART_COUNT } from '../../../src/engine/layout.js';
import { fromFader } from '../../../src/engine/parameters.js';
import { OmbakError, withErrorContext } from '../../../src/errors.js';
import { formatMessage, type Message } from '../../osc/message.js';
import { quoted, readArguments } from '../dispatch/arguments.js';
import { findRoute, unknownAddress } from '../dispatch/router.js';
import { checkVersion, readLines, type Line } from '../lines.js';
import { readLoadRequest, type LoadRequest } from '../state/loader.js';
import { ParameterStore, pathOf } from '../state/parameter-store.js';
import { NO_SELECTIONS, SELECTIONS, selectionMessage, type Selections } from '../state/parts.js';
import type { ServerState } from '../state/server-state.js';
import { isScalaPath } from '../state/tunings.js';

const HEADER = 'ombak-preset';
const VERSION = 1;

export interface PresetPart {
  values: ParameterStore;
  /** The lines that choose a sound, target, tuning or stroke, without their addresses. */
  selections: Partial<Record<keyof Selections, Line>>;
}

/** The whole state. What it leaves out is at its default. */
export interface Preset {
  /** Where to find its sounds if they are not loaded. */
  sources: LoadRequest[];
  master: ParameterStore;
  parts: PresetPart[];
}

/** The state as the messages that would bring it about. Paths are relative to `folder`, so a show can be moved. */
export function formatPreset({ master, parts, loader }: ServerState, folder: string): string {
  const portable = (path: string): string => relative(folder, path).split(sep).join('/');
  const sources = new Set(
    parts.all.flatMap(({ sound, target }) => [sound, target].flatMap((name) => loader.sourceOf(name) ?? [])),
  );
  const messages: Message[] = [...sources].map(({ path, name, method }) => ({
    address: '/load',
    args: [portable(path), ...(name ? [name] : []), ...(method ? ['method', method] : [])],
  }));
  for (const part of parts.all) {
    for (const selection of SELECTIONS) {
      const { address, args } = selectionMessage(part, selection);
      if (args[0] === selectionMessage({ ...part, ...NO_SELECTIONS }, selection).args[0]) continue;
      const isFile = selection === 'tuning' && isAbsolute(String(args[0]));
      messages.push({ address, args: isFile ? args.map(String).map(portable) : args });
    }
  }
  for (const { prefix, values } of [master, ...parts.all]) {
    for (const { parameter, track, value } of values.changed()) {
      messages.push({ address: `${prefix}/${pathOf(parameter, track)}`, args: [value] });
    }
  }
  return [`${HEADER} ${VERSION}`, ...messages.map(formatMessage), ''].join('\n');
}

/** Reads a preset that lies in `folder`. A refusal gives the line. */
export function parsePreset(text: string, folder: string): Preset {
  const [header, ...lines] = readLines(text);
  checkVersion(header, HEADER, VERSION);
  const parts = Array.from({ length: PART_COUNT }, () => ({ values: new ParameterStore(), selections: {} }));
  const preset: Preset = { sources: [], master: new ParameterStore(), parts };
  for (const line of lines) withErrorContext(`line ${line.number}`, () => addLine(preset, line, folder));
  return preset;
}

function addLine(preset: Preset, { number, words: [address, ...words] }: Line, folder: string): void {
  const route = findRoute(address);
  if (!route) throw unknownAddress(address);
  const { entry, placeholders } = route;
  if ((entry.kind !== 'value' && address !== '/load') || placeholders.ID) {
    throw new OmbakError(`${quoted(address)} is not a part of the state`);
  }
  const args = withErrorContext(address, () => readArguments(entry, words));
  const part: PresetPart | undefined = preset.parts[Number(placeholders.N) - 1];
  const { parameter, normalized } = entry;
  if (parameter) {
    if (args.length > 1)
      throw new OmbakError(`${address} takes one value here; /preset/recall sets the glide`);
    const value = normalized ? fromFader(parameter, Number(args[0])) : Number(args[0]);
    (part?.values ?? preset.master).keep({
      parameter,
      track: Number(placeholders.K) || undefined,
      value,
      frame: 0,
    });
  } else if (part) {
    const selection = address.split('/').at(-1) as keyof Selections;
    const located = words.map((word) =>
      selection === 'tuning' && isScalaPath(word) ? resolve(folder, word) : word,
    );
    part.selections[selection] = { number, words: located };
  } else {
    preset.sources.push(readLoadRequest([resolve(folder, words[0]), ...words.slice(1)]));
  }
}
