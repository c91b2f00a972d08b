/** The worked examples of the papers that the back end follows. */
import { describe, expect, it } from 'vitest';
import type { Grammar, Rule } from '../../generators/selector/grammar.ts';
import { buildTables } from '../../generators/selector/states.ts';
import { Merits, survival } from '../../src/backend/allocate/benefit.ts';
import { colour } from '../../src/backend/allocate/colour.ts';
import { RegisterFile } from '../../src/backend/allocate/registers.ts';
import { connect, instance, MachineFunction, type MachineInstruction, OUTERMOST } from '../../src/backend/code.ts';
import { cache } from '../../src/backend/combine/cacher.ts';
import { combine, type Machinery } from '../../src/backend/combine/combiner.ts';
import { Forms } from '../../src/backend/combine/forms.ts';
import { Liveness } from '../../src/backend/combine/live.ts';
import { type Merge, packMerges, unpackMerges } from '../../src/backend/combine/merges.ts';
import { Recognizer } from '../../src/backend/combine/recognize.ts';
import { type BackendOptions, printAssembly } from '../../src/backend/compile.ts';
import { WORDS } from '../../src/backend/description.ts';
import { layOut } from '../../src/backend/layout.ts';
import { type Operator, OPERATORS } from '../../src/backend/select/operators.ts';
import { GOALS, SelectorTables } from '../../src/backend/select/tables.ts';
import { x86 } from '../../src/targets/x86-64/description.ts';
import { NAMED } from '../../src/targets/x86-64/instructions.ts';
import { prepareText, target } from './native.ts';
import { PDP, pdp11, write } from './pdp11.ts';

const forms = new Forms(pdp11);
const SEARCHING: Machinery = { forms, recognizer: new Recognizer(forms), merges: null };

/** Each block is its code, then the indices of its successors. */
type Blocks = [MachineInstruction[], ...number[]][];

function functionOf(blocks: Blocks): MachineFunction {
  const fn = new MachineFunction('example', pdp11.conventions.thaw);
  fn.blocks = blocks.map(([code]) => Object.assign(fn.block(false, 1, OUTERMOST), { code }));
  blocks.forEach(([, ...successors], at) => successors.forEach((next) => connect(fn.blocks[at], fn.blocks[next])));
  return fn;
}

function listing(fn: MachineFunction): string[] {
  const code = layOut(fn, pdp11).flatMap(({ block, jumps }) => [...block.code, ...jumps]);
  return code.map((each) => pdp11.spell(each, ''));
}

function improved(blocks: Blocks, machinery = SEARCHING, record?: (merge: Merge) => void): string[] {
  const fn = functionOf(blocks);
  cache(fn, forms, 0);
  combine(fn, machinery, new Liveness(fn, forms), record);
  return listing(fn);
}

/** The instructions of a function for x86-64. */
function assembly(text: string, options: BackendOptions = {}): string[] {
  const lines = printAssembly(prepareText(text, 2).functions[0], target, options).split('\n');
  return lines.filter((line) => /^ +[a-z]/.test(line)).map((line) => line.trim());
}

/** The addresses of variables. */
const [A, B, C, I] = [100, 200, 300, 400];

const move = (d: number, b: number) => write(PDP.move, { d, b });
const constant = (d: number, value: number) => write(PDP.constant, { d, immediate: BigInt(value) });
const load = (d: number, displacement: number, base?: number) => write(PDP.load, { d, displacement, base });
const store = (displacement: number, b: number, base?: number) => write(PDP.store, { b, displacement, base });
const add = (d: number, b: number) => write(PDP.add, { d, b });
const increase = (d: number, value: number) => write(PDP.addConstant, { d, immediate: BigInt(value) });

describe('Davidson and Fraser, "The Design and Application of a Retargetable Peephole Optimizer"', () => {
  const reading = (each: MachineInstruction, ...kept: number[]) => Object.assign(each, { kept });
  const branch = (condition: 'eq' | 'ne') => write(PDP.branch, { condition });

  it('merges a subtraction and a clearing into one that decrements', () => {
    const code = [increase(3, -2), write(PDP.clear, { base: 3 }), reading(write(PDP.return), 3)];
    expect(improved([[code]])).toEqual(['CLR -(R3)', 'RTS']);
  });

  it('takes the tree printer from 30 instructions to 19, and to 17 by sharing the call', () => {
    const [LEFT, INFO, RIGHT] = [2, 4, 6];
    const print = () => [load(1, INFO, 2), reading(write(PDP.call), 1)];
    const code = improved([
      [[write(PDP.call), load(3, 310), load(2, 12, 5), increase(3, -2), write(PDP.clear, { base: 3 })], 1],
      [[write(PDP.testMemory, { base: 2, displacement: LEFT }), branch('ne')], 3, 2],
      [[], 4],
      [[increase(3, -2), store(0, 2, 3), load(2, LEFT, 2)], 1],
      [print(), 5],
      [[load(2, RIGHT, 2), write(PDP.test, { a: 2, condition: 'eq' }), branch('eq')], 7, 6],
      [[], 12],
      [[load(2, 0, 3), increase(3, 2), write(PDP.test, { a: 2 }), branch('ne')], 9, 8],
      [[], 10],
      [print(), 11],
      [[], 13],
      [[], 5],
      [[], 1],
      [[write(PDP.return)]],
    ]);
    expect(code).toHaveLength(17);
    expect(code).toEqual(expect.arrayContaining(['CLR -(R3)', 'MOV R2,-(R3)', 'MOV (R3)+,R2']));
    expect(code.filter((line) => line.startsWith('TST'))).toEqual(['TST 2(R2)']);
  });
});

