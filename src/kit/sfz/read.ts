// The meaning of an SFZ file: what its headers pass down, and the regions that come of it.
import { OmbakError, messageOf } from '../../errors.js';
import { PLAIN_REGION, type Region } from '../kit.js';
import { excerpt, isWithoutEffect, readValue, standardName } from './opcodes.js';
import { readStatements, type IncludeReader } from './statements.js';

/** A stretch of a recording, in its own frames. It runs to the end unless `endFrame`, the first left out, is given. */
export interface Span {
  startFrame: number;
  endFrame?: number;
}

export interface SfzRegion {
  /** With no sound yet, and so no pitch. Its `centreNote` is NaN if the sound is to give that too. */
  region: Region;
  /** The path from the main file's folder, with forward slashes. None for a silent region. */
  sample?: string;
  span?: Span;
  place: string;
}

export interface Sfz {
  regions: SfzRegion[];
  /** The stroke that plays until another is asked for. */
  usualStroke?: string;
  /** Faults that cost regions. */
  faults: string[];
  warnings: string[];
}

export const NO_REGIONS = 'it has no <region> with a sample';
export const MAX_REGIONS = 20_000;
const MAX_LISTED = 50;

/** From the widest to the narrowest. Each header clears the ones after it. */
const LEVELS = ['global', 'master', 'group', 'region'];
/** Stands among the opcodes of a header that has a bad value, so that no region plays with that value left out. */
const FAULTY = 'faulty';

type Opcodes = Map<string, number | string>;

/** Reads the text of an SFZ file. A bad value costs the regions that it applies to, and the rest are read. */
export async function readSfz(text: string, readInclude: IncludeReader): Promise<Sfz> {
  const reader = new SfzReader();
  for (const statement of await readStatements(text, readInclude)) {
    if ('header' in statement) reader.open(statement.header, statement.place);
    else if ('opcode' in statement)
      reader.set(standardName(statement.opcode), statement.value, statement.place);
    else
      reader.strays.push(
        `${statement.place}: "${excerpt(statement.stray)}" is no header or opcode, and was passed over`,
      );
  }
  return reader.finish();
}

class SfzReader {
  readonly strays: string[] = [];
  private readonly regions: SfzRegion[] = [];
  private readonly faults = new Set<string>();
  private readonly ignored = new Set<string>();
  private readonly levels: Opcodes[] = LEVELS.map(() => new Map());
  private readonly control: Opcodes = new Map();
  private header = { name: 'global', place: '' };
  private regionCount = 0;
  private unreachableCount = 0;
  private usualSwitch?: number | string;

  open(name: string, place: string): void {
    if (this.header.name === 'region') this.addRegion(this.header.place);
    this.header = { name, place };
    if (LEVELS.includes(name)) for (const level of this.levels.slice(LEVELS.indexOf(name))) level.clear();
    else if (name === 'control') this.control.delete('default_path');
    else if (name) this.ignored.add(`<${name}>`);
  }

  set(opcode: string, text: string, place: string): void {
    const opcodes =
      this.header.name === 'control' ? this.control : this.levels[LEVELS.indexOf(this.header.name)];
    if (!opcodes) return;
    const noteOffset =
      Number(this.control.get('note_offset') ?? 0) + 12 * Number(this.control.get('octave_offset') ?? 0);
    try {
      const value = readValue(opcode, text, noteOffset);
      if (value === undefined) {
        if (!isWithoutEffect(opcode)) this.ignored.add(opcode);
      } else if (opcode === 'sw_default') this.usualSwitch = value;
      else if (/^(default_path|\w+_offset|set_cc\d+)$/.test(opcode)) this.control.set(opcode, value);
      else
        for (const name of opcode === 'key' ? ['lokey', 'hikey', 'pitch_keycenter'] : [opcode])
          opcodes.set(name, value);
    } catch (error) {
      if (!(error instanceof OmbakError)) throw error;
      this.faults.add(`${place}: ${messageOf(error)}`);
      opcodes.set(FAULTY, 1);
    }
  }

