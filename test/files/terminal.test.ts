import { expect, it } from 'vitest';
import { printable } from '../../server/terminal.js';

it("a name can neither drive the terminal nor turn the line's direction, and keeps its letters", () => {
  expect(printable('gendèr\x1b[2J\u202evaw.\u2066ꦒ')).toBe('gendèr\\u001b[2J\\u202evaw.\\u2066ꦒ');
});
