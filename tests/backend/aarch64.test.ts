/** The shape of AArch64's code, and the constants that its instructions hold. */
import { describe, expect, it } from 'vitest';
import { printAssembly } from '../../src/backend/compile.ts';
import { isPattern, patternBits, smallFloatBits } from '../../src/targets/aarch64/immediates.ts';
import { REFERENCES, relocate } from '../../src/targets/aarch64/relocations.ts';
import { prepareText, targetNamed } from './native.ts';

const DATA = 'import work(bits64); section "mutable" { table: bits64[100]; }';

function code(text: string): string[] {
  const [fn] = prepareText(DATA + text, 2).functions;
  const [hot] = printAssembly(fn, targetNamed('aarch64'), {}).split('// cold');
  return hot.split('\n').filter((line) => /^ +[a-z]/.test(line)).map((line) => line.trim());
}

const mnemonics = (text: string): string => code(text).map((line) => line.split(' ')[0]).join(' ');

describe('the code for AArch64', () => {
  it.each([
    ['a + (b << 4)', 'add x0, x0, x1, lsl #4'],
    ['a - (b & 255)', 'sub x0, x0, w1, uxtb'],
    ['a * b + c', 'madd x0, x0, x1, x2'],
    ['a & ~b', 'bic x0, x0, x1'],
    ['a ^ 0x0f0f0f0f0f0f0f0f', 'eor x0, x0, #0xf0f0f0f0f0f0f0f'],
    ['a - 0x5000', 'sub x0, x0, #20480'],
    ['bits32[a + b * 4]', 'ldr w0, [x0, x1, lsl #2]'],
  ])('does %s in one instruction', (value, instruction) => {
    expect(code(`f(bits64 a, bits64 b, bits64 c) { return (${value}); }`)).toEqual([instruction, 'ret']);
  });

  it('branches on zero and on a bit without a comparison', () => {
    expect(mnemonics('f(bits64 a) { if a == 0 { bits64[a] = a; } }')).toMatch(/^cbn?z /);
    expect(mnemonics('f(bits64 a) { if a & 64 != 0 { bits64[a] = a; } }')).toMatch(/^tbn?z /);
  });

  it('moves two neighbouring words at once', () => {
    expect(code('f(bits64 p, bits64 a) { bits64[p + 8] = a; bits64[p + 16] = 0; }'))
      .toEqual(['stp x1, xzr, [x0, #8]', 'ret']);
    expect(mnemonics('f(bits64 p) { return (bits64[p] * bits64[p + 8]); }')).toBe('ldp mul ret');
  });

  it('gives a symbol the offset that an indexed access has no room for', () => {
    expect(code('f(bits64 i) { return (bits64[table + i * 8 - 8]); }'))
      .toEqual(['adrp x1, table-8', 'add x1, x1, :lo12:table-8', 'ldr x0, [x1, x0, lsl #3]', 'ret']);
  });
});

describe("AArch64's constants", () => {
  it('include every logical immediate, each with bits of its own', () => {
    const patterns = [2, 4, 8, 16, 32, 64].flatMap((size) => Array.from({ length: size * (size - 1) }, (_, at) => {
      const run = '1'.repeat(1 + Math.floor(at / size)).padStart(size, '0');
      return BigInt.asIntN(64, BigInt(`0b${(run.slice(at % size) + run.slice(0, at % size)).repeat(64 / size)}`));
    }));
    expect(patterns.every(isPattern)).toBe(true);
    expect(new Set(patterns.map(patternBits)).size).toBe(5334);
    expect([0n, -1n, 5n, 0x1234n, 0x00ff00ff00ff00fen].filter(isPattern)).toEqual([]);
  });

  it('include no float that is merely near a small one', () => {
    const near = [0, -0, NaN, Infinity, 32, 0.0625, 2 - 2 ** -52, 16 - 2 ** -49, 1 + 2 ** -5];
    expect(near.map(smallFloatBits)).toEqual(near.map(() => -1));
  });

  it('make the linker refuse a call that cannot reach', () => {
    const call = (target: number) => () => relocate(new DataView(new ArrayBuffer(4)), 0, REFERENCES.call, 0, target);
    expect(call(2 ** 27 - 4)).not.toThrow();
    expect(call(2 ** 27)).toThrow('the program is too large for AArch64');
  });
});