  finish(): Sfz {
    this.open('', '');
    const { regions, ignored, unreachableCount } = this;
    const strokes = regions.map(({ region }) => region).filter(({ stroke }) => stroke !== undefined);
    const warnings = firstFew(this.strays);
    if (ignored.size > 0) warnings.push(`ignored: ${firstFew([...ignored].map(excerpt)).join(', ')}`);
    if (unreachableCount > 0) {
      warnings.push(`left out ${unreachableCount} of the regions, which wait for a release or a controller`);
    }
    return {
      regions,
      usualStroke: (strokes.find(({ switchNote }) => switchNote === this.usualSwitch) ?? strokes[0])?.stroke,
      faults: firstFew([...this.faults]),
      warnings,
    };
  }

  private addRegion(place: string): void {
    if (++this.regionCount > MAX_REGIONS)
      throw new OmbakError(`it has more than ${MAX_REGIONS} regions, the limit`);
    const opcodes: Opcodes = new Map(this.levels.flatMap((level) => [...level]));
    if (opcodes.has(FAULTY) || this.control.has(FAULTY)) return;
    if (!answersStrikes(opcodes, this.control)) return void this.unreachableCount++;
    const region = regionOf(opcodes);
    const [sample, offset = 0, end] = [opcodes.get('sample'), opcodes.get('offset'), opcodes.get('end')];
    const fault = faultOf(
      region,
      sample,
      Number(offset),
      end === undefined || end === -1 ? Infinity : Number(end),
    );
    if (fault) return void this.faults.add(`${place}: ${fault}`);
    if (sample === '*silence' || end === -1) return void this.regions.push({ region, place });
    this.regions.push({
      region,
      place,
      sample: `${this.control.get('default_path') ?? ''}${sample}`.replaceAll('\\', '/'),
      // `end` is the last frame that plays.
      span:
        offset || end
          ? { startFrame: Number(offset), endFrame: end ? Number(end) + 1 : undefined }
          : undefined,
    });
  }
}

function firstFew(lines: string[]): string[] {
  return lines.length > MAX_LISTED
    ? [...lines.slice(0, MAX_LISTED), `and ${lines.length - MAX_LISTED} more`]
    : [...lines];
}

function answersStrikes(opcodes: Opcodes, control: Opcodes): boolean {
  const passes = ([opcode, limit]: [string, number | string]): boolean => {
    const [, side, controller] = /^(lo|hi)cc(\d+)$/.exec(opcode) ?? [];
    const value = control.get(`set_cc${controller}`) ?? 0;
    return !side || (side === 'lo' ? value >= limit : value <= limit);
  };
  const trigger = opcodes.get('trigger') ?? 'attack';
  return (
    (trigger === 'attack' || trigger === 'first') && opcodes.get('hikey') !== -1 && [...opcodes].every(passes)
  );
}

function regionOf(opcodes: Opcodes): Region {
  const number = (opcode: string, usual = 0): number => Number(opcodes.get(opcode) ?? usual);
  const volumeDb = ['volume', 'global_volume', 'master_volume', 'group_volume'].reduce(
    (sum, name) => sum + number(name),
    0,
  );
  const switchNote = opcodes.has('sw_last') ? number('sw_last') : undefined;
  return {
    ...PLAIN_REGION,
    switchNote,
    stroke:
      switchNote === undefined ? undefined : String(opcodes.get('sw_label') || switchNote).toLowerCase(),
    notes: [number('lokey'), number('hikey', 127)],
    centreNote: number('pitch_keycenter', 60),
    centsPerNote: number('pitch_keytrack', 100),
    cents: number('tune') + 100 * number('transpose'),
    velocities: [number('lovel', 1), number('hivel', 127)],
    velocityTracking: number('amp_veltrack', 100) / 100,
    sequenceLength: number('seq_length', 1),
    sequencePosition: number('seq_position', 1),
    random: [number('lorand'), number('hirand', 1)],
    gainDb: volumeDb + 20 * Math.log10(number('amplitude', 100) / 100),
    pan: number('pan') / 100,
    // Group 0 is no group.
    group: number('group') | 0 || undefined,
    offBy: number('off_by') | 0 || undefined,
  };
}

function faultOf(
  { notes, sequenceLength, sequencePosition }: Region,
  sample: number | string | undefined,
  offset: number,
  end: number,
): string | undefined {
  if (!sample) return 'the region has no sample';
  if (String(sample).startsWith('*') && sample !== '*silence')
    return `the generator ${excerpt(String(sample))} is not supported`;
  if (notes[0] > notes[1]) return 'lokey lies above hikey';
  if (sequencePosition > sequenceLength) return 'seq_position lies beyond seq_length';
  if (end > 0 && offset >= end) return 'offset must come before end';
}
