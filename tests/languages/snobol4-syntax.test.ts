import { afterEach, describe, expect, it, vi } from 'vitest';
import type { Expression, Expressions, Goto, Statement } from '../../runtime/snobol4/syntax/tree.ts';
import { loadProgram, type Reading } from '../../src/languages/snobol4/load.ts';
import type { Program } from '../../src/languages/snobol4/program.ts';
import { parseProgram } from '../../src/languages/snocone/parser.ts';
import { CompileError, formatDiagnostic } from '../../src/source/diagnostic.ts';
import type { Files } from '../../src/source/source.ts';

type Texts = Record<string, string>;

const SPITBOL = { dialect: 'spitbol' } as const;

function memoryFiles(texts: Texts): Files {
  return { read: (path) => (path in texts ? { path, text: texts[path] } : undefined) };
}

function load(text: string, reading: Partial<Reading> = {}, others: Texts = {}): Program {
  return loadProgram([{ path: 'main.sno', text }], memoryFiles(others), { dialect: 'snobol4', ...reading });
}

function snocone(text: string, others: Texts = {}): Program {
  return parseProgram([{ path: 'main.sc', text }], memoryFiles(others), ['library'], 'spitbol');
}

function show(node: Expression): string {
  const list = (head: string, items: Expression[] | Expressions) => `(${[head, ...Array.from(items, show)].join(' ')})`;
  switch (node.kind) {
    case 'string': return `'${node.text}'`;
    case 'integer': return node.text;
    case 'real': return `real:${node.text}`;
    case 'identifier': return node.name;
    case 'keyword': return `&${node.name}`;
    case 'call': return list(node.name, node.operands);
    case 'subscript': return list('at', [node.base, ...Array.from(node.indices)]);
    case 'unary': return list(node.operator, [node.operand]);
    case 'binary': return list(node.operator, [node.left, node.right]);
    case 'concatenation': return list('join', node.parts);
    case 'selection': return list('first', node.choices);
    case 'assignment': return list('=', [node.target, node.value]);
    case 'match': return list('match', [node.subject, node.pattern]);
    case 'replacement': return list('replace', [node.subject, node.pattern, node.value]);
  }
}

function showGoto(target: Goto): string {
  if (target.kind === 'label') return target.name;
  return target.kind === 'direct' ? `<${show(target.code)}>` : show(target.name);
}

function showStatement({ label, body, success, failure }: Statement): string {
  const gotos = success === failure ? [success && `:${showGoto(success)}`]
    : [success && `s:${showGoto(success)}`, failure && `f:${showGoto(failure)}`];
  return [label && `${label}:`, body && show(body), ...gotos].filter(Boolean).join(' ');
}

function listing({ statements }: Program): string {
  return statements.slice(0, -1).map(({ statement }) => showStatement(statement)).join('; ');
}

function parsed(text: string, reading?: Partial<Reading>, others?: Texts): string {
  return listing(load(`${text}\nEND`, reading, others));
}

function places({ statements, position }: Program): string[] {
  return statements.map(({ statement: { at }, number }) => `${number} ${position(at).file}:${position(at).line}`);
}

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

