/** Programs whose code could grow as the square of their length. Twice the length must give about twice the code. */
import { describe, expect, it } from 'vitest';
import { BUILT_TARGETS } from '../../generators/omitted.ts';
import { DEFAULT_OPTIONS } from '../../src/driver/options.ts';
import { main, success, Workspace } from '../cli/workspace.ts';
import { compileProgram } from '../languages/harness.ts';

const SHAPES: Readonly<Record<string, (count: number) => string>> = {
  'stacked !': (count) => `every write(${'!'.repeat(count)}arguments)`,
  'stacked ?': (count) => `${'?'.repeat(count)}arguments := 1`,
  'stacked subscripts': (count) => `arguments${'[1]'.repeat(count)} := 1`,
  'stacked sections': (count) => `arguments${'[2:0]'.repeat(count)} := 1`,
  'stacked tests of alternatives': (count) => `${'\\(x.f | '.repeat(count)}x${')'.repeat(count)} := 1`,
  'a long list': (count) => `write(?[${'x || 1, '.repeat(8 * count)}0])`,
  'a long loop of generators': (count) => `while read() do {\n${'every write(!x | !arguments)\n'.repeat(count)}}`,
};

describe.each(BUILT_TARGETS.filter((target, index) => index === 0 || target === 'wasm'))('on %s', (target) => {
  // In WebAssembly each call lists every live value, and a generator's state is live through all that it is stacked in.
  const shapes = Object.entries(SHAPES).filter(([name]) => target !== 'wasm' || name !== 'stacked !');

  it.each(shapes)('%s', async (_name, shape) => {
    const sizeAt = async (count: number) => {
      const here = new Workspace({ 'a.icn': `record r(f)\n${main(`x := arguments[1]\n${shape(count)}`)}` });
      return (await compileProgram(here.path('a.icn'), { ...DEFAULT_OPTIONS, target, level: 0 })).length;
    };
    const [small, middle, large] = [await sizeAt(40), await sizeAt(80), await sizeAt(160)];
    expect((large - middle) / (middle - small)).toBeLessThan(3);
  });
});

it.runIf(BUILT_TARGETS.includes('wasm'))('reuses the locals of WebAssembly from one loop to the next', async () => {
  const here = new Workspace({ 'a.icn': main(`x := 0\n${'every x +:= !arguments % 7\n'.repeat(200)}write(x)`) });
  const { output } = await here.shell('thaw -O0 --target wasm --emit asm a.icn | grep "(local " | wc -w');
  expect(Number(output)).toBeLessThan(200);
  expect(await here.shell('THAW_GC_STRESS=7 thaw -O0 --target wasm a.icn 8 9')).toEqual(success('600\n'));
});

it('makes a long list in parts, with its serial number and its failure as usual', async () => {
  const elements = Array.from({ length: 150 }, (_, index) => `[x || ${index}]`).join(', ');
  const body = `x := arguments[1]\nL := [${elements}, arguments[2]] | [[0]]\nwrite(serial(L), L[1][1], L[-2][1])`;
  const line = 'thaw build --verify a.icn && THAW_GC_STRESS=7 ./a a b && ./a a';
  expect(await new Workspace({ 'a.icn': main(body) }).shell(line)).toEqual(success('152a0a149\n'));
});

it('optimizes stacked generators', async () => {
  const here = new Workspace({ 'a.icn': main(SHAPES['stacked !'](100)) });
  expect(await here.shell('thaw -O2 a.icn ab')).toEqual(success('a\nb\n'));
});

it('checks a procedure that reads its arguments in thousands of statements', async () => {
  const here = new Workspace({ 'a.icn': main(`x := *arguments\n${'x +:= arguments[1]\n'.repeat(30_000)}write(x)`) });
  expect(await here.shell('thaw check a.icn')).toEqual(success(''));
});
