import { PARAMETERS, type Parameter } from '../../../src/engine/parameters.js';
import type { Key } from '../../../src/kit/wanted-note.js';
import { COSTS } from '../dispatch/work-budget.js';
import type { PartState } from '../state/parts.js';
import type { MessageContext, ServerState } from '../state/server-state.js';

const NOTE_OFF = PARAMETERS.find(({ name }) => name === 'note-off') as Parameter;

/** A controller may bend a note between its press and its release. */
const unbent = (key: Key): string => JSON.stringify('note' in key ? Math.round(key.note) : key);

/** With the part's `note-off` on, damps the voices that the same pad, note or frequency has started by then. */
export function release(
  state: ServerState,
  { frame, spend }: MessageContext,
  part: PartState,
  key: Key,
): void {
  const { engine, parameters, parts } = state;
  if (!parameters.get({ owner: part, parameter: NOTE_OFF })) return;
  spend(COSTS.voices);
  for (const { serial, asked } of parts.aliveIn(part)) {
    if (asked && unbent(asked) === unbent(key)) engine.damp({ voice: serial }, { frame });
  }
}
