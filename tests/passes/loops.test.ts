/** The loop passes: the examples of Benitez's dissertation, what must not move, and random loops over arrays. */
import { describe, expect, it } from 'vitest';
import { loopDepths } from '../../src/low/graph/loops.ts';
import type { LowFunction, Module } from '../../src/low/ir.ts';
import { type Abilities, optimize, prepare } from '../../src/low/pipeline.ts';
import { executeOn, RUNNABLE_TARGETS, targetNamed } from '../backend/native.ts';
import { checksumOf, libraryOf, parse, seeds } from '../low/oracle.ts';
import { randomLoops } from './random-loops.ts';

const OPTIONS = { level: 2, verify: true } as const;
const DATA = 'import slow() cold; section "mutable" { limit: bits64{9}; a: bits64[100]; b: bits64[100]; }';

const FEW_ABILITIES: Abilities = { indexes: false, displaces: false, chooses: false };

function prepared(text: string, abilities?: Abilities): Module {
  const module = parse(text);
  optimize(module, libraryOf(module), OPTIONS);
  const library = libraryOf(module);
  return { ...module, functions: module.functions.flatMap((fn) => prepare(fn, library, { ...OPTIONS, abilities })) };
}

/** How many instructions with an operator are left in the loops of a function. */
function inLoops(op: string, text: string, depth = 1, abilities?: Abilities): number {
  const fn = prepared(DATA + text, abilities).functions.find(({ name }) => name === 'f') as LowFunction;
  const depths = loopDepths(fn);
  return fn.blocks.flatMap(({ id, body }) => (depths[id] >= depth ? body : [])).filter((each) => each.op === op).length;
}

const loop = (parameters: string, body: string): string => `f(bits64 n${parameters}) {
  bits64 i, sum; i = 1; sum = 0;
again:
  if i < n { ${body} i = i + 1; goto again; }
  return (sum);
}`;

describe('code motion', () => {
  it('takes the load of a global out of a loop (Figures 50 and 51)', () => {
    const text = `f(bits64 x, bits64 i) {
      again: x = x << 1; i = i + 1; if i < bits64[limit] { goto again; } return (x);
    }`;
    expect(inLoops('load', text)).toBe(0);
  });

  it('moves a load past stores to other regions only', () => {
    const copy = (region: string): string => loop(', bits64 p', `bits64[a + i * 8 in "a"] = bits64[p in "${region}"];`);
    expect([inLoops('load', copy('b')), inLoops('load', copy('a'))]).toEqual([0, 1]);
  });

  it('leaves what may fault below its test, and what a cold call may change', () => {
    expect(inLoops('load', loop(', bits64 p', 'if p != 0 { sum = sum + bits64[p]; }'))).toBe(1);
    expect(inLoops('div', loop(', bits64 k', 'if k > i { sum = sum + n / k; }'))).toBe(1);
    expect(inLoops('load', loop('', 'sum = sum + bits64[limit]; if sum == 7 { slow(); }'))).toBe(1);
  });

  it('makes no load for a loop that makes no trip', () => {
    const text = loop(', bits64 p', 'sum = sum + bits64[p] / (n - 1);');
    expect(inLoops('load', text)).toBe(0);
    expect(checksumOf(prepared(`${text} checksum() { bits64 x; x = f(1, 0); return (x); }`))).toBe(0n);
  });
});

describe('induction variables', () => {
  it('replace a product by a sum (Figure 52, with a stride that no address can scale)', () => {
    expect(inLoops('mul', loop('', 'bits64[a + i * 24] = 0;'))).toBe(0);
    expect(inLoops('mul', loop(', bits64 j', 'sum = sum + bits64[a + (i * n + j) * 8];'))).toBe(0);
  });
});

