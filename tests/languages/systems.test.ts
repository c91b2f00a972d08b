/** What single programs cannot show of Y and C--: errors, several files, description files and object files. */
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { BUILT_TARGETS } from '../../generators/omitted.ts';
import { BUILD_FOLDER, THAW } from '../../scripts/folders.ts';
import { isInstalled, runLimited } from '../../scripts/harness/process.ts';
import { inScratch } from '../../scripts/harness/scratch.ts';
import { crossTool, obstacleTo, starter } from '../../scripts/harness/targets.ts';
import { chooseLanguage } from '../../src/driver/languages.ts';
import { DEFAULT_OPTIONS } from '../../src/driver/options.ts';
import { compile } from '../../src/driver/pipeline.ts';
import { Stopwatch } from '../../src/driver/timing.ts';
import { CompileError } from '../../src/source/diagnostic.ts';

/** A `^` in the program marks where the error is. */
async function expectError(path: string, marked: string, message: string): Promise<void> {
  const request = {
    frontEnd: await chooseLanguage([path], undefined).load(),
    sources: [{ path, text: marked.replace('^', '') }],
    files: { read: () => undefined },
    options: DEFAULT_OPTIONS,
    buildFolder: BUILD_FOLDER,
    stopwatch: new Stopwatch(),
  };
  const cause = await Promise.resolve(request).then(compile).catch((thrown: unknown) => thrown);
  if (!(cause instanceof CompileError)) throw cause;
  expect(cause.message).toContain(message);
  expect(cause.diagnostics[0].at?.offset).toBe(marked.indexOf('^'));
}

function withFiles(files: Record<string, string>, work: (run: typeof runIn, folder: string) => Promise<void>) {
  let scratch: string;
  function runIn(...words: string[]) {
    const command = words[0] === 'thaw' ? [process.execPath, THAW, ...words.slice(1)] : words;
    return runLimited(command, { folder: scratch, environment: { XDG_CACHE_HOME: scratch } });
  }
  return inScratch((folder) => {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
    return work(runIn, (scratch = folder));
  });
}

describe('Y', () => {
  it.each([
    ['main()\n^x = 1\nend', "'x' is not declared"],
    ['int a[2]\nmain()\n^a = 1\nend', "the array 'a' needs a subscript"],
    ['int a\nmain()\n^a[1] = 1\nend', "'a' is not an array"],
    ['int a\nmain()\n^a()\nend', "'a' is not a procedure"],
    ['int a\nreal ^a\nmain()\nend', "'a' is declared twice"],
    ['f()\nend\nmain()\nif (^f()) ;\nend', "'f' has no type"],
    ['main()\nif (^f()) ;\nend\nreal f()\nend', "the type of 'f' is not known yet"],
    ['main()\nint ^f()\nend\nreal f()\nend', "'f' is declared integer here, but it is real"],
    ['f(a)\nint a[]\nend\nmain()\nf(^"s")\nend', 'takes an array of integers here, not an array of characters'],
    ['f(a)\nint a[]\nend\nmain()\nf(^1)\nend', 'not a scalar'],
    ['f(^a)\nend', "the parameter 'a' is not declared"],
    ['main()\nint a\na = ^"s"\nend', 'a string can only be an argument'],
    ['main()\n^break\nend', 'outside any loop'],
    ['main()\nswitch (1) { case 1..5: case ^5: }\nend', 'two cases have the value 5'],
    ['main()\nint a\na = 1 ^a = 2\nend', 'expected the end of the line'],
    ['int a[^09]', 'octal'],
    ['define(A, A A)\nint ^A', 'does not end'],
    ['import ^nothing from "ylib.d"', "'nothing' is not exported to ylib.d"],
    ['import f from ^"lost.d"', 'cannot find the description file lost.d'],
    ['export ^f to "f.d"', 'this module does not define it'],
  ])('rejects %j', (text, message) => expectError('m.y', `module m\n${text}\nend\n`, message));

  const MODULES = {
    'keeper.y': `module keeper\nexport total, add, digits to "sums.d"\nreal total\nchar digits[3]\ninteger hidden
      real add(x)\nreal x\nhidden = hidden + 1\nreturn (total = total + x)\nend\nend\n`,
    'user.y': `module user\nimport printf from "ylib.d"\nimport add, total from "sums.d"\ninteger hidden
      main()\nadd(1); add(0.5)\nprintf("%.1f %d\\n", total, hidden)\nend\nend\n`,
  };

  it('finds a module through the description that checking it wrote', () => withFiles(MODULES, async (run, folder) => {
    expect((await run('thaw', 'user.y')).errors).toContain('cannot find the description file sums.d');
    expect(await run('thaw', 'check', 'keeper.y')).toMatchObject({ errors: '', status: 0 });
    expect(readFileSync(join(folder, 'sums.d'), 'utf8'))
      .toBe('Y description 1\nreal add() in keeper.y\ncharacter digits[3] in keeper.y\nreal total in keeper.y\n');
    expect((await run('thaw', 'user.y')).output).toBe('1.5 0\n');
    rmSync(join(folder, 'keeper.y'));
    expect((await run('thaw', 'check', 'user.y')).status).toBe(0);
    expect((await run('thaw', 'user.y')).errors).toContain("cannot find keeper.y, which defines 'add'");
  }));

  it('builds modules in any order, and overwrites only a description', () => withFiles(MODULES, async (run, folder) => {
    await run('thaw', 'build', 'user.y', 'keeper.y');
    expect((await run('./user')).output).toBe('1.5 0\n');
    writeFileSync(join(folder, 'sums.d'), 'notes\n');
    expect((await run('thaw', 'check', 'keeper.y')).errors).toContain('sums.d is not a description file');
    writeFileSync(join(folder, 'sums.d'), 'Y description 2\n');
    expect((await run('thaw', 'check', 'user.y')).errors).toContain('another version');
  }));
});

