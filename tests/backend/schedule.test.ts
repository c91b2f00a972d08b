/** DLS, on the machine of chapter 2 of Proebsting's "Code Generation Techniques" and on real ones. */
import { describe, expect, it } from 'vitest';
import { RegisterFile } from '../../src/backend/allocate/registers.ts';
import { instance, MachineFunction, type MachineInstruction, OUTERMOST } from '../../src/backend/code.ts';
import { Forms } from '../../src/backend/combine/forms.ts';
import { printAssembly } from '../../src/backend/compile.ts';
import {
  act, address, type Description, flags, form, op, register, set, WORDS,
} from '../../src/backend/description.ts';
import { countStalls, schedule } from '../../src/backend/schedule/schedule.ts';
import { Target } from '../../src/backend/target.ts';
import { x86 } from '../../src/targets/x86-64/description.ts';
import { checksumOf, parse, seeds } from '../low/oracle.ts';
import { randomProgram } from '../low/random-program.ts';
import { withMovingHeap } from './moving-heap.ts';
import { executeOn, prepareText, RUNNABLE_TARGETS, selectorOf, target } from './native.ts';

const [d, a, b] = (['d', 'a', 'b'] as const).map((name) => register(name, WORDS));
const FORMS = {
  load: form(set(d, op('load8', address)), 'load', '', 1),
  store: form(act('store8', address, b), 'store', '', 1),
  add: form(set(d, op('add', a, b)), 'add', '', 1),
  compare: form(set(flags, op('eq', a, b)), 'compare', '', 1),
  flag: form(set(d, flags), 'flag', '', 1),
  call: form(act('call', op('symbol')), 'call', '', 1),
};
const STACK_POINTER = 31;
const SLOTS_END = 64;

const load = (cell: number, d: number, base?: number) => instance(FORMS.load, { d, base, displacement: cell });
const store = (b: number, cell: number, base?: number) => instance(FORMS.store, { b, base, displacement: cell });
const add = (a: number, b: number, d = b) => instance(FORMS.add, { d, a, b });
const call = (...kept: number[]) => Object.assign(instance(FORMS.call), { kept });

function machineWith(count: number, loadDelay = 1): Description {
  return {
    ...x86, loadDelay, stackPointer: STACK_POINTER, forms: Object.values(FORMS), refinements: [],
    allocatable: Array.from({ length: count }, (_, at) => at + 1),
    keepsFlags: (each) => each !== FORMS.compare,
  };
}

const forms = new Forms(machineWith(8));
const stallsOf = (code: readonly MachineInstruction[], delay = 1): number => countStalls(code, forms, delay);

/** `results` are the registers that are read afterwards. */
function scheduled(code: MachineInstruction[], results: number[], registers = 8, delay = 1): MachineInstruction[] {
  const machine = machineWith(registers, delay);
  const fn = new MachineFunction('example', machine.conventions.thaw);
  fn.blocks = [Object.assign(fn.block(false, 1, OUTERMOST), { code: [...code, call(...results)] })];
  schedule(fn, new Forms(machine), new RegisterFile(machine), SLOTS_END);
  const after = fn.blocks[0].code.slice(0, -1);
  expect(valuesAfter(after, results)).toEqual(valuesAfter(code, results));
  return after;
}

/** What registers hold at the end, as expressions. */
function valuesAfter(code: readonly MachineInstruction[], results: readonly number[]): string[] {
  const held: string[] = [];
  const valueOf = (each: number): string => held[each] ?? `r${each}`;
  for (const { form: each, defs, uses, displacement } of code) {
    if (defs.length > 0) held[defs[0]] = `${each?.syntax}(${displacement} ${uses.map(valueOf)})`;
  }
  return results.map(valueOf);
}

const spell = (code: readonly MachineInstruction[]): string =>
  code.map((each) => (each.form === FORMS.load ? `m${each.displacement}` : each.form?.syntax)).join(' ');
const registersOf = (code: readonly MachineInstruction[]): number => new Set(code.flatMap(({ defs }) => defs)).size;

