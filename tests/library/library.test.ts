/** The library as a user has it: the built module and its declarations, under the package's name. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { apply, createModule, float, load, type Module, word } from 'thaw-compiler';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { BUILD_FOLDER, ROOT } from '../../scripts/folders.ts';
import { isInstalled, runLimited } from '../../scripts/harness/process.ts';
import { inScratch } from '../../scripts/harness/scratch.ts';

const hasCompiler = process.env.CI === 'true' || (await isInstalled('cc'));
const EXAMPLE = join(ROOT, 'examples', 'tiny-compiler.ts');

/** `mean(numbers, count)` averages C ints, counts its calls in a variable of C's, and leaves a greeting. */
function statistics(): Module {
  const module = createModule();
  const mean = module.define('mean', ['word', 'i32'], 'float');
  const [numbers, count] = mean.parameters;
  const [sum, index, top, done] = [mean.local('word'), mean.local('word'), mean.label(), mean.label()];
  mean.place(top);
  mean.jumpIf(apply('ge', index, count), done);
  mean.assign(sum, apply('add', sum, load('i32', apply('add', numbers, apply('mul', index, word(4))))));
  mean.assign(index, apply('add', index, word(1)));
  mean.jump(top);
  mean.place(done);
  const calls = module.external('calls');
  mean.store('u8', calls, apply('add', load('u8', calls), word(1)));
  mean.call({ address: module.external('puts'), takes: ['word'], gives: 'void' }, [module.data('héllo')]);
  mean.return(apply('fadd', apply('fdiv', apply('toFloat', sum), apply('toFloat', count)), float(0.125)));
  return module;
}

describe('the library', () => {
  it('compiles the tiny language of the example', () => inScratch(async (folder) => {
    const alias = { 'thaw-compiler': join(BUILD_FOLDER, 'library.js') };
    const outfile = join(folder, 'tiny.mjs');
    const external = Object.values(alias);
    buildSync({ entryPoints: [EXAMPLE], outfile, bundle: true, format: 'esm', platform: 'node', alias, external });
    await runLimited([process.execPath, outfile, join(ROOT, 'examples', 'numbers.tiny'), 'numbers'], { folder });
    expect(await runLimited(['./numbers'], { folder })).toEqual({ output: '832040\n42\n', errors: '', status: 0 });
  }));

  it('has declarations that accept the example and refuse wrong types', () => {
    const wrong = ['apply(\'fadd\', word(1), float(1))', 'f.assign(f.local(\'word\'), float(1))', 'f.call(f, [])'];
    const options = { strict: true, module: ts.ModuleKind.NodeNext, types: ['node'], skipLibCheck: true };
    const host = ts.createCompilerHost(options);
    const example = readFileSync(EXAMPLE, 'utf8');
    const added = ['import { float } from \'thaw-compiler\';', 'const f = print;', ...wrong].join(';\n');
    host.readFile = (path) => (path === EXAMPLE ? example + added : ts.sys.readFile(path));
    const program = ts.createProgram([EXAMPLE], options, host);
    const file = program.getSourceFile(EXAMPLE)!;
    const lineAt = (start = 0) => file.text.split('\n')[file.getLineAndCharacterOfPosition(start).line];
    expect(program.getSemanticDiagnostics(file).map(({ start }) => lineAt(start).replace(/;$/, ''))).toEqual(wrong);
  });

  it.for(['-pie', '-no-pie'])('writes an object for cc %s', (flag, { skip }) => {
    skip(!hasCompiler, 'cc is not installed');
    return inScratch(async (folder) => {
      writeFileSync(join(folder, 'mean.o'), statistics().object({ optimize: flag === '-pie' }));
      writeFileSync(join(folder, 'main.c'), `#include <stdio.h>
        unsigned char calls = 255;
        double mean(int *, int);
        int main(void) { double m = mean((int[]){-7, 2, -1, 4}, 4); printf("%g %d\\n", m, calls); }`);
      expect(await runLimited(['cc', flag, 'main.c', 'mean.o'], { folder })).toMatchObject({ errors: '', status: 0 });
      expect((await runLimited(['./a.out'], { folder })).output).toBe('h\xc3\xa9llo\n-0.375 0\n');
    });
  });

  it('passes arguments, frames and the status through an executable', () => inScratch(async (folder) => {
    const module = createModule();
    const main = module.define('main', ['i32'], 'i32');
    const cell = main.frame(8);
    let total = word(0);
    for (let count = 0; count < 20_000; count++) total = apply('add', total, word(1));
    main.store('word', cell, total);
    main.return(apply('add', main.parameters[0], load('u8', cell)));
    writeFileSync(join(folder, 'main'), module.executable({ optimize: false }), { mode: 0o700 });
    expect((await runLimited(['./main', 'a', 'b'], { folder })).status).toBe(3 + (20_000 % 256));
  }));

  it('refuses what would make a bad executable', () => {
    const module = createModule();
    const [main, other] = [module.define('main', [], 'i32'), module.define('other', ['word'], 'void')];
    expect(() => apply('add', word(1), float(1) as never)).toThrow('operand 2 of add is a float, not a word');
    expect(() => main.return(other.parameters[0])).toThrow('this value belongs to another function or module');
    expect(() => main.jump(other.label())).toThrow('this is not a label of main');
    expect(() => module.executable()).toThrow('control can reach the end of main, which must return a value');
    main.jump(main.label());
    expect(() => module.executable()).toThrow('main jumps to a label that is never placed');
    expect(() => statistics().executable()).toThrow('the C library has no calls');
  });
});
