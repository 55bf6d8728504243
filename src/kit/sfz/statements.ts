// The syntax of SFZ: headers, opcodes, comments, #define and #include.
import { OmbakError } from '../../errors.js';
import { textLines } from '../../io/text.js';

/** A header such as `<region>`, an opcode such as `key=60`, or text that is neither. `place` is its file and line. */
export type Statement = { place: string } & (
  { header: string } | { opcode: string; value: string } | { stray: string }
);

/** Gives the text of an included file, by the path that the main file would write for it. */
export type IncludeReader = (path: string) => Promise<string>;

export const MAX_INCLUDE_DEPTH = 16;
export const MAX_INCLUDES = 2000;
/** For a file with all that it includes, and with its variables written out. */
export const MAX_SFZ_CHARACTERS = 8 * 2 ** 20;
export const TOO_LARGE = `with its includes and variables it is over ${MAX_SFZ_CHARACTERS / 2 ** 20} MB, the limit`;
const MAX_VARIABLE_NAME = 64;

/** SFZ 1 also takes a single slash at the start of a line for a comment. */
const COMMENT = /\/\/.*|\/\*[^]*?(?:\*\/|$(?![^]))|^[ \t]*\/(?![/*]).*/gm;
/** A value may hold spaces, so it runs until the next of these. */
const STATEMENT_START =
  /<(\w+)>|#(include[ \t]*"[^"]*"|include\b|define[ \t]+\$\w+|define\b)|(?<![^\s>"])([\w$]+)[ \t]*=/g;

/** Reads a file and those that it includes. A fault in an include refuses the whole. */
export async function readStatements(text: string, readInclude: IncludeReader): Promise<Statement[]> {
  const reader = new StatementReader(readInclude);
  await reader.read(text, []);
  return reader.statements;
}

class StatementReader {
  readonly statements: Statement[] = [];
  private readonly variables = new Map<string, string>();
  private includeCount = 0;
  private characterCount = 0;

  constructor(private readonly readInclude: IncludeReader) {}

  /** `includes` are the paths that led here. */
  async read(text: string, includes: string[]): Promise<void> {
    this.count(text.length);
    const uncommented = text.replace(COMMENT, (comment) => comment.replace(/[^\r\n]+/g, ' '));
    for (const line of textLines(uncommented)) {
      const place = [...includes.slice(-1), `line ${line.number}`].join(', ');
      const starts = [...line.text.matchAll(STATEMENT_START)];
      this.addStray(line.text.slice(0, starts[0]?.index), place);
      for (const [at, { 0: whole, 1: header, 2: directive, 3: opcode, index }] of starts.entries()) {
        const value = this.expand(line.text.slice(index + whole.length, starts[at + 1]?.index).trim());
        if (opcode) this.statements.push({ place, opcode: this.expand(opcode).toLowerCase(), value });
        else if (directive?.startsWith('define')) this.define(directive, value, place);
        else {
          if (header) this.statements.push({ place, header: header.toLowerCase() });
          else await this.include(directive, includes, place);
          this.addStray(value, place);
        }
      }
    }
  }

  private addStray(text: string, place: string): void {
    if (text.trim() !== '') this.statements.push({ place, stray: text.trim() });
  }

  private define(directive: string, value: string, place: string): void {
    const name = directive.split('$')[1];
    if (!name || name.length > MAX_VARIABLE_NAME || value === '') {
      throw new OmbakError(`${place}: write #define $NAME VALUE`);
    }
    this.variables.set(name, value);
  }

  private async include(directive: string, includes: string[], place: string): Promise<void> {
    const path = this.expand(directive.split('"')[1] ?? '');
    const refusal = (message: string, cause?: unknown): OmbakError =>
      new OmbakError(`${place}: ${message}`, { cause });
    if (path === '') throw refusal('write #include "FILE"');
    if (includes.includes(path)) throw refusal(`"${path}" includes itself`);
    if (includes.length === MAX_INCLUDE_DEPTH)
      throw refusal(`includes nest more than ${MAX_INCLUDE_DEPTH} deep, the limit`);
    if (++this.includeCount > MAX_INCLUDES)
      throw refusal(`there are more than ${MAX_INCLUDES} includes, the limit`);
    const text = await this.readInclude(path).catch((error: unknown) => {
      throw error instanceof OmbakError
        ? refusal(`cannot include "${path}": ${error.message}`, error)
        : error;
    });
    await this.read(text, [...includes, path]);
  }

  /** Nothing ends a variable's name, as in `$NOTE_soft.wav`, so the longest that is defined is taken. */
  private expand(text: string): string {
    return text.replace(/\$(\w+)/g, (whole, word: string) => {
      for (let length = Math.min(word.length, MAX_VARIABLE_NAME); length > 0; length--) {
        const value = this.variables.get(word.slice(0, length));
        if (value === undefined) continue;
        this.count(value.length);
        return value + word.slice(length);
      }
      return whole;
    });
  }

  private count(characters: number): void {
    this.characterCount += characters;
    if (this.characterCount > MAX_SFZ_CHARACTERS) throw new OmbakError(TOO_LARGE);
  }
}
