/** The shape of the code that selection, allocation and layout give. */
import { describe, expect, it } from 'vitest';
import { colour } from '../../src/backend/allocate/colour.ts';
import { RegisterFile } from '../../src/backend/allocate/registers.ts';
import { instance, MachineFunction, OUTERMOST } from '../../src/backend/code.ts';
import { printAssembly } from '../../src/backend/compile.ts';
import { WORDS } from '../../src/backend/description.ts';
import { x86 } from '../../src/targets/x86-64/description.ts';
import { NAMED } from '../../src/targets/x86-64/instructions.ts';
import { RAX, RCX } from '../../src/targets/x86-64/registers.ts';
import { prepareText, target } from './native.ts';

const IMPORTS = 'import slow(bits64, bits64) -> bits64 cold, work(bits64) -> bits64;';

/** The instructions that come before the first cold block. */
function hotCode(text: string): string[] {
  const [fn] = prepareText(IMPORTS + text, 2).functions;
  const [hot] = printAssembly(fn, target, {}).split('# cold');
  return hot.split('\n').filter((line) => /^ +[a-z]/.test(line)).map((line) => line.trim());
}

const mnemonics = (text: string): string[] => hotCode(text).map((line) => line.split(' ')[0]);

describe('selection', () => {
  it('folds an address, a load and a store into one instruction', () => {
    expect(hotCode('f(bits64 p, bits64 i) { return (bits32[p + i * 4 + 16]); }'))
      .toEqual(['mov edi, dword ptr [rdi + rsi*4 + 16]', 'ret']);
    expect(hotCode('f(bits64 p) { bits64 q; q = p + 8; bits64[q] = bits64[q] | 4; }'))
      .toEqual(['or qword ptr [rdi + 8], 4', 'ret']);
  });

  it('does not move a load past a store', () => {
    expect(mnemonics('f(bits64 p, bits64 q) { bits64 x; x = bits64[p]; bits64[q] = 0; return (x ^ q); }'))
      .toEqual(['mov', 'mov', 'xor', 'ret']);
  });

  it('dispatches a dense switch through a table', () => {
    const cases = [0, 1, 2, 3, 5, 6].map((key) => `case ${key}: { work(${key}); }`);
    expect(mnemonics(`f(bits64 x) { switch x { ${cases.join(' ')} } }`)).toContain('movsxd');
  });
});

describe('idioms', () => {
  it('multiplies once for both halves, and adds the carry from the flags', () => {
    const code = mnemonics(`f(bits64 x, bits64 y, bits64 z) {
      bits64 low; low = x * y + z; return (low, %umulHigh(x, y) + (low <u z));
    }`);
    expect(code.filter((name) => name !== 'mov')).toEqual(['mul', 'add', 'adc', 'ret']);
  });

  it('divides once for a quotient and a remainder', () => {
    const code = mnemonics('f(bits64 x, bits64 y) { return (x / y, x % y); }');
    expect(code.filter((name) => name === 'idiv')).toHaveLength(1);
  });

  it('tests a bit in one instruction', () => {
    const code = mnemonics('f(bits64 x, bits64 n) { if (x >>u n) & 1 { bits64[x] = 1; } }');
    expect(code.slice(0, 2)).toEqual(['bt', 'jae']);
  });
});

describe('after allocation', () => {
  it('a reload joins its user, and a zero is made by xor', () => {
    const code = hotCode('f(bits64 x) { bits64 y; y = work(0); return (y - x); }');
    expect(code).toContain('xor edi, edi');
    expect(code).toContain('sub rdi, qword ptr [rsp]');
  });

  it('two branches share one comparison', () => {
    const text = 'f(bits64 x, bits64 y) { if x < y { bits64[x] = 1; return (); } if x == y { bits64[y] = 2; } }';
    expect(mnemonics(text).filter((name) => name === 'cmp')).toHaveLength(1);
  });

  it('a loop keeps the address of an array in a register', () => {
    const text = 'import a; f(bits64 n) { again: bits8[a + n] = 1; n = n - 1; if n > 0 { goto again; } }';
    const [fn] = prepareText(text, 2).functions;
    expect(printAssembly(fn, target, {})).toMatch(/rip \+ a\]\n +\.balign/);
  });

  it('each arm of a switch in a loop dispatches for itself', () => {
    const arms = [0, 1, 2, 3, 4].map((key) => `case ${key}: { sum = sum * ${key + 6}; }`).join(' ');
    const text = `f(bits64 p, bits64 sum) {
      again: p = p + 1; switch bits8[p] { ${arms} default: { return (sum); } } goto again;
    }`;
    expect(mnemonics(text).filter((name) => name === 'movsxd')).toHaveLength(6);
  });
});

describe('allocation', () => {
  const sum = (step: string): string => `f(bits64 n, bits64 k) {
    bits64 total; total = 0;
  again:
    if n > 0 { ${step} n = n - 1; goto again; }
    return (total);
  }`;

  it('keeps the stack and a second addition out of a loop whose only call is cold', () => {
    const code = hotCode(sum('if %addOverflows(total, k) { total = slow(total, k); } else { total = total + k; }'));
    expect(code.filter((line) => /rsp|push/.test(line))).toEqual([]);
    expect(code.filter((line) => line.startsWith('add'))).toHaveLength(1);
  });

  it('stores only the counter in a loop that calls, and an invariant before it', () => {
    const code = hotCode(sum('work(k);'));
    const loop = code.slice(code.findIndex((line) => line.startsWith('jmp')));
    expect(loop.filter((line) => line.startsWith('mov qword ptr [rsp'))).toHaveLength(1);
  });

  it('keeps values that are live together out of registers that overlap', () => {
    const registers = x86.registers.map(({ names }, number) =>
      ({ names, aliases: number === RAX ? [RCX] : number === RCX ? [RAX] : [] }));
    const fn = new MachineFunction('f', x86.conventions.thaw);
    const block = fn.block(false, 1, OUTERMOST);
    const variables = [0, 1, 2].map(() => fn.variable(WORDS));
    const definitions = variables.map((d) => instance(NAMED.constant, { d }));
    block.code = [...definitions, ...variables.map((b) => instance(NAMED.push, { b }))];
    fn.blocks.push(block);
    colour(fn, new RegisterFile({ ...x86, registers }, 4));
    const chosen = definitions.map(({ defs }) => (defs[0] === RCX ? RAX : defs[0]));
    expect(block.code).toHaveLength(6);
    expect(new Set(chosen).size).toBe(3);
  });
});