describe('pointers, for a machine that cannot index', () => {
  const counts = (text: string): number[] => ['mul', 'shl', 'lt'].map((op) => inLoops(op, text, 1, FEW_ABILITIES));
  const result = (text: string, call: string): unknown =>
    checksumOf(prepared(`${DATA} ${text} checksum() { bits64 x; x = ${call}; return (x); }`, FEW_ABILITIES));

  it('are for RISC-V, although it can add an index to a symbol', () => {
    expect(targetNamed('riscv64').abilities).toEqual(FEW_ABILITIES);
  });

  it('replace a counter that only indexes and ends the loop', () => {
    expect(counts(loop('', 'bits64[a + i * 8] = bits64[b + i * 8 + 16];'))).toEqual([0, 0, 0]);
    expect(counts(loop('', 'bits64[a + i * 8] = i;'))).toEqual([0, 0, 1]);
  });

  it('make no trip where the counter would make none, however far its limit', () => {
    const text = loop('', 'sum = sum + bits64[a + i * 8] + 1;');
    const limits = [-(1n << 63n), 4n - (1n << 61n), 1n, 2n, 5n];
    expect(limits.map((limit) => result(text, `f(${limit})`))).toEqual([0n, 0n, 0n, 1n, 4n]);
  });

  it('keep the step of a pointer that is itself an address', () => {
    const text = `f(bits64 p, bits64 step, bits64 gap) {
      bits64 i; i = 0;
    again:
      p = p + step; bits64[p] = 5; bits64[p + gap] = 7; i = i + 1;
      if i < 4 { goto again; }
      return (10 * bits64[a + 64] + bits64[a + 72]);
    }`;
    const blurred = 'f(a + bits64[b], 16 + bits64[b], 8 + bits64[b])';
    expect(result(text, blurred)).toBe(57n);
  });

  it('leave the counter to end a loop that has another way out', () => {
    const text = loop('', 'sum = sum + bits64[a + i * 8] + 1; if sum == 9 { return (sum); }');
    expect(result(text, `f(${(1n << 61n) + 3n})`)).toBe(9n);
  });
});

describe('nests and counters', () => {
  it('stay apart when the first trip of both is certain', () => {
    const text = `f() {
      bits64 i, j, sum; i, sum = 1, 0;
    rows: if i > 9 { return (sum); }
      j = i + 1;
    columns: if j < 10 { sum = sum + (bits64[a + i * 8] ^ j); j = j + 1; goto columns; }
      i = i + 1; goto rows;
    }`;
    expect([inLoops('load', text, 2), inLoops('xor', text, 2)]).toEqual([0, 1]);
  });

  it('part again after threading has given them one header', () => {
    const text = `f() {
      bits64 i, j, sum; i, sum = 0, 0;
    rows: j = 0;
    columns: if j < 10 { sum = sum + bits64[a + (i * 7 + j * 3) * 8]; j = j + 1; goto columns; }
      i = i + 1; if i < 10 { goto rows; }
      return (sum);
    }`;
    expect([inLoops('load', text, 2), inLoops('mul', text, 2)]).toEqual([1, 0]);
  });

  it('know that a counter is positive only if it cannot overflow', () => {
    expect(inLoops('sar', loop('', 'sum = sum + i / 4;'))).toBe(0);
    expect(inLoops('sar', loop('', 'sum = sum + i / 4;').replace('i < n', 'i <= n'))).toBe(2);
    expect(inLoops('sar', loop('', 'sum = sum + i / 4;').replace('i + 1', 'i + 2'))).toBe(2);
  });
});

describe('recurrences', () => {
  const recurrence = 'bits64[a + i * 8 in "a"] = bits64[b + i * 8 in "b"] + bits64[a + (i - 1) * 8 in "a"] * 5;';

  it('keep the last element in a register (Figure 63)', () => {
    expect(inLoops('load', loop('', recurrence))).toBe(1);
  });

  it('are given up when another store may reach the element', () => {
    expect(inLoops('load', loop('', `${recurrence} bits64[a + (n - i) * 8 in "a"] = 0;`))).toBe(2);
  });
});

describe('widening', () => {
  it('is dropped before a narrow store, and after a narrow load', () => {
    expect(inLoops('and', loop('', 'bits8[a + i] = (sum + i) & 255; sum = sum + (bits8[b + i] & 65535);'))).toBe(0);
    expect(inLoops('and', loop('', 'bits16[a + i] = i & 255; sum = sum + (bits8[b + i signed] & 255);'))).toBe(2);
  });
});

it.each(seeds(12))('random loops give what the interpreter gives: seed %i', async (seed) => {
  const text = randomLoops(seed);
  const expected = checksumOf(parse(text));
  const [module, plainer] = [prepared(text), prepared(text, FEW_ABILITIES)];
  expect([checksumOf(module), checksumOf(plainer)]).toEqual([expected, expected]);
  const options = { registers: 4 + (seed % 12), without: seed % 4 === 0 ? ['splitting'] : [] };
  for (const name of RUNNABLE_TARGETS) {
    const suited = prepared(text, targetNamed(name).abilities);
    expect(await executeOn(name)({ ...suited, level: 2 }, options), name).toEqual([expected]);
  }
});
