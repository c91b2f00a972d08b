import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { translate } from '../../generators/subset/translate.ts';
import { inScratch } from '../../scripts/harness/scratch.ts';
import { buildSubset } from './run-subset.ts';
import { problemsOf, writeSources } from './sketch.ts';

/** Each source has its one error just after the `§`. */
const REJECTED: readonly (readonly [source: string, message: string])[] = [
  ['function f(n: i64, x: f64): f64 { return n §* x; }', 'this needs two integers or two reals, but has i64 and f64'],
  ['function f(x: f64): i64 { return §x + 1; }', 'expected i64, but this is f64'],
  ['function f(): void { let sum = 0; sum = §0.5; }', 'expected i64, but this is f64'],
  ['function f(x: f64): f64 { return x §% 2; }', 'the operator % needs integers'],
  ['function f(n: i64): f64 { return §n as f64; }', 'i64 cannot be converted to f64'],
  ['function f(n: i64): void { if (§n) return; }', 'expected boolean, but this is i64'],
  ['function f(n: i64): boolean { return n §== 1; }', 'the operator == is outside the subset'],
  ['function f(a: f64 | null): boolean { return a §=== a; }', 'null | f64 cannot be compared with null | f64'],
  ['function f(n: §boolean | null): void {}', 'a union cannot hold all of null | boolean'],
  ['function f(n: §bigint): void {}', "the type 'bigint' is unknown or outside the subset"],
  ['function §f() {}', 'a function needs a result type'],
  ['function §f(n: i64): i64 { if (n > 0) return 1; }', 'this function can reach its end, but its result is i64'],
  ['function f(): i64 { §return; }', 'expected a result of type i64'],
  ['function f<§T>(): void {}', 'a function cannot have type parameters'],
  ['function f(§n?: i64): void {}', "use a default value instead of '?'"],
  ['function f(n: i64): void { §f(); }', 'expected 1 arguments, but there are 0'],
  ['function f(): void { const g = §() => 1; g(); }', 'this arrow function is outside the subset'],
  ['function f(): void { §try {} finally {} }', 'this try statement is outside the subset'],
  ['function f(s: string): i64 { const §{ length } = s; return length; }', 'destructuring is outside the subset'],
  ['function f(): i64 { return §missing; }', "cannot find 'missing'"],
  ['function f(s: string): string { return s.§trim(); }', "a string has no method 'trim' in the subset"],
  ['function f(s: string): string { return §s.slice(-1); }', 'an index cannot be negative'],
  ["const S = §'\\u0100';", 'a string can hold only characters below 256'],
  ['function f(n: i64): void { switch (n) { case 1: case §1: } }', 'an earlier case has the same value'],
  ['function* g(): Results<i64> { §g(); }', 'a generator can be called only by for…of or yield*'],
  ['function* g(): §Results<boolean> {}', 'a generator cannot yield boolean'],
  [
    'function* g(): Results<i64> { §stackBytes(8); }',
    "a generator cannot use 'stackBytes', since its frame does not last",
  ],
  [
    'function f(n: i64): void {} const g: (n: i64, m: i64) => void = §f;',
    'expected (i64, i64) => void, but this is (i64) => void',
  ],
  ['class A {} class B §extends A {}', 'a class cannot have a base class'],
  ['class A { §[index: number]: i64; }', "a class with elements needs an integer field 'length'"],
  ['class A { readonly n = 0; } function f(a: A): void { §a.n = 1; }', "'a.n' cannot be assigned"],
  ['class A {} function f(): A { return §new A(); }', 'this needs heap.allocate, which is not defined'],
  ['let n = §load8(0);', 'the initializer of a module variable must be constant'],
  ['const §n: i64 = n + 1;', "'n' is defined in terms of itself"],
  ['function f(): void {} §f();', 'a module cannot run code: nothing happens until a function is called'],
  ['declare function §f(): void;', "'f' is only declared, so it needs @c or @symbol"],
  ['/** @c puts */ declare function puts(§text: string): void;', 'C has no strings or unions'],
  ["import { n } from §'./absent.ts';", "cannot find the file './absent.ts'"],
  ['const n = §;', 'Expression expected.'],
];

function problemsIn(files: Readonly<Record<string, string>>): Promise<string[]> {
  return inScratch(async (folder) => {
    writeSources(folder, files);
    return problemsOf(folder, () => translate({ runtimeFolder: folder }));
  });
}

let reported: string[];

beforeAll(async () => {
  const files = REJECTED.map(([source], index) => [`case${index}.ts`, source.replace('§', '')]);
  reported = await problemsIn(Object.fromEntries(files));
});

test.each(REJECTED.map((each, index) => [...each, `case${index}.ts:`] as const))('%s', (source, message, file) => {
  const expected = `${file}1:${source.indexOf('§') + 1}: error: ${message}`;
  expect(reported.filter((line) => line.startsWith(file))).toEqual([expected]);
});

test('a function reports each faulty statement, but not what follows from one', async () => {
  const source = 'function f(n: i64): i64 {\nconst a = {};\nif (n)\nn = 0.5;\nreturn a;\n}';
  const places = (await problemsIn({ 'a.ts': source })).map((line) => line.split(': ')[0]);
  expect(places).toEqual(['a.ts:2:11', 'a.ts:3:5', 'a.ts:4:5']);
});

test('an exported name is unique in its top folder', async () => {
  const source = 'export function f(): void {}';
  expect(await problemsIn({ 'x/a.ts': source, 'x/y/b.ts': source, 'z/a.ts': source }))
    .toEqual(['x/y/b.ts:1:17: error: x.f is also defined at x/a.ts:1']);
});

test('a class leaves its short symbol to a namesake nearer the top folder', () => inScratch(async (folder) => {
  writeSources(folder, { 'x/deep/a.ts': 'export class A {}', 'x/z.ts': 'export class A {}' });
  expect(translate({ runtimeFolder: folder }).classes.map(({ name }) => name)).toEqual(['x.deep.a.A', 'x.A']);
}));

test('an address may not be used after a call that can allocate', () => inScratch(async (folder) => {
  const stale = 'export function f(s: string): i64 { const at = addressOf(s) + 1; return (s + s).length + load8(at); }';
  writeSources(folder, { 'a.ts': stale });
  expect(problemsOf(folder, () => buildSubset([join(folder, 'a.ts')])))
    .toEqual([expect.stringMatching(/^a\.ts:1:17: error: .*derived address .* is live across/)]);
}));
