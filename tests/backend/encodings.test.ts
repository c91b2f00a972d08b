/** Every form of x86-64, with many operands, must disassemble as what the GNU assembler makes of its syntax. */
import { execFileSync, spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { inScratch } from '../../scripts/harness/scratch.ts';
import { instance, type MachineInstruction, NONE, USE_INDEX } from '../../src/backend/code.ts';
import { BANK_SIZE, type Expression, type Form, WORDS } from '../../src/backend/description.ts';
import { CodeBuffer } from '../../src/backend/emit.ts';
import { COMPARISONS, FLOAT_TESTS, OVERFLOW_TESTS } from '../../src/backend/select/operators.ts';
import { x86 } from '../../src/targets/x86-64/description.ts';
import { RSP } from '../../src/targets/x86-64/registers.ts';
import { VECTORS } from '../../src/targets/x86-64/vectors.ts';

const SAMPLES = 48;
const CONDITIONS = [...COMPARISONS, ...OVERFLOW_TESTS, ...FLOAT_TESTS];
const DISPLACEMENTS = [0, 8, -128, 127, 128, -129, 1 << 30];
const hasBinutils = process.arch === 'x64' && spawnSync('as', ['--version']).status === 0;

/** The nth sample takes the registers in rotation, so that each field meets every one of them. */
function sample(form: Form, n: number): MachineInstruction {
  const instruction = instance(form, { condition: CONDITIONS[n % CONDITIONS.length] });
  instruction.negated = n >= SAMPLES / 2;
  const numbered = (salt: number): number => (n + salt * (1 + (n >> 4) * 2)) % 16;
  const notStack = (number: number): number => (number === RSP ? 12 : number);
  const fill = (expression: Expression | null): void => {
    if (expression?.kind === 'register') {
      const { field, bank, within } = expression;
      const any = numbered('deab'.indexOf(field));
      const number = within ? Math.log2(within) : field === 'a' && form.outputs.length > 1 ? notStack(any) : any;
      const register = bank === WORDS ? number : BANK_SIZE + number;
      if (field === 'd' || field === 'e') instruction.defs[field === 'd' ? 0 : 1] = register;
      else instruction.uses[USE_INDEX[field]] = register;
    } else if (expression?.kind === 'constant') {
      const { least, most } = expression;
      instruction.immediate = [least, most, (least + most * 2n) / 3n][n % 3];
    } else if (expression?.kind === 'address' && n % 11 !== 10) {
      instruction.uses[USE_INDEX.base] = numbered(5);
      instruction.uses[USE_INDEX.index] = n % 3 === 0 ? NONE : notStack(numbered(7));
      instruction.shift = n % 3 === 0 ? 0 : n % 4;
      instruction.displacement = DISPLACEMENTS[n % DISPLACEMENTS.length];
    } else if (expression?.kind === 'operation') {
      expression.operands.forEach(fill);
    }
  };
  for (const { destination, source } of form.effects) [destination, source].forEach(fill);
  return instruction;
}

/** One line for each instruction. Encodings may differ in length, so targets are left out. */
function disassemble(path: string): string[] {
  const options = ['-D', '-b', 'binary', '-m', 'i386:x86-64', '-M', 'intel', '--no-show-raw-insn', path];
  return execFileSync('objdump', options, { encoding: 'latin1', maxBuffer: 1 << 26 })
    .split('\n')
    .flatMap((line) => /^ *[0-9a-f]+:\t(.*)$/.exec(line)?.[1] ?? [])
    .map((line) => line.replace(/ *#.*/, '').replace(/\s+/g, ' ').replace(/^(j\w+|call) 0x\w+$/, '$1').trim())
    .map((line) => line.replace(/rip\+0x\w+/, 'rip'))
    .map((line) => line.replace(/^xchg (\w+),(\w+)/, (_, a, b) => `xchg ${[a, b].sort()}`));
}

describe.skipIf(!hasBinutils && process.env.CI !== 'true')('encodings of x86-64 (needs binutils)', () => {
  it('agree with the GNU assembler', () => inScratch(async (folder) => {
    const ours = new CodeBuffer();
    const lines = ['.intel_syntax noprefix', 'start:'];
    const forms = [...x86.forms, ...x86.refinements, ...Object.values(VECTORS)];
    for (const form of forms.filter(({ syntax }) => syntax !== '')) {
      for (let n = 0; n < SAMPLES; n++) {
        const instruction = sample(form, n);
        for (const encoding of form.near ? [form.encoding, form.near.encoding] : [form.encoding]) {
          x86.encode(encoding, instruction, ours);
          lines.push(x86.spell(instruction, 'start'));
        }
      }
    }
    writeFileSync(join(folder, 'ours'), ours.bytes.subarray(0, ours.length));
    writeFileSync(join(folder, 'theirs.s'), `${lines.join('\n')}\n`);
    execFileSync('as', ['-o', 'theirs.o', 'theirs.s'], { cwd: folder });
    execFileSync('objcopy', ['-O', 'binary', '-j', '.text', 'theirs.o', 'theirs'], { cwd: folder });
    const [actual, expected] = ['ours', 'theirs'].map((name) => disassemble(join(folder, name)));
    const differences = expected.flatMap((line, at) => (line === actual[at] ? [] : [`${actual[at]}, not ${line}`]));
    expect(differences.slice(0, 10)).toEqual([]);
    expect(actual.length).toBe(expected.length);
    expect(actual.length).toBeGreaterThan(100 * SAMPLES);
  }));

  it('pad with instructions that do nothing', () => inScratch(async (folder) => {
    const output = new CodeBuffer();
    for (let bytes = 0; bytes < 16; bytes++) x86.pad(bytes, output);
    writeFileSync(join(folder, 'padding'), output.bytes.subarray(0, output.length));
    expect(output.length).toBe(120);
    expect(disassemble(join(folder, 'padding')).filter((line) => !/^(nop|xchg ax,ax)/.test(line))).toEqual([]);
  }));
});
