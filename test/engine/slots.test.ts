import { readFileSync } from 'node:fs';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { Slot } from '../../src/engine/layout.js';
import { PARAMETERS } from '../../src/engine/parameters.js';
import { assignSlots } from '../../src/engine/slots.js';
import { packagePath } from '../../src/io/package-path.js';

/** The type errors of slots.ts when the table has one more parameter. */
function typeErrorsWith(name) {
  const table = packagePath('src/engine/parameters.ts');
  const options = { strict: true, module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2023, types: [] };
  const host = ts.createCompilerHost(options);
  const row = `declare('${name}', 'pitch', [0, 0, 1], {}, ''), declare('pitch',`;
  host.readFile = (path) =>
    path === table ? readFileSync(path, 'utf8').replace("declare('pitch',", row) : ts.sys.readFile(path);
  const program = ts.createProgram([packagePath('src/engine/slots.ts')], options, host);
  return program
    .getSemanticDiagnostics(program.getSourceFile(packagePath('src/engine/slots.ts')))
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, ' '));
}

describe.each([
  ['odd-even', 'OddEven'],
  ['tune', 'Tune'],
  ['count', 'Count'],
])('a parameter named %s, which has no slot of its own', (name, member) => {
  it('does not compile', () => {
    expect(typeErrorsWith(name)).toEqual([expect.stringContaining(member)]);
  });

  it('is refused where types are not checked', () => {
    expect(() => assignSlots([...PARAMETERS, { ...PARAMETERS[0], name }], Slot)).toThrow(member);
  });
});
