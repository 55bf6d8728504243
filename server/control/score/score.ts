import { OmbakError, withErrorContext } from '../../../src/errors.js';
import { LIMITS } from '../../osc/limits.js';
import type { Message } from '../../osc/message.js';
import { quoted, readNumber } from '../dispatch/arguments.js';
import { checkVersion, readLines, type Line } from '../lines.js';

export interface Cue extends Message {
  line: number;
  seconds: number;
}

const HEADER = 'ombak-score';

/** Lines of `SECONDS /address arguments`, in order of time and then as written. A refusal gives the line. */
export function parseScore(text: string): Cue[] {
  const lines = readLines(text);
  if (lines[0]?.words[0].toLowerCase() === HEADER) checkVersion(lines.shift(), HEADER, 1);
  if (lines.length === 0) throw new OmbakError('it holds no line like "0 /play NAME"');
  return lines
    .map((line) => withErrorContext(`line ${line.number}`, () => readCue(line)))
    .sort((a, b) => a.seconds - b.seconds);
}

function readCue({ number, words: [time, address = '', ...args] }: Line): Cue {
  const seconds = readNumber(time, {
    name: 'the time in seconds that begins a line',
    min: 0,
    max: LIMITS.scoreSeconds,
  });
  if (address[0] !== '/')
    throw new OmbakError(`an address such as /play must follow the time, not ${quoted(address)}`);
  return { line: number, seconds, address, args };
}