describe('Davidson and Fraser, "Eliminating Redundant Object Code"', () => {
  it('takes a variable from the register that has it', () => {
    const fn = functionOf([[[load(1, C), store(A, 1), load(2, A)]]]);
    cache(fn, forms, 0);
    expect(listing(fn)).toEqual(['MOV 300,R1', 'MOV R1,100', 'MOV R1,R2']);
  });

  it('computes `c + 3` once for `a` and `b`', () => {
    const sum = (first: number) => [load(first, C), constant(first + 1, 3), add(first, first + 1)];
    expect(improved([[[...sum(1), ...sum(3), store(A, 1), store(B, 3)]]]))
      .toEqual(['MOV 300,R1', 'ADD #3,R1', 'MOV R1,100', 'MOV R1,200']);
  });
});

/** `a[i] = b[i]`, as the naive expander writes it. */
function copyElement(): Blocks {
  const element = (first: number, array: number) => [
    constant(first, I), load(first + 1, 0, first), constant(first + 2, array), move(first + 3, first + 1),
    write(PDP.double, { d: first + 3 }), move(first + 4, first + 3), add(first + 4, first + 2),
  ];
  return [[[...element(10, A), ...element(15, B), load(20, 0, 19), store(0, 20, 14)]]];
}

describe('Davidson and Fraser, "Code Selection through Object Code Optimization"', () => {
  it('takes 16 instructions to 3', () => {
    expect(copyElement()[0][0]).toHaveLength(16);
    expect(improved(copyElement())).toEqual(['MOV 400,R13', 'ASL R13', 'MOV 200(R13),100(R13)']);
  });
});

describe('Fraser and Wendt, "Automatic Generation of Fast Optimizing Code Generators"', () => {
  it('repeats without search what training has seen, and nothing else', () => {
    const seen: Merge[] = [];
    const searched = improved(copyElement(), SEARCHING, (merge) => seen.push(merge));
    const trained = { ...SEARCHING, merges: unpackMerges(packMerges(seen), forms) };
    expect(improved(copyElement(), trained)).toEqual(searched);
    expect(improved([[[increase(3, -2), write(PDP.clear, { base: 3 })]]], SEARCHING)).toEqual(['CLR -2(R3)']);
    expect(improved([[[increase(3, -2), write(PDP.clear, { base: 3 })]]], trained)).toHaveLength(2);
  });

  it('gives `up[r - c + 7] = 0` one subtraction and one store', () => {
    const code = assembly('import up, r, c; f() { bits32[up + (bits64[r] - bits64[c] + 7) * 4] = 0; }');
    expect(code.map((line) => line.split(' ')[0]).sort()).toEqual(['lea', 'mov', 'mov', 'ret', 'sub']);
    expect(code.at(-2)).toMatch(/\*4 \+ 28\], 0$/);
  });
});

describe('Benitez, "Register Allocation and Phase Interactions in Retargetable Optimizing Compilers"', () => {
  const [a, b, c, d, e, f] = [...'abcdef'].map((name) => `bits64[${name} in "${name}"]`);
  const compiled = (body: string): string[] => assembly(`import a, b, c, d, e, f; g() { ${body} }`);

  it('orders the operands of Figure 32 so that two registers do', () => {
    const code = compiled(`${a} = (${a} + ${b}) * (${c} * ${d} + ${e} * ${f});`);
    expect(new Set(code.join().match(/\br(?!ip|et)\w+/g)).size).toBe(2);
  });

  it('does not read back the variable that Figure 88 has stored', () => {
    expect(compiled(`${b} = ${a}; ${e} = ${c} * ${d} + ${b};`).filter((line) => line.includes('+ b]'))).toHaveLength(1);
  });
});

