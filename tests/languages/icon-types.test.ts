import { expect, it } from 'vitest';
import { BUILD_FOLDER } from '../../scripts/folders.ts';
import { loadImage } from '../../src/driver/image.ts';
import { printProgram } from '../../src/goal/print.ts';
import { printTypes } from '../../src/goal/types/report.ts';
import { loadProgram } from '../../src/languages/icon/load.ts';
import { translate } from '../../src/languages/icon/translate/program.ts';

const runtime = loadImage(BUILD_FOLDER, 'x86-64');

function programOf(body: string, declarations = '') {
  const source = { path: 'test.icn', text: `${declarations}\nprocedure main(arguments)\n${body}\nend\n` };
  return translate(loadProgram([source], { read: () => undefined }, []), runtime, { level: 2 });
}

/** The type of the operand of `image`, which each of these programs calls once. */
function typeShown(body: string, declarations = ''): string | undefined {
  return /^ {4}image\((.*)\)/m.exec(printTypes(programOf(body, declarations), runtime))?.[1];
}

it.each([
  ['a local along the flow of control', 'x := "a"; write(x); x := 1.5; image(x)', 'real'],
  ['an assignment that may fail', 'x := read(); image(x)', 'null|string'],
  ['a counter', 'n := 0; while read() do n +:= 1; image(n)', 'word'],
  ['a sum of sizes', 'n := 0; while n +:= *read(); image(n)', 'integer'],
  ['a product that is reduced', 'n := 1; while read() do n := n * 48271 % 2147483647; image(n)', 'word'],
  ['a product that grows', 'n := 1; while read() do n *:= 2; image(n)', 'integer'],
  ['the negation of any word', 'image(-&random)', 'integer'],
  ['arithmetic on a string', 'image(read() + 1)', 'integer|real'],
  ['lists made in two places', 'a := [1]; b := ["x"]; put(b, 2.5); image(a[1])', 'word'],
  ['a list under two names', 'a := [1]; b := a; b[1] := "x"; image(!a)', 'string|word'],
  ['the keys of a table', 't := table(0); t["k"] := 1.5; image(key(t))', 'string'],
  ['a store through an indirect call', 'a := [1]; f := put; f(a, "x"); image(a[1])', 'List|null|string|word'],
])('infers the type of %s', (_, body, type) => {
  expect(typeShown(body)).toBe(type);
});

it('keeps the fields of a record apart, unless a subscript may reach any', () => {
  expect(typeShown('p := pair(1, "x"); image(p.left)', 'record pair(left, right)')).toBe('word');
  expect(typeShown('p := pair(1, "x"); p[2] := 0.5; image(p.left)', 'record pair(left, right)')).toBe('real|word');
});

it('follows arguments, results, and variables that a procedure returns', () => {
  expect(typeShown('image(same("a"))', 'procedure same(x); return x; end')).toBe('string');
  expect(typeShown('g := 1; it() := 0.5; image(g)', 'global g\nprocedure it(); return g; end')).toContain('real');
});

it('leaves no gate or resumption where nothing backtracks', () => {
  const backtracking = /dispatch|resume/;
  expect(printProgram(programOf('x := (1 to 3) | 4; write(x)'))).not.toMatch(backtracking);
  expect(printProgram(programOf('every write((1 to 3) | 4)'))).toMatch(backtracking);
});