describe('SNOBOL4', () => {
  it.each([
    [' x = a & b | c d @ e + f # g / h * i % j ** k . l ~ m',
      '(= X (& A (| B (join C (@ D (+ E (# F (/ G (* H (% I (** J (. K (~ L M)))))))))))))'],
    [' x = a - b - c ^ d ** e', '(= X (- (- A B) (** C (** D E))))'],
    [' x = a -b - c', '(= X (join A (- (- B) C)))'],
    [' x = f (y) f(y) f( ) f(,)', "(= X (join F Y (F Y) (F) (F '' '')))"],
    [' x = $a<1>[2,] &b &$c \\*d', "(= X (join ($ (at (at A 1) 2 '')) &B (& ($ C)) (~ (* D))))"],
    [' x = (a, b) () 1.e2 3D-1 007', "(= X (join (first A B) '' real:1.e2 real:3e-1 007))"],
    [` x = 'a";' "b'"`, `(= X (join 'a";' 'b''))`],
    [' s a b | c = d', '(replace S (| (join A B) C) D)'],
    [' s a =; s =; s; s _ 1; s =1', "(replace S A ''); (= S ''); S; (= S 1); (= S 1)"],
    [' x = y = s ? p = (t ? q) = r', '(= X (= Y (replace S P (replace T Q R))))'],
    [' x = a ! b', '(= X (| A B))'],
    ['a :(b); :s($c)f<d>; :F( f(x) ) S[e];1-l', 'A: :B; s:($ C) f:<D>; s:<E> f:(F X); 1-L:'],
    [' x = a\n* comment\n+b\n. c ;* d; e', '(= X (join A B C))'],
    ['#!comment\n-CASE 0\nab cD\n-case 1\n ef', 'ab: cD; EF'],
    ['-PLUSOPS 0\n x = a ? b * c', '(= X (* (? A B) C))'],
  ])('reads %j', (text, tree) => expect(parsed(text)).toBe(tree));

  it.each([
    [' X = A ! B @ C @ D', '(= x (@ (** a b) (@ c d)))'],
    [' a b ? c', '(match (join a b) c)'],
    [' a + 1 b', '(match (+ a 1) b)'],
    [' a =b', '(match a (= b))'],
    ['-IN6\n a = 12', '(= a 1)'],
  ])('reads %j as SPITBOL does', (text, tree) => expect(parsed(text, SPITBOL)).toBe(tree));

  it('numbers blank lines, and follows -INCLUDE and -LINE', () => {
    const text = ' a\n\n-INCLUDE "b.inc"\n-COPY "b.inc"\n-INCLUDE "b.inc "\n-LINE 70 "other"\n c; d\nEND';
    expect(places(load(text, { folders: ['lib'] }, { 'lib/b.inc': '*\n b' }))).toEqual([
      '1 main.sno:1', '3 lib/b.inc:2', '4 lib/b.inc:2', '5 other:70', '6 other:70', '7 other:71',
    ]);
  });

  it('searches SNOPATH, and reads the preloads on it first', () => {
    vi.stubEnv('SNOPATH', 'one:two');
    const others = { 'one/preload.sno': ' a', 'two/preload.sno': ' b', 'two/c': ' c' };
    expect(parsed("-INCLUDE 'c'", {}, others)).toBe('A; B; C');
    expect(parsed("-INCLUDE 'c'", SPITBOL, others)).toBe('c');
  });

  it('starts where END says, and keeps what follows as data', () => {
    expect(load(' a\nb c\nend b\n+one\ntwo\n', { readsData: true })).toMatchObject({ start: 1, data: '+one\ntwo\n' });
  });

  it('keeps only END under -NOEXECUTE, and the label of a faulty statement under -ERRORS', () => {
    expect(parsed('-NOEXECUTE\n a')).toBe('');
    const [first] = load('-ERRORS\na (\nEND').statements;
    expect(first).toMatchObject({ faulty: true, statement: { label: 'A', body: null } });
  });

  it.each([
    [' x = 1+2', '1:7: error: Illegal character in element', 233],
    [" x = 'a''b'", '1:9: error: Binary operator missing or in error', 220],
    [" x = 'a\n+ b'", '1:6: error: Unclosed literal', 232],
    [' x = (a\n+ b :(c)', '2:5: error: Erroneous or missing break character', 226],
    [' x = a<1', '1:9: error: Erroneous or missing break character', 229],
    [' x = a)', '1:7: error: Erroneous or missing break character', 224],
    [' x = a + ', '1:10: error: Illegal character in element', 221],
    [' x = 9223372036854775808', '1:6: error: Erroneous integer', 231],
    [' :s(a)(b)', '1:7: error: Error in goto', 218],
    [' :g(a)', '1:3: error: Error in goto', 234],
    ['$a', '1:1: error: Erroneous label', 214],
    ['a\na', '2:1: error: Previously defined label', 217],
    ['end a', '1:5: error: Erroneous END statement', 215],
  ])('rejects %j', (text, message, number) => {
    expect(complaint(() => parsed(text))).toContain(`main.sno:${message}`);
    expect(complaint(() => parsed(text, SPITBOL))).toContain(`(error ${number})`);
  });

  it('reports every faulty line, a missing END, a missing file and too deep a nest', () => {
    expect(complaint(() => load(' (\n )\n')).match(/error: .*/g)).toHaveLength(3);
    expect(complaint(() => parsed('-INCLUDE "gone"'))).toContain('1:1: error: cannot include gone');
    expect(complaint(() => parsed(` ${'('.repeat(100_000)}`))).toContain('nested too deeply');
  });
});

describe('Snocone', () => {
  it.each([
    ['x = a | b || c && d < e + f * g ^ h ^ i . j',
      '(= x (| a (first b (join c (lt d (+ e (* f (** g (** h (. i j))))))))))'],
    ['a / b * c % d', '(remdr (* (/ a b) c) d)'],
    ['A :<=: b :: c :!: d :==: e', '(leq (differ (ident (lle a b) c) d) e)'],
    ['s ? p && q = -*&r', '(replace s (join p q) (- (* &r)))'],
    ['f (a,\n, 1E+2)[1] +\n _b # comment', "(+ (at (f a '' real:1e2) 1) _b)"],
    ['if (a)\n b\n\nelse c; d', 'a f:l.1; b; :l.2; l.1: c; l.2: d'],
    ['do a; while (b)', 'l.1: a; b s:l.1'],
    ['for (a, b, c) d', 'a; l.1: c f:l.2; d; b :l.1; l.2:'],
    ['for (a, b < 1, c) d', 'a; l.1: (lt b 1) f:l.2; d; c :l.1; l.2:'],
    ['a: b:\n go to a; goto END', 'a:; b: :a; :end'],
    ['a\nprocedure f(x) y, z { nreturn x }\nstruct s {t, u}',
      "(define 'f(x)y,z' 'l.1'); (data 's(t,u)'); a; :l.2; l.1: (= f x) :nreturn; :return; l.2:"],
  ])('reads %j', (text, tree) => expect(listing(snocone(text))).toBe(tree));

  it('includes in four ways', () => {
    const text = `#include 'a'\n# include "a"\n#include 'a'\n#include {a}\n#include <a>\n#include {a}\n`;
    const program = snocone(text, { a: 'near', 'library/a': '\nfar' });
    expect(listing(program)).toBe('near; near; far; far');
    expect(places(program)[2]).toBe('3 library/a:2');
  });

  it.each([
    ['a b', "1:3: error: expected an operator or the end of the statement, but found 'b'"],
    ['if (a) {\n b', "error: expected '}', but found the end of the file"],
    ['x = "a', '1:5: error: this string is not closed'],
    ['a: b\nA: c', "2:1: error: the label 'a' is defined twice"],
    ['end: a', "1:1: error: the label 'end' is reserved"],
    ['return 1', '1:8: error: only a procedure can return a value'],
    ['else a', "1:1: error: this 'else' follows no 'if'"],
    ['#include "self"', 'self includes itself'],
  ])('rejects %j', (text, message) => {
    expect(complaint(() => snocone(text, { self: '#include "self"' }))).toContain(message);
  });
});