describe('C--', () => {
  it.each([
    ['main() { bits32 a; bits64 b; b = ^a; }', 'expected bits64, found bits32'],
    ['main() { bits8 a; a = ^256; }', 'does not fit in 8 bits'],
    ['main() { float64 x; x = x ^% x; }', 'this operator takes integers'],
    ['main() { bits64 x; x = x ^+f x; }', 'this operator takes floats'],
    ['main() { bits64 x; x = ^%zx32(x); }', 'expected bits64, found bits32'],
    ['main() { return (^%frob(1)); }', 'there is no primitive %frob'],
    ['f(bits64 a) { return; } main() { ^f(); }', 'takes 1 argument, not 0'],
    ['f() { return (1); } main() { bits64 a, b; ^a, b = f(); }', 'gives 1 result, not 2'],
    ['f() { return (1.5); } main() { bits64 a; ^a = f(); }', 'the result is float64, but the target is bits64'],
    ['main() { if 1 { return (1); } ^return; }', 'gives 1 result, not 0'],
    ['^main() { if 1 { return (1); } }', 'control can reach the end'],
    ['main() { ^continuation k(): return; }', 'run on into this continuation'],
    ['main() { main() also cuts to ^k; }', 'there is no continuation "k"'],
    ['main(bits64 a) { goto ^a; }', 'must list its targets'],
    ['section "d" { a: bits8; } main() { ^a = 1; }', 'only a variable or a cell of memory can be assigned'],
    ['section "d" { a: bits32{^a}; }', 'an address needs a bits64'],
    ['main() { stackdata { ^align 3; } }', 'a power of two'],
    ['main() { foreign "C" ^main(); }', 'not foreign'],
    ['import ^prinft; main() { }', 'no library has it'],
    ['export ^f; main() { }', 'does not define it'],
    ['^f() { }', 'no function "main"'],
    ['import heap.allocate; ^f(ref r) { derived d; d = r + 8; heap.allocate(); bits8[d] = 0; }', 'is live across'],
  ])('rejects %s', (text, message) => expectError('m.cmm', text, message));

  it('keeps the private names of files apart', () => withFiles({
    'a.cmm': `import printf, half, tail; register bits64 shared;
      own() { return (1); }
      main() { float64 x; bits64 n; shared = 9; x = half(); n = own();
               foreign "C" printf("%.1f %ld %s\\n", x, n, tail); }`,
    'b.cmm': `export half, tail; register bits64 shared; section "data" { head: bits8[] "ab"; tail: bits8[] "c\\0"; }
      own() { return (%i2f64(shared) /f 2.0); } half() { jump own(); }`,
  }, async (run) => {
    expect((await run('thaw', 'build', 'a.cmm', 'b.cmm')).errors).toBe('');
    expect((await run('./a')).output).toBe('4.5 1 c\n');
  }));
});

const WITH_C = {
  'part.cmm': `import collect, total, cmm_push_state, cmm_pop_state; export work, hooks, blend, spread;
    section "data" { bits64{0}; hooks: bits64{work, collect}; tallies: bits8[9]; }
    foreign "C" work(bits64 gc_root p) {
      cmm_push_state(back); foreign "C" collect() "return_label" back; cmm_pop_state();
      foreign "C" return (p);
    }
    foreign "C" blend(
      float64 a, float64 b, float64 c, float64 d, float64 e, float64 f, float64 g, float32 h,
      float32 i, bits64 n, float64 j
    ) {
      bits8[tallies + n] = 4;
      foreign "C" return (h *f i +f %f2f32(a +f j +f %i2f64(%zx64(bits8[tallies + 3]))));
    }
    foreign "C" spread(float64 x) {
      x = foreign "C" total(2, x, 0.25) variadic 1;
      foreign "C" return (x);
    }`,
  'main.c': `#include <stdarg.h>
    #include <stdio.h>
    long work(long); extern void *hooks[]; double spread(double);
    float blend(double, double, double, double, double, double, double, float, float, long, double);
    void cmm_top_activation(void *); int cmm_var_count(void *); long *cmm_find_var(void *, int);
    void collect(void) {
      void *act[2];
      cmm_top_activation(act);
      for (int i = 0; i < cmm_var_count(act); i++) *cmm_find_var(act, i) += 2;
    }
    double total(long count, ...) {
      va_list rest; double sum = 0;
      for (va_start(rest, count); count > 0; count--) sum += va_arg(rest, double);
      return sum;
    }
    int main(void) {
      printf("%ld %d ", work(40), hooks[0] == work && hooks[1] == collect);
      printf("%g %g\\n", blend(100, 0, 0, 0, 0, 0, 0, 1.5f, 3, 3, 20) * 2, spread(8));
    }`,
};

describe.each(BUILT_TARGETS.filter((target) => target !== 'wasm'))('an object file for %s', async (target) => {
  const compiler = crossTool(target, 'gcc');
  const isReady = process.env.CI === 'true' || (!obstacleTo(target) && (await isInstalled(compiler)));
  const title = `links with a run-time system in C at %s, if ${compiler} is installed`;
  it.skipIf(!isReady).each(['-O0', '-O2'])(title, (level) => withFiles(WITH_C, async (run) => {
    expect((await run('thaw', 'build', '--target', target, level, '-c', 'part.cmm')).errors).toBe('');
    expect((await run(compiler, 'main.c', 'part.o')).errors).toBe('');
    expect((await run(...starter(target), './a.out')).output).toBe('42 1 257 8.25\n');
  }));
});
