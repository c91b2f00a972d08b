import { instance, type MachineInstruction, NONE, USE_INDEX } from '../../../src/backend/code.ts';
import { BANK_SIZE, type Expression, type Form, WORDS } from '../../../src/backend/description.ts';
import { COMPARISONS, FLOAT_TESTS, OVERFLOW_TESTS } from '../../../src/backend/select/operators.ts';
import { x86 } from '../../../src/targets/x86-64/description.ts';
import { RSP } from '../../../src/targets/x86-64/registers.ts';
import { VECTORS } from '../../../src/targets/x86-64/vectors.ts';
import { type Sampler, SAMPLES } from './sampler.ts';

const CONDITIONS = [...COMPARISONS, ...OVERFLOW_TESTS, ...FLOAT_TESTS];
const DISPLACEMENTS = [0, 8, -128, 127, 128, -129, 1 << 30];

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

export const X86: Sampler = {
  description: x86,
  otherForms: Object.values(VECTORS),
  sample,
  directives: ['.intel_syntax noprefix'],
  disassembly: ['-m', 'i386:x86-64', '-M', 'intel'],
  // Encodings may differ in length, so targets are left out.
  normalize: (line) => line.replace(/ *#.*/, '').replace(/^(j\w+|call) 0x\w+$/, '$1').replace(/rip\+0x\w+/, 'rip')
    .replace(/^xchg (\w+),(\w+)/, (_, a, b) => `xchg ${[a, b].sort()}`),
  padding: { unit: 1, spelling: /^(nop|xchg ax,ax)/ },
};
