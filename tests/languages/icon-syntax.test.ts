import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import type { CaseClause, Expression, Unit } from '../../src/languages/icon/ast.ts';
import { listExpansion } from '../../src/languages/icon/expansion.ts';
import { MAXIMUM_NESTING } from '../../src/languages/icon/expressions.ts';
import { loadFile, loadProgram } from '../../src/languages/icon/load.ts';
import { preprocess } from '../../src/languages/icon/preprocessor.ts';
import { PROGRAM_LIBRARY } from '../../src/languages/icon/search.ts';
import { CompileError, formatDiagnostic } from '../../src/source/diagnostic.ts';
import { textToBytes } from '../../src/source/encoding.ts';
import { diskFiles } from '../../src/source/files.ts';
import type { Files } from '../../src/source/source.ts';

type Texts = Record<string, string>;

function memoryFiles(texts: Texts): Files {
  return { read: (path) => (path in texts ? { path, text: textToBytes(texts[path]) } : undefined) };
}

function load(text: string, others: Texts = {}, searchPath: string[] = []): Unit {
  const files = memoryFiles({ 'main.icn': text, ...others });
  return loadProgram([{ path: 'main.icn', text: textToBytes(text) }], files, searchPath);
}

const inMain = (text: string) => `procedure main()\n${text}\nend\n`;
const body = (text: string, others?: Texts) => load(inMain(text), others).procedures[0].body;
const procedureNames = (unit: Unit) => unit.procedures.map(({ name }) => name.name);

/** A tree in prefix form, with its children in the order of their fields. */
function show(node: Expression): string {
  if (node.kind === 'name') return node.name;
  if (node.kind === 'keyword') return `&${node.name}`;
  if (node.kind === 'empty') return '_';
  if ('value' in node) return String(node.value);
  const children = Object.entries(node).flatMap(([key, child]: [string, unknown]) => {
    if (['kind', 'at', 'operator'].includes(key) || child === null) return [];
    if (key === 'field') return [String(child)];
    if (key === 'clauses') return (child as CaseClause[]).flatMap(({ selector, body }) => [selector, body].map(show));
    return ([child].flat() as Expression[]).map(show);
  });
  const head = 'operator' in node ? node.operator + (node.kind === 'augment' ? ':=' : '') : node.kind;
  return `(${[head, ...children].join(' ')})`;
}

const parsed = (text: string, others?: Texts) => body(text, others).map(show).join('; ');

function complaint(action: () => unknown): string {
  try {
    action();
  } catch (cause) {
    if (cause instanceof CompileError) return cause.diagnostics.map((each) => formatDiagnostic(each)).join('\n');
    throw cause;
  }
  return 'accepted';
}

afterEach(() => vi.unstubAllEnvs());

describe('expressions', () => {
  it.each([
    ['a & b ? c := d to e | f < g || h + i * j ^ k \\ l', '(conjunction a (scan b (:= c (to d (alternation e '
      + '(< f (|| g (+ h (* i (^ j (limit k l)))))))))))'],
    ['a - b - c', '(- (- a b) c)'],
    ['a ^ b ^ c', '(^ a (^ b c))'],
    ['a := b <- c ?:= d', '(:= a (<- b (?:= c d)))'],
    ['a ? b ? c', '(scan (scan a b) c)'],
    ['a | b | c', '(alternation a (alternation b c))'],
    ['a to b by c to d', '(to (to a b c) d)'],
    ['a @ b ! c \\ d', '(limit (apply (@ a b) c) d)'],
    ['-a ^ b', '(^ (- a) b)'],
    ['not a = b', '(= (not a) b)'],
    ['~==a', '(~ (= (= a)))'],
    ['||@a.b[c](d)', '(repeated (repeated (@ (call (subscript (field a b) c) d))))'],
    ['a ~===:= b |||:= c <<=:= d', '(~===:= a (|||:= b (<<=:= c d)))'],
    ['a<-1', '(<- a 1)'],
    ['a + if b then c else d + e', '(+ a (if b c (+ d e)))'],
    ['create a & b', '(create (conjunction a b))'],
    ['f(); f(,); [a,]; (); {a;}', '(call f); (call f _ _); (list a _); _; (sequence a _)'],
    ['a[b, c]; a[b+:c]', '(subscript (subscript a b) c); (+: a b c)'],
    ['p{a, b}; p{}', '(call p (list (create a) (create b))); (call p (list))'],
    ['case a of { default: b\n c | d: e }', '(case a (alternation c d) e b)'],
    ['suspend a do break; return; &fail', '(suspend a (break _)); (return _); &fail'],
    ['$( a$<1$> $)', '(subscript a 1)'],
  ])('%s', (text, tree) => expect(parsed(text)).toBe(tree));

  it.each([
    ['a\n- b', 'a; (- b)'],
    ['a -\nb', '(- a b)'],
    ['a # comment\n\n(b)', 'a; b'],
    ['a\n< b', '(< a b)'],
    ['return\na', '(return _); a'],
    ['if a\nthen b\nelse c', '(if a b c)'],
  ])('reads the line breaks in %j', (text, tree) => expect(parsed(text)).toBe(tree));

  it.each([
    ['36rZz', '1295'], ['123456789012345678901234567890', '123456789012345678901234567890'],
    ['1.e2', '100'], ['.5E-1', '0.05'], ['1to 2', '(to 1 2)'],
    [String.raw`"\n\L\d\101\18\777\x414\xg\^a\q\""`, '\n\n\x7fA\x018\xffA4\0g\x01q"'],
    ['"a_b _  \n\n   c"', 'a_b c'], ['"\u00e9"', '\xc3\xa9'],
  ])('reads the literal %j', (text, value) => expect(parsed(text)).toBe(value));

  it('places an operation at its operator', () => {
    expect(body('"a_\n b" +\n c\n  * d')).toMatchObject([{ at: { line: 3 } }, { at: { line: 5 } }]);
  });
});

