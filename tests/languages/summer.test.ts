/** What single programs cannot show of Summer: its errors, and what a program without `try` is spared. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { BUILD_FOLDER } from '../../scripts/folders.ts';
import { runLimited } from '../../scripts/harness/process.ts';
import { inScratch } from '../../scripts/harness/scratch.ts';
import { chooseLanguage } from '../../src/driver/languages.ts';
import { DEFAULT_OPTIONS } from '../../src/driver/options.ts';
import { compile, emit, type Request } from '../../src/driver/pipeline.ts';
import { Stopwatch } from '../../src/driver/timing.ts';
import { tokenize } from '../../src/languages/summer/lexer.ts';
import { loadProgram } from '../../src/languages/summer/load.ts';
import { parse } from '../../src/languages/summer/parser.ts';
import { resolve } from '../../src/languages/summer/resolve.ts';
import { CompileError } from '../../src/source/diagnostic.ts';

const path = 'test.sm';

async function requestFor(text: string): Promise<Request> {
  return {
    frontEnd: await chooseLanguage([path], undefined).load(),
    sources: [{ path, text }],
    files: { read: () => undefined },
    options: { ...DEFAULT_OPTIONS, level: 0 },
    buildFolder: BUILD_FOLDER,
    stopwatch: new Stopwatch(),
  };
}

function errorsIn(text: string): [offset: number | undefined, message: string][] {
  try {
    loadProgram([{ path, text }]);
    return [];
  } catch (cause) {
    if (!(cause instanceof CompileError)) throw cause;
    const errors = cause.diagnostics.filter(({ severity }) => severity === 'error');
    return errors.map(({ at, message }) => [at?.offset, message]);
  }
}

describe('compile-time errors', () => {
  // Each `^` marks the place of one error, and there are no others.
  it.each([
    ['program p() ( put(^"a");\n^1x;\nput(^\'b) )', 'single quotes', 'not a number', 'not closed'],
    ["program p() put('a^\\q')\n^# open", 'unknown escape', 'comment is not closed'],
    ['program p() [^9223372036854775808, ^1e999]', '64 bits', 'too large'],
    ['program p() ( var a ^= 1; a ^== 1; a := ^; return ^a )', "':='", 'written =', 'an expression', 'parentheses'],
    ['program p() ( put(1)^\nput(2 ^3); if 1 ^put(1) fi )', "';'", "',' or ')'", "'then'"],
    ['proc f() ( while 1 do 2 ^); proc g() (1 ^program p() 1', "expected 'od'", "expected ')'"],
    ['proc f() 1^\nproc g(^table) 2; ^put(1); program p()', "';'", 'is a keyword', 'a declaration'],
    ['class c() begin end ^d; program p() [1: 2, ^3]', "class's name", 'needs a key'],
    ['op ^& (a, b) 1; op ^! () 1; monadic ?; dyadic ^?; program p()', 'redefined', 'one operand or two', 'monadic'],
    ['program p(a, ^b) try 1^; 2 yrt', 'at most one', 'commas'],
    ['proc f() 1;^', 'there is no program'],
    ['program p() 1; program ^q() 2', 'a program already'],
    ['var total; program p() ( ^totl; ^print(1); ^span(total) )', "Did you mean 'total'?", 'with put', 'not declared'],
    ["program p() scan '' for ^spam('a'); ^cursor := 1 rof", "Did you mean 'span'?", 'can be assigned to'],
    ['var a, ^a; proc f(x, ^x) (var y, ^y;); program p()', 'twice', 'twice', 'twice'],
    ['proc f(x) x; program p(a) ( ^f; ^a(1); ^interval(1, 2) )', '1 argument, not 0', 'be called', '3 arguments'],
    ['const c := 1; program p() ( ^c := 2; for ^get in [] do od; 1 ^+ 2 := 3 )', 'constant', 'variable', 'assigned'],
    ['var v; const a := ^v, ^b := b, c := 1 ^% 0; program p()', 'no constant', 'depends on itself', 'by zero'],
    ['var v := ^return; program p() case ^self of 1 ^< 2: 3 esac', 'return from', 'only in a class', 'not a constant'],
    ['class c(a) begin fetch ^b; store ^f; proc f(x) 1; end c; program p()', 'does not declare', 'take a store'],
    ['class c() begin subclass of ^d; end c; program p()', "no class 'd'"],
    [
      'class c(a) begin var v; end c; class d(^b) begin subclass of c; proc ^v() 1; end d; program p()',
      'must start with', 'cannot be redefined as a procedure',
    ],
  ])('%s', (marked, ...messages) => {
    const offsets = [...marked.matchAll(/\^/g)].map(({ index }, count) => index - count);
    const expected = messages.map((message, index) => [offsets[index], expect.stringContaining(message)]);
    expect(errorsIn(marked.replaceAll('^', ''))).toEqual(expected);
  });

  it('points at a comment that was meant to end with its line', () => {
    const { errors } = parse([{ path, text: '# one\nproc f() 1;\n# two\nprogram p()' }]);
    expect(errors.map(({ severity, at }) => [severity, at?.line])).toEqual([['error', 3], ['note', 1]]);
  });

  it('reports nesting that no phase could follow, and compiles any that it lets pass', async () => {
    const nest = (depth: number) => `program p() ${'if 1 then '.repeat(depth)}1${' fi'.repeat(depth)}`;
    expect(errorsIn(nest(5000))).toEqual([[expect.any(Number), 'this is nested too deeply']]);
    expect(emit('goal', await requestFor(nest(299)))).toContain('program.program.p');
  });

  const whole = `class c(a) begin fetch +:f; proc f(x) try x, [a:-1] until a yrt; init: a end c; # note #
    program p() ( const k := 2; scan 'it''s' for case 1.5e3 of k: for k in c(1) do -k.a[0] od esac rof )`;

  it('gives a tree and names for every beginning of a program, and with any token left out', () => {
    const { tokens } = tokenize({ path, text: whole });
    expect(tokens.map(({ text }) => text).join('').replaceAll(' ', '')).toBe(whole.replace(/\s/g, ''));
    for (const { text, at: { offset } } of tokens) {
      for (const rest of ['', whole.slice(offset + text.length)]) {
        const { declarations } = parse([{ path, text: whole.slice(0, offset) + rest }]);
        expect(resolve(declarations).declarations.length).toBeLessThanOrEqual(4);
      }
    }
  });
});

describe('run-time errors', () => {
  const faults = [
    ['9223372036854775807 + one', 'integer overflow'],
    ['1e308 * 10', 'real overflow'],
    ['one / 0', 'division by zero'],
    ['one % 0', 'division by zero'],
    ['1.5 % 2', "'%' is not defined for the real 1.5"],
    ["one + '2'", "'+' needs a number, but has the string '2'"],
    ["'a' || one", "'||' needs a string, but has the integer 1"],
    ["'a' < one", "'<' needs a string, but has the integer 1"],
    ['undefined + 1', "'+' is not defined for undefined"],
    ['[1, 2][2]', 'the index 2 is out of range for an instance of array, whose size is 2'],
    ["'ab'.substr(2, 1)", "the index 2 is out of range for the string 'ab', whose size is 2"],
    ["'ab'[0] := 'c'", "the string 'ab' has no field 'update', so no element of it can be assigned to"],
    ['[].delete', 'an empty array has nothing to delete'],
    ['bits(1, 0)[0] := 2', "'update' needs 0 or 1, but has the integer 2"],
    ['box(1).secret', "an instance of box has no field 'secret' that can be fetched"],
    ['box(1).open := 2', "an instance of box has no field 'open' that can be assigned to"],
    ['box(1).open(2)', "'open' takes 0 arguments, not 1"],
    ['for one in 5 do od', "the integer 5 has no field 'next', so 'for' cannot take values from it"],
    ["lit('a')", "'lit' is used outside a scan, or on undefined"],
    ["scan 'a' for span(1) rof", "'span' needs a string, but has the integer 1"],
    ['put([])', "'put' needs a number or a string, but has an instance of array"],
    ["stand_in.put('a')", 'standard input is not open for writing'],
    ['try stand_in.close yrt', "a file cannot be closed inside a 'try'"],
    ['case one of 2: 3 esac', 'no case is for the integer 1'],
    ['assert one > 1', 'assertion failed'],
    ['(var v := one > 1;)', "Unanticipated failure of '>'"],
    ['try one > 1 yrt', "Unanticipated failure of 'try'"],
    ['freturn', 'Unanticipated failure of the program'],
    ['array(9223372036854775807, 0)', 'out of memory'],
  ];

  it('give the file, the line and its source', async () => {
    const lines = faults.map(([expression], index) => `${index}: ${expression},`);
    const head = `class box(secret) begin fetch open; proc open() secret; end box; program p(a) (var one := 1;`;
    const text = [`${head} case integer(a[0]) of`, ...lines, 'esac)'].join('\n');
    const executable = compile(await requestFor(text));
    await inScratch(async (folder) => {
      writeFileSync(join(folder, 'test'), executable, { mode: 0o700 });
      for (const [index, [, message]] of faults.entries()) {
        const errors = `${path}:${index + 2}: error: ${message}\n    ${lines[index]}\n`;
        expect(await runLimited(['./test', String(index)], { folder })).toEqual({ output: '', errors, status: 1 });
      }
    });
  });

  it.each([
    ['proc f(n) 1 + f(n);\nprogram p() f(0)', /^test\.sm:1: error: stack overflow.*\n {4}proc f.*\n {2}in f, called/],
    ['program p() (var a;\nwhile a := [a, a] do od)', /^test\.sm:2: error: out of memory\n {4}while a/],
  ])('end %j', async (text, message) => {
    const executable = compile(await requestFor(text));
    await inScratch(async (folder) => {
      writeFileSync(join(folder, 'test'), executable, { mode: 0o700 });
      const { errors, status } = await runLimited(['sh', '-c', 'ulimit -v 100000; exec ./test'], { folder });
      expect([errors, status]).toEqual([expect.stringMatching(message), 1]);
    });
  });
});

it('calls the recovery cache only in a program with a try', async () => {
  const stores = "var g; program p() ( g := [1]; g[0] := 2; g.append(3); scan 'a' for put(move(1)) rof";
  const recovery = /summer\.before|Recoverably/;
  expect(emit('goal', await requestFor(`${stores} )`))).not.toMatch(recovery);
  expect(emit('goal', await requestFor(`${stores}; try 1 yrt )`))).toMatch(recovery);
});
