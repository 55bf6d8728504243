/** Shows control and direction characters as escapes, so that a name or message cannot drive the terminal. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** One line on standard output. */
export function say(line: string): void {
  process.stdout.write(`${printable(line)}\n`);
}

/** One line on standard error. */
export function warn(line: string): void {
  process.stderr.write(`ombak: ${printable(line)}\n`);
}

/** Such as `1 key` or `7 keys`. */
export const countOf = (count: number, thing: string): string => `${count} ${thing}${count === 1 ? '' : 's'}`;