describe('faults', () => {
  it.each([
    ['break', "2:1: error: 'break' is not inside a loop"],
    ['repeat break next', "2:14: error: 'next' is not inside a loop"],
    ['repeat create break', 'not inside a loop of its co-expression'],
    ['create return', "'return' cannot be used in a co-expression"],
    ['p{suspend}', "'suspend' cannot be used in a co-expression"],
    ['&postion', "there is no keyword '&postion'"],
    ['case a of { default: 1; default: 2 }', 'two default clauses'],
    ['case a of { 1: 2; }', "expected a case clause, but found '}'"],
    ['local a; static a', "'a' is declared twice in procedure 'main'"],
    ['a\nlocal b', "starts with its 'local' and 'static' declarations"],
    ['f(a\nb)', "2:4: error: expected an operator, ',' or ')', but found the end of the line"],
    ['if a then b; else c', 'no semicolon between them'],
    ['a[:2]', 'where the section starts'],
    ['"open', 'no closing quote'],
    ['write(\u201chello\u201d)', '2:7: error: unexpected curly quote'],
    ['a\u00a0:= 1', 'no-break space'],
    ['37r1', 'radix must be from 2 to 36'], ['8r8', 'not a digit in radix 8'], ['1e+', 'has no digits'],
    ['procedure other()', "procedure 'main' starts here"],
  ])('%j', (text, message) => expect(complaint(() => body(text))).toContain(message));

  it.each<[string, (count: number) => string]>([
    ['brackets', (count) => `${'('.repeat(count)}a${')'.repeat(count)}`],
    ['calls', (count) => `${'f('.repeat(count)}a${')'.repeat(count)}`],
    ['braces of control', (count) => `${'p{'.repeat(count / 3)}a${'}'.repeat(count / 3)}`],
    ['prefixes', (count) => `${'!'.repeat(count)}a`],
    ['suffixes', (count) => `a${'.b'.repeat(count)}`],
    ['sums', (count) => `a${' + b'.repeat(count)}`],
    ['assignments', (count) => `a${' := b'.repeat(count)}`],
    ['loops', (count) => `${'repeat '.repeat(count)}a`],
    ['else branches', (count) => `${'if a then b else '.repeat(count)}c`],
  ])('bounds the nesting of %s', (_, nest) => {
    expect(body(nest(MAXIMUM_NESTING - 10))).toHaveLength(1);
    expect(complaint(() => body(nest(30_000)))).toContain('nested more than');
  });

  it('takes any number of alternatives, in order', () => {
    const numbers = Array.from({ length: 5000 }, (_, index) => String(index));
    expect(parsed(numbers.join(' | ')).match(/\d+/g)).toEqual(numbers);
  });
});

