import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parse } from '../../../src/languages/sno/parser.ts';
import { CompileError } from '../../../src/source/diagnostic.ts';
import { textToBytes } from '../../../src/source/encoding.ts';

/** Each as `line:column message`. */
function errorsIn(program: string): string[] {
  const text = textToBytes(program);
  try {
    parse([{ path: 'test', text }]);
    return [];
  } catch (cause) {
    if (!(cause instanceof CompileError)) throw cause;
    const column = (offset: number) => offset - text.slice(0, offset).lastIndexOf('\n');
    return cause.diagnostics.map(({ at, message }) => `${at?.line}:${column(at?.offset ?? 0)} ${message}`);
  }
}

it.each([
  ['label', "1:6 the label 'label' needs a statement"],
  [' x =', '1:5 the right side of an assignment cannot be empty'],
  [' x "a" = /(end)', '1:10 the right side of an assignment cannot be empty'],
  [' x = a*b', "'*' and '/' need a space on each side"],
  [' x = a *b', "'*' and '/' need a space on each side"],
  [' x = a/b', "'*' and '/' need a space on each side"],
  [' x = (a/ b)', "'*' and '/' need a space on each side"],
  [' x = -"1"', "1:6 expected an operand, not '-'"],
  [' x = "a"b', '1:9 expected a space between operands'],
  [' x = "a\'', '1:6 this literal has no closing quote'],
  [' x = \u201ca\u201d', '1:6 unexpected curly quote'],
  [' x *y', "1:6 expected '*' to close the string variable"],
  [' x *(y*', "1:7 expected ')'"],
  [' x *"y"*', '1:5 only a name'],
  [' "x" = y', '1:2 only a name'],
  [' x /("end")', '1:6 only a name'],
  [' x /s(a)s(b)', "1:9 this statement already has a goto for 's'"],
  [' x /(a)f(b)', '1:8 expected the end of the statement'],
  ['x="a"', '1:2 expected a space after the label'],
  ['return x', "1:1 'return' cannot be a label"],
  ['define', "1:7 expected the function's name"],
  ['define f(a) b', '1:13 expected the end of the line'],
  ['define x = "a"', '1:10 expected the end of the line'],
  ['define f(syspot)', "1:10 'syspot' cannot be a parameter's name"],
  [` x = ${'('.repeat(100_000)}`, 'may nest at most 200 deep'],
])('rejects %#', (line, message) => {
  expect(errorsIn(`${line}\nend x\n`)).toEqual([expect.stringContaining(message)]);
});

it('needs a statement labelled end, which is not empty', () => {
  expect(errorsIn(' x\nending x\n')).toEqual(["2:1 the program has no statement labelled 'end'"]);
  expect(errorsIn(' x\nend\n')).toEqual([expect.stringContaining("2:4 the label 'end' needs a statement")]);
});

it('shows both places of a label or a function that is defined twice', () => {
  expect(errorsIn('a x\ndefine f\na x\ndefine f\nend x')).toEqual([
    "3:1 the label 'a' is defined twice",
    '1:1 it was defined here',
    "4:1 the function 'f' is defined twice",
    '2:1 it was defined here',
  ]);
});

it('reports every faulty line, but none of the data', () => {
  expect(errorsIn(' (\n x\n )\nend x\n )\n').map((each) => each[0])).toEqual(['1', '3']);
});

it('answers any line with a tree or a diagnostic', () => {
  const piece = fc.constantFrom(...' ()+-*/$=,"\'sf\0', ' ', ' * ', ' / ', '"1"', 'x', 'define', 'end', '\n');
  const property = fc.property(fc.array(piece, { maxLength: 30, size: 'max' }), (pieces) => {
    expect(() => errorsIn(`${pieces.join('')}\nend x`)).not.toThrow();
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});
