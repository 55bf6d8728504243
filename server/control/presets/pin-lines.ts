// The lines of a preset that say what its names stand for. docs/presets.md has their form.
import { resolve } from 'node:path';
import { METHODS, type Method } from '../../../src/analysis/options.js';
import { OmbakError } from '../../../src/errors.js';
import type { AnalysisSettings } from '../../bank/job.js';
import { checkedName } from '../../bank/names.js';
import type { InstrumentPin, KitPin, Pins, SoundPin } from '../../bank/pins/pins.js';
import type { Atom } from '../../osc/message.js';
import { quoted, readNumber, readPairs } from '../dispatch/arguments.js';

export const PIN_WORDS = ['sound', 'instrument', 'take', 'kit'];

const pairsOf = (values: Record<string, Atom | undefined>): Atom[] =>
  Object.entries(values).flatMap(([key, value]) => (value === undefined ? [] : [key, value]));

/** The words of each line. */
export function formatPins({ sounds, kits }: Pins, portable: (path: string) => string): Atom[][] {
  const instruments = [...new Set(kits.flatMap((kit) => kit.instruments))];
  const numberOf = (instrument: InstrumentPin): number => instruments.indexOf(instrument) + 1;
  return [
    ...sounds.map(({ name, path, span, analysis: { method, ...options } = {} }) => [
      ...['sound', name, ...(path === undefined ? [] : [portable(path)])],
      ...pairsOf({
        from: span?.startFrame,
        to: span?.endFrame,
        method,
        options: Object.keys(options).length > 0 ? JSON.stringify(options) : undefined,
      }),
    ]),
    ...instruments.flatMap(({ levelDb, members }, at) => [
      ['instrument', at + 1, levelDb, ...members.map(({ sound }) => sound)],
      ...members
        .filter(({ sound, words }) => sound !== words)
        .map(({ sound, words }) => ['take', at + 1, sound, words]),
    ]),
    ...kits.map(({ name, instruments: own, folder, sfz, of }) => [
      ...['kit', name, own.map(numberOf).join(',')],
      ...pairsOf({ folder: folder && portable(folder), sfz: sfz && portable(sfz), of }),
    ]),
  ];
}

/** Collects the pins of a preset that lies in `folder`, line by line. */
export class PinReader {
  readonly pins: Pins = { sounds: [], kits: [] };
  private readonly instruments = new Map<string, InstrumentPin>();

  constructor(private readonly folder: string) {}

  read([word, name = '', ...rest]: string[]): void {
    if (word === 'sound') this.pins.sounds.push(this.readSound(checkedName(name), rest));
    else if (word === 'kit') this.pins.kits.push(this.readKit(checkedName(name), rest));
    else if (word === 'instrument') {
      const levelDb = readNumber(rest[0] ?? '', { name: "the instrument's level", min: -300, max: 60 });
      this.instruments.set(name, {
        levelDb,
        members: rest.slice(1).map((sound) => ({ sound, words: sound })),
      });
    } else {
      const member = this.instrument(name).members.find(({ sound }) => sound === rest[0]);
      if (!member || rest.length !== 2)
        throw new OmbakError('write take INSTRUMENT SOUND WORDS, for a sound of that instrument');
      member.words = rest[1];
    }
  }

  private readSound(name: string, [path, ...rest]: (string | undefined)[]): SoundPin {
    const pairs = readPairs(rest as string[], ['from', 'to', 'method', 'options']);
    const [startFrame, endFrame] = ['from', 'to'].map((key) =>
      pairs.has(key)
        ? Math.round(readNumber(pairs.get(key) as Atom, { name: key, min: 0, max: 2 ** 33 }))
        : undefined,
    );
    return {
      name,
      path: path === undefined ? undefined : resolve(this.folder, path),
      span:
        startFrame === undefined && endFrame === undefined
          ? undefined
          : { startFrame: startFrame ?? 0, endFrame },
      analysis: readAnalysis(pairs.get('method'), pairs.get('options')),
    };
  }

  private readKit(name: string, [numbers = '', ...rest]: string[]): KitPin {
    const pairs = readPairs(rest, ['folder', 'sfz', 'of']);
    const [folder, sfz] = ['folder', 'sfz'].map((key) =>
      pairs.has(key) ? resolve(this.folder, String(pairs.get(key))) : undefined,
    );
    const instruments = numbers.split(',').map((number) => this.instrument(number));
    return { name, instruments, folder, sfz, of: pairs.get('of')?.toString() };
  }

  private instrument(number: string): InstrumentPin {
    const instrument = this.instruments.get(number);
    if (!instrument) throw new OmbakError(`no line above gives instrument ${quoted(number)}`);
    return instrument;
  }
}

function readAnalysis(method: Atom | undefined, options: Atom = '{}'): AnalysisSettings | undefined {
  if (method === undefined) return undefined;
  if (!METHODS.includes(method as Method))
    throw new OmbakError(`unknown method ${quoted(method)}; choose ${METHODS.join(', ')}`);
  try {
    if (String(options).startsWith('{'))
      return { ...(JSON.parse(String(options)) as object), method: method as Method };
  } catch {
    // Refused below.
  }
  throw new OmbakError(`the options must be a JSON object, not ${quoted(options)}`);
}