describe('the preprocessor', () => {
  it.each([
    ['$define A B + 1 # comment\n$define B "#"\nA', '(+ # 1)'],
    ['$define A 1\n"A"; \'A\'; A_; 16rA # A', 'A; A; A_; 10'],
    ['$define A f(A)\nA', '(call f A)'],
    ['$define OP +\na OP:= 1', '(+:= a 1)'],
    ['$define A 1\n$define A 1\n$undef A\nA', 'A'],
    ['_UNIX; _GRAPHICS', '1; _GRAPHICS'],
    ['$ifdef A\n$ifwhatever "\n$else\n$endif\na\n$else\nb\n$endif', 'b'],
    [' $ ifndef A\na\n$else\n$error no\n$endif # A', 'a'],
  ])('%j', (text, tree) => expect(parsed(text)).toBe(tree));

  it.each([
    ['$define A 1\n$define A 2', 'already defined'], ['$define f(x) x', 'cannot have parameters'],
    ['$define A "', 'never closed'], ['$ifdef A', 'no $endif'], ['$else', 'no $ifdef'], ['$line x', 'takes a number'],
    ['$error too old', '$error too old'], ['$pragma', "unknown preprocessor directive '$pragma'"],
    ['$include "main.icn"', 'circular $include'], ['$include "absent.icn"', 'Add its folder to LPATH'],
  ])('rejects %j', (text, message) => expect(complaint(() => body(text))).toContain(message));

  it('stops definitions that grow exponentially', () => {
    const chain = Array.from({ length: 60 }, (_, n) => `$define A${n} A${n + 1} A${n + 1} "${'x'.repeat(2000)}"\n`);
    expect(complaint(() => body(`${chain.join('')}A0`))).toContain('too large');
  });

  it('keeps files and lines through directives, and in its listing', () => {
    const text = inMain('$define A (1)\nA; a\n$include "part.icn"\nc\n$line 40 "other"\nd\n#line 70\ne');
    const others = { 'part.icn': '\nb' };
    const places = (unit: Unit) => unit.procedures[0].body.map(({ at }) => `${at.file}:${at.line}`);
    const expected = ['main.icn:3', 'main.icn:3', 'part.icn:2', 'main.icn:5', 'other:41', 'other:71'];
    expect(places(load(text, others))).toEqual(expected);
    const listing = listExpansion(preprocess({ path: 'main.icn', text }, memoryFiles(others), []));
    expect(places(load(listing))).toEqual(expected);
  });

  it('points past a substitution at the text as written', () => {
    expect(complaint(() => body('$define LONG 1\nLONG + )'))).toContain('main.icn:3:8:');
  });

  it('searches LPATH, and tries a name in the other case', () => {
    vi.stubEnv('LPATH', 'one two:three');
    expect(parsed('$include "PART.ICN"', { 'two/part.icn': 'a\n' })).toBe('a');
  });
});

describe('linking', () => {
  const library = (name: string, links = '') => `${links}\nprocedure ${name}()\nend\n`;

  it('follows links once each, beside the linking file first', () => {
    vi.stubEnv('IPATH', 'far');
    const unit = load(`link a, "b"\n${inMain('')}`, {
      'near/a.icn': library('a', 'link b, c'), 'far/a.icn': library('hidden'), 'far/b.icn': library('b', 'link a'),
      'near/c.icn': library('c'), 'c.icn': library('hidden'),
    }, ['near']);
    expect(procedureNames(unit)).toEqual(['main', 'a', 'b', 'c']);
  });

  it('passes over a program that has the name of a library', () => {
    const others = { 'sort.icn': inMain(''), 'lib/sort.icn': library('isort'), 'lib/main.icn': library('helper') };
    const unit = load(`link sort, main\n${inMain('')}`, others, ['lib']);
    expect(procedureNames(unit)).toEqual(['main', 'isort', 'helper']);
  });

  it('lists each global once, and no procedure among them', () => {
    const unit = load(`link a\nglobal g, a, g\n${inMain('')}`, { 'a.icn': library('a', 'global g') });
    expect(unit.globals.map(({ name }) => name)).toEqual(['g']);
  });

  it('shows both sides of a redeclaration', () => {
    expect(complaint(() => load(`link a\nrecord a()\n${inMain('')}`, { 'a.icn': library('a') })))
      .toMatch(/^a\.icn:2:11: error: inconsistent redeclaration[^]*main\.icn:2:8: note/);
  });

  it('says where it looked for a library, and how to get it', () => {
    expect(complaint(() => load('link strings', {}, ['lib']))).toMatch(/in: the current folder, lib, [^]*icon-ipl \(/);
    expect(complaint(() => load('link a', { 'a.u1': '' }))).toContain('Thaw needs the source: put a.icn beside');
  });

  it('parses the whole program library', ({ skip }) => {
    skip(!existsSync(PROGRAM_LIBRARY) && process.env.CI !== 'true', 'the package icon-ipl is not installed');
    const files = diskFiles();
    // A source with no ucode beside it is a fragment for $include.
    const sources = readdirSync(PROGRAM_LIBRARY).filter((name) => name.endsWith('.u1'))
      .flatMap((name) => files.read(join(PROGRAM_LIBRARY, name.replace(/u1$/, 'icn'))) ?? []);
    expect(sources.flatMap((source) => loadFile(source, files, []).procedures).length).toBeGreaterThan(1000);
  });
});