describe('Smith, Ramsey and Holloway, "A Generalized Algorithm for Graph-Coloring Register Allocation"', () => {
  /** The registers of variables of these classes, all live together. */
  function coloured(file: RegisterFile, classes: readonly number[]): number[] {
    const fn = new MachineFunction('f', x86.conventions.thaw);
    const variables = classes.map((within) => fn.briefVariable(WORDS, within));
    const definitions = variables.map((d) => instance(NAMED.constant, { d }));
    const code = [...definitions, ...variables.map((b) => instance(NAMED.push, { b }))];
    fn.blocks.push(Object.assign(fn.block(false, 1, OUTERMOST), { code }));
    colour(fn, file);
    return definitions.map(({ defs }) => defs[0]);
  }

  const fileOf = (aliases: number[][]): RegisterFile => new RegisterFile({
    ...x86, registers: aliases.map((each) => ({ names: [], aliases: each })), allocatable: [...aliases.keys()],
  });

  it('counts what one register displaces in Figure 1, and colours around it', () => {
    // f0 to f3, then d0 to d2.
    const file = fileOf([[4], [4, 5], [5, 6], [6], [0, 1, 5], [1, 2, 4, 6], [2, 3, 5]]);
    const [F, D] = [0b0001111, 0b1110000];
    expect([[F, F], [F, D], [D, F], [D, D]].map(([one, other]) => file.worst(WORDS, one, other))).toEqual([1, 2, 2, 3]);
    const [double, ...singles] = coloured(file, [D, F, F]);
    expect(new Set([double - 4, double - 3, ...singles]).size).toBe(4);
  });

  it('colours the nested classes of Figure 2', () => {
    expect(coloured(fileOf([[], [], [], []]), [0b1111, 0b0011, 0b0111, 0b0111])[0]).toBe(3);
  });
});

describe('Proebsting, "Code Generation Techniques"', () => {
  const rule = (action: number, result: number, cost: number, ...operands: number[]): Rule =>
    ({ action, result, cost, operands });
  const grammarOf = (rules: Partial<Record<Operator, Rule[]>>, chains: Rule[]): Grammar =>
    ({ classes: [], rules: OPERATORS.map((name) => rules[name] ?? []), chains, nonterminalCount: 7 });
  const { word: reg, address: addr, statement: goal } = GOALS;

  it('labels the tree of Figure 4.4', () => {
    const int = 5;
    const tables = new SelectorTables(buildTables(grammarOf({
      word: [rule(2, reg, 0)],
      symbol: [rule(3, reg, 1), rule(7, addr, 0), rule(9, int, 0)],
      load8: [rule(4, reg, 2, addr)],
      add: [rule(5, reg, 2, reg, reg), rule(8, addr, 0, reg, int)],
    }, [rule(1, goal, 0, reg), rule(6, addr, 0, reg)])));
    const plus = tables.state('add', tables.state('word', 0, 0), tables.state('symbol', 0, 0));
    const fetch = tables.state('load8', plus, 0);
    const rules = [plus, fetch, tables.state('load8', fetch, 0)]
      .map((state) => [goal, reg, addr].map((each) => tables.rule(state, each)));
    expect(rules).toEqual([[1, 5, 8], [1, 4, 6], [1, 4, 6]]);
  });

  it('refuses the grammar of Figure A.3, unless its sums cost the same', () => {
    const [green, red] = [5, 6];
    const grammar = (cost: number): Grammar => grammarOf({
      load1: [rule(10, reg, 0, green)],
      load2: [rule(11, reg, 0, red)],
      symbol: [rule(20, green, 0), rule(30, red, 0)],
      add: [rule(21, green, 1, green, green), rule(31, red, cost, red, red)],
    }, []);
    expect(() => buildTables(grammar(2))).toThrow('diverge');
    expect(() => buildTables(grammar(1))).not.toThrow();
  });

  it('gives C two chances in nine of being in a register at the fourth instruction', () => {
    expect(survival(3, 5) * survival(3, 5) * survival(2, 4)).toBeCloseTo(2 / 9);
  });

  it('finds more merit in a use on both paths than in a slightly nearer one on either', () => {
    const [from, to] = functionOf([[[], 1, 2], [[]], [[]]]).blocks;
    const merits = new Merits(8);
    const half = merits.edge(from, to);
    expect(merits.join(half + 3, half + 3)).toBeLessThan(half + 1);
  });

  it('leaves no more than three of the eight loads in the loop of Figure 3.6', () => {
    const code = assembly(`f(bits64 a, bits64 b, bits64 c, bits64 d, bits64 e) {
    again:
      a = (a ^ b) * (c | d); b = a + e;
      if b < 0 { a = b * e; }
      e = a - c;
      if e != 0 { goto again; }
    }`, { registers: 4 });
    const loads = code.filter((line) => /, qword ptr \[rsp/.test(line));
    expect(loads.length).toBeGreaterThan(0);
    expect(loads.length).toBeLessThanOrEqual(3);
  });
});