describe('the schedules of the paper', () => {
  it('takes both interlocks out of figure 2.3, with a fourth register', () => {
    const code = [load(1, 1), load(2, 2), add(1, 2), load(3, 1), load(4, 3), add(1, 3), add(2, 3)];
    const after = scheduled(code, [3]);
    expect([stallsOf(code), stallsOf(after), registersOf(after)]).toEqual([2, 0, 4]);
    expect(spell(after)).toBe('m1 m2 m3 m4 add add add');
  });

  const sethiUllman = () => [
    load(3, 1), load(4, 2), add(1, 2), load(5, 1), load(6, 3), add(1, 3), add(2, 3),
    load(1, 1), load(2, 2), add(1, 2), add(3, 2),
  ];

  it('gives the canonical order of figure 2.4 with four registers', () => {
    const after = scheduled(sethiUllman(), [2]);
    expect([stallsOf(sethiUllman()), stallsOf(after), registersOf(after)]).toEqual([3, 0, 4]);
    expect(spell(after)).toBe('m3 m4 m5 m6 add m1 add m2 add add add');
  });

  it('gives the canonical order of figure 2.4 with three registers', () => {
    const after = scheduled(sethiUllman(), [2], 3);
    expect([stallsOf(after), registersOf(after)]).toEqual([2, 3]);
    expect(spell(after)).toBe('m3 m4 m5 add m6 add m1 add m2 add add');
  });

  it('takes one interlock rather than spill, as in figure 2.6', () => {
    const quarter = (cell: number, r: number) => [load(cell, r), load(cell + 1, r + 1), add(r + 1, r)];
    const half = (cell: number, r: number) => [...quarter(cell, r), ...quarter(cell + 2, r + 1), add(r + 1, r)];
    const after = scheduled([...half(1, 1), ...half(5, 2), add(2, 1)], [1], 4);
    expect([stallsOf(after), registersOf(after), after.length]).toEqual([1, 4, 15]);
  });

  it('merges the trees of a forest, as in figure 2.16', () => {
    const first = [load(1, 1), load(2, 2), add(1, 2), load(3, 1), load(4, 4), add(1, 4), add(2, 4)];
    const after = scheduled([...first, load(5, 1), load(6, 2), add(1, 2)], [4, 2], 4);
    expect([stallsOf(after), registersOf(after)]).toEqual([0, 4]);
    expect(spell(after)).toBe('m1 m2 m3 m4 add m5 add m6 add add');
  });
});

type Tree = null | readonly [Tree, Tree];

function treesWith(leaves: number): Tree[] {
  if (leaves === 1) return [null];
  return Array.from({ length: leaves - 1 }, (_, at) =>
    treesWith(at + 1).flatMap((left) => treesWith(leaves - at - 1).map((right): Tree => [left, right]))).flat();
}

function minReg(tree: Tree): number {
  const [left, right] = tree?.map(minReg) ?? [0, 0];
  return left === right ? left + 1 : Math.max(left, right);
}

/** The order of Sethi and Ullman, with the result in register `r`. */
function codeFor(tree: Tree, r: number, cells = { count: 0 }): MachineInstruction[] {
  if (!tree) return [load(++cells.count, r)];
  const [first, second] = minReg(tree[0]) < minReg(tree[1]) ? tree.toReversed() : tree;
  return [...codeFor(first, r, cells), ...codeFor(second, r + 1, cells), add(r + 1, r)];
}

/** Of every order in which a tree can be computed: the fewest stalls, and then the fewest registers. */
function optimum(tree: Tree): [stalls: number, registers: number] {
  const operands: number[] = [];
  const number = (each: Tree): number =>
    operands.push(each?.reduce((mask, part) => mask | (1 << number(part)), 0) ?? 0) - 1;
  number(tree);
  const fewestStalls = (most: number): number => {
    const known = new Map<string, number>();
    const from = (done: number, inUse: number, justLoaded: number): number => {
      if (done === 2 ** operands.length - 1) return 0;
      const key = `${done} ${justLoaded}`;
      const least = known.get(key) ?? Math.min(...operands.map((needs, at) => {
        if ((done & (1 << at)) !== 0 || (needs & ~done) !== 0) return Infinity;
        if (needs !== 0) return Number((needs & justLoaded) !== 0) + from(done | (1 << at), inUse - 1, 0);
        return inUse < most ? from(done | (1 << at), inUse + 1, 1 << at) : Infinity;
      }));
      known.set(key, least);
      return least;
    };
    return from(0, 0, 0);
  };
  const stalls = fewestStalls(operands.length);
  return [stalls, [...operands.keys(), operands.length].findIndex((most) => fewestStalls(most) === stalls)];
}

