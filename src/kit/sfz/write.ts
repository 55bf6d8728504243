import { OmbakError } from '../../errors.js';
import { PLAIN_REGION, type Kit, type Region } from '../kit.js';
import { fitToNotes } from '../tuning/fit.js';
import { hzToNote } from '../tuning/tuning.js';
import { hasOwnScale } from '../wanted-note.js';
import type { Span } from './read.js';

/** Where a sound's recording is: its path from the SFZ file's folder, with forward slashes. */
export type SampleFinder = (sound: string) => { path: string; span?: Span };

/** C0, below the deepest gong. */
const FIRST_SWITCH_NOTE = 12;
/** What a player would take for a comment, a header, a variable or the next opcode. */
const MISREAD_IN_PATH = /\/\/|\/\*|<\w+>|#(define|include)|[\s>"][\w$]+\s*=|\\|\p{Cc}|^[\s*"]/u;

const GUIDE = [
  '// Each <group> is a key, and each <region> a take or a stroke of it. To correct a key, move its regions to',
  '// another group, or change its notes. pitch_keycenter is the note nearest to its pitch.',
];

/** A kit as an SFZ file that plays as the kit does, and is laid out to be edited. */
export function formatSfz(kit: Kit, findSample: SampleFinder): string {
  return formatRegions(kit.layout ?? layOut(kit), kit.strokes[0], findSample);
}

export function formatRegions(
  regions: Region[],
  usualStroke: string | undefined,
  findSample: SampleFinder,
): string {
  const switchNotes = regions.flatMap(({ switchNote }) => switchNote ?? []);
  const usual = regions.find(({ stroke }) => stroke === usualStroke)?.switchNote;
  const lines = [...GUIDE];
  if (usual !== undefined) {
    const range = {
      sw_lokey: Math.min(...switchNotes),
      sw_hikey: Math.max(...switchNotes),
      sw_default: usual,
    };
    lines.push('', `<global> ${opcodeText(range)}`);
  }
  let group = '';
  for (const region of regions) {
    const opcodes = groupOpcodes(region);
    const pitchHz = region.pitchHz * 2 ** (region.cents / 1200);
    if (opcodes !== group) lines.push('', `<group> ${opcodes} // ${pitchHz.toFixed(1)} Hz`);
    group = opcodes;
    lines.push(`<region> ${regionOpcodes(region, findSample)}`);
  }
  return `${lines.join('\n')}\n`;
}

/** Each note plays the nearest key: as recorded, or by semitones from it if the keys are too few for a scale. */
function layOut({ keys, strokes, mixed }: Kit): Region[] {
  const pitchesHz = keys.map(({ pitchHz }) => pitchHz);
  const notes = mixed ? fitToNotes(pitchesHz) : keys.map(({ note }) => note);
  if (new Set(notes).size < notes.length)
    throw new OmbakError(`its ${keys.length} keys do not fit MIDI's notes`);
  const transposes = !hasOwnScale(pitchesHz);
  const firstSwitch = Math.max(0, Math.min(FIRST_SWITCH_NOTE, notes[0] - strokes.length - 1));
  const ends = transposes
    ? [strokes.length > 1 ? firstSwitch + strokes.length : 0, 127]
    : [notes[0], notes[notes.length - 1]];
  const highest = (at: number): number => {
    if (at === keys.length - 1) return ends[1];
    const between = hzToNote(Math.sqrt(pitchesHz[at] * pitchesHz[at + 1]));
    return Math.min(notes[at + 1] - 1, Math.max(notes[at], Math.floor(between)));
  };
  return keys.flatMap(({ regions, pitchHz }, at) =>
    regions.map((region) => ({
      ...region,
      notes: [at === 0 ? ends[0] : highest(at - 1) + 1, highest(at)] as const,
      centreNote: transposes || !(pitchHz > 0) ? notes[at] : Math.min(127, Math.round(hzToNote(pitchHz))),
      centsPerNote: transposes && pitchHz > 0 ? 100 : 0,
      switchNote: strokes.length > 1 ? firstSwitch + strokes.indexOf(region.stroke ?? '') : undefined,
    })),
  );
}

function groupOpcodes({ notes, centreNote, centsPerNote }: Region): string {
  return opcodeText({
    lokey: notes[0],
    hikey: notes[1],
    pitch_keycenter: Number.isNaN(centreNote) ? 'sample' : centreNote,
    pitch_keytrack: centsPerNote,
  });
}

function regionOpcodes(region: Region, findSample: SampleFinder): string {
  const { path, span } =
    region.sound === undefined ? { path: undefined, span: undefined } : findSample(region.sound);
  if (path && MISREAD_IN_PATH.test(path))
    throw new OmbakError(`SFZ cannot name the file "${path}": rename it`);
  const values = (one: Region): Record<string, number | undefined> => ({
    lovel: one.velocities[0],
    hivel: one.velocities[1],
    seq_length: one.sequenceLength,
    seq_position: one.sequenceLength > 1 ? one.sequencePosition : undefined,
    lorand: one.random[0],
    hirand: one.random[1],
    volume: Number(Math.max(-144, one.gainDb).toFixed(1)),
    amp_veltrack: 100 * one.velocityTracking,
    pan: 100 * one.pan,
    transpose: Math.trunc(one.cents / 100),
    tune: Math.round(one.cents % 100),
    group: one.group,
    off_by: one.offBy,
  });
  const plain = values(PLAIN_REGION);
  return opcodeText({
    sw_last: region.switchNote,
    sw_label: region.switchNote === undefined ? undefined : region.stroke,
    ...Object.fromEntries(
      Object.entries(values(region)).filter(([opcode, value]) => value !== plain[opcode]),
    ),
    offset: span?.startFrame || undefined,
    end: span?.endFrame && span.endFrame - 1,
    sample: path ?? '*silence',
  });
}

function opcodeText(values: Record<string, number | string | undefined>): string {
  return Object.entries(values)
    .filter(([, value]) => value !== undefined)
    .map(([opcode, value]) => `${opcode}=${typeof value === 'number' ? Number(value.toFixed(4)) : value}`)
    .join(' ');
}
