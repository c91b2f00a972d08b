import { describe, expect, it } from 'vitest';
import { FEWEST_REGISTERS, RegisterFile } from '../../src/backend/allocate/registers.ts';
import { WORDS } from '../../src/backend/description.ts';
import { QuickTier } from '../../src/backend/quick/compile.ts';
import { Lives } from '../../src/backend/quick/lives.ts';
import { RegisterManager } from '../../src/backend/quick/manager.ts';
import { Survey } from '../../src/backend/quick/survey.ts';
import { Virtual } from '../../src/backend/quick/virtual.ts';
import { x86 } from '../../src/targets/x86-64/description.ts';
import { checksumOf, parse, seeds } from '../low/oracle.ts';
import { randomProgram } from '../low/random-program.ts';
import { withMovingHeap } from './moving-heap.ts';
import { describeNative, prepareText, target } from './native.ts';

describeNative('the quick tier', (execute) => {
  it.each(seeds(8))('gives what the interpreter gives, on a moving heap: seed %i', async (seed) => {
    const text = randomProgram(1000 + seed);
    const prepared = prepareText(withMovingHeap(text), 0);
    const expected = [checksumOf(parse(text))];
    for (const registers of [undefined, FEWEST_REGISTERS]) {
      expect(await execute(prepared, { registers }), `${registers ?? 'all'} registers`).toEqual(expected);
    }
  });
});

describeNative('register deprivation', (execute) => {
  const counts = Array.from({ length: 17 - FEWEST_REGISTERS }, (_, at) => FEWEST_REGISTERS + at);
  it.each(counts)('leaves both tiers right with %i registers', async (registers) => {
    const text = randomProgram(2000 + registers);
    for (const level of [0, 2] as const) {
      const results = await execute(prepareText(withMovingHeap(text), level), { registers });
      expect(results, `level ${level}`).toEqual([checksumOf(parse(text))]);
    }
  });
});

describe('the one-pass allocator', () => {
  /** Gives virtuals registers in turn, and tells what it has to store and load. */
  function traffic(order: readonly number[]): string[] {
    const moves: string[] = [];
    const note = (kind: string) => (): void => void moves.push(kind);
    const code = { load: note('load'), store: note('store'), move: note('move') };
    const manager = new RegisterManager(new RegisterFile(x86, FEWEST_REGISTERS), code, 0);
    const virtuals = new Map<number, Virtual>();
    for (const name of order) {
      manager.beginInstruction();
      const known = virtuals.get(name);
      if (known) manager.use(known);
      else virtuals.set(name, manager.temporary(WORDS, manager.allocate(WORDS)));
    }
    return moves;
  }

  it('spills the least possible for the last-in, first-out order of a parser', () => {
    expect(traffic([1, 2, 3, 4, 5, 5, 4, 3, 2]).join()).toBe('store');
  });

  it('keeps a value whose uses are clustered', () => {
    expect(traffic([1, 2, 1, 3, 1, 4, 1, 5, 1, 6, 1]).join()).toBe('store,store');
  });

  it('reloads at every use when values are used round robin, as McKusick reports', () => {
    const moves = traffic([1, 2, 3, 4, 5, 1, 2, 3, 4, 5]);
    expect(moves.filter((kind) => kind === 'load')).toHaveLength(5);
  });

  it("loads the pointer of McKusick's p->f1 = p->f2 once", () => {
    const text = 'import g(); f(bits64 p) { g(); bits64[p + 8] = bits64[p + 16]; }';
    const [fn] = prepareText(text, 0).functions.filter(({ name }) => name === 'f');
    expect(new QuickTier(target, {}).printAssembly(fn).match(/mov \w+, qword ptr \[rsp/g)).toHaveLength(1);
  });

  it('keeps the lives of a huge loop linear', () => {
    const liveCount = (size: number): number => {
      const steps = Array.from({ length: size }, (_, at) => `ref r${at}; if n { r${at} = g(); } if n { h(r${at}); }`);
      const text = `import g() -> ref, h(ref); f(bits64 n) { again: ${steps.join('\n')} goto again; }`;
      const [fn] = prepareText(text, 0).functions.filter(({ name }) => name === 'f');
      return new Lives(new Survey(fn)).liveIn.flat().length;
    };
    expect(liveCount(400)).toBeLessThan(2.1 * liveCount(200));
  });
});