describe('a tree', () => {
  it.each([1, 2, 3, 4, 5, 6, 7])('of %i leaves gets the best of all orders, if the delay is one', (leaves) => {
    for (const tree of treesWith(leaves)) {
      const after = scheduled(codeFor(tree, 1), [1]);
      expect([stallsOf(after), registersOf(after)], JSON.stringify(tree)).toEqual(optimum(tree));
      if (leaves > 2) expect(optimum(tree)).toEqual([0, minReg(tree) + 1]);
    }
  });

  it('takes at most two more registers to hide a delay of two', () => {
    for (const tree of treesWith(7)) {
      const after = scheduled(codeFor(tree, 1), [1], 8, 2);
      expect(stallsOf(after, 2)).toBe(0);
      expect(registersOf(after)).toBeLessThanOrEqual(minReg(tree) + 2);
    }
  });
});

describe('a load', () => {
  const after = (first: MachineInstruction, loading = load(8, 1, 5)): string =>
    spell(scheduled([first, loading, add(1, 1)], [1]));

  it('passes a store to another word of the same object, and no store that might overlap it', () => {
    expect(after(store(2, 0, 5))).toBe('m8 store add');
    expect(after(store(2, 4, 5))).toBe('store m8 add');
    expect(after(store(2, 0, 6))).toBe('store m8 add');
  });

  it('passes a store through a pointer only if it is from a slot', () => {
    expect(after(store(2, 0, 6), load(8, 1, STACK_POINTER))).toBe('m8 store add');
    expect(after(store(2, 0, 6), load(SLOTS_END, 1, STACK_POINTER))).toBe('store m64 add');
  });

  it('takes another register to pass a reader of its own', () => {
    expect(after(store(1, 0, 5))).toBe('m8 store add');
  });

  it('has its delay filled from behind its use', () => {
    expect(spell(scheduled([load(8, 1, 5), add(1, 2), store(2, 0, 6), add(4, 5)], [5]))).toBe('m8 add add store');
    expect(stallsOf(scheduled([load(8, 1, 5), add(1, 2), store(2, 0, 6), add(4, 5)], [5]))).toBe(0);
  });

  it('leaves nothing in a scratch register while other instructions run', () => {
    const SCRATCH = 30;
    const code = () => [add(2, 3), add(4, 5, SCRATCH), load(8, 1, SCRATCH), add(1, 3)];
    const renamed = scheduled(code(), [3]);
    expect([stallsOf(renamed), renamed.some(({ defs }) => defs.includes(SCRATCH))]).toEqual([0, false]);
    expect(scheduled(code(), [3, SCRATCH])).toEqual(code());
  });

  it('never passes a call', () => {
    expect(after(call())).toBe('call m8 add');
  });

  it('has its delay filled by nothing that would disturb the flags', () => {
    const compare = (a: number) => instance(FORMS.compare, { a, b: a });
    const code = [compare(2), instance(FORMS.flag, { d: 3 }), load(8, 1, 3), compare(1), compare(4)];
    expect(spell(scheduled(code, []))).toBe('compare flag m8 compare compare');
  });
});

/** The machine has flags, two-address instructions and fixed registers, all of which a schedule must respect. */
function delayed(loadDelay: number): Target {
  return new Target({ ...x86, loadDelay }, selectorOf('x86-64'));
}

describe('x86-64 with a load delay', () => {
  it('is scheduled unless that is left out', () => {
    const [fn] = prepareText('f(bits64 p, bits64 q) -> bits64 { return ((q >> 3) * (bits64[p] >> 5)); }', 2).functions;
    const plain = printAssembly(fn, target, {});
    expect(printAssembly(fn, delayed(1), {})).not.toBe(plain);
    expect(printAssembly(fn, delayed(1), { without: ['schedule'] })).toBe(plain);
  });

  it.skipIf(!RUNNABLE_TARGETS.includes('x86-64')).each(seeds(6))('runs random programs: seed %i', async (seed) => {
    const text = randomProgram(seed);
    const prepared = prepareText(withMovingHeap(text), 2);
    const execute = executeOn('x86-64', () => delayed(1 + (seed % 3)));
    for (const registers of [undefined, 4 + (seed % 7)]) {
      expect(await execute(prepared, { registers })).toEqual([checksumOf(parse(text))]);
    }
  });
});
