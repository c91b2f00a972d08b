import { instance, type MachineInstruction, NONE, USE_INDEX } from '../../../src/backend/code.ts';
import { admits, BANK_SIZE, type Expression, type Form, WORDS } from '../../../src/backend/description.ts';
import { COMPARISONS } from '../../../src/backend/select/operators.ts';
import { riscv64 } from '../../../src/targets/riscv64/description.ts';
import { UNSEEN } from '../../../src/targets/riscv64/frames.ts';
import { SP } from '../../../src/targets/riscv64/registers.ts';
import { type Sampler, SAMPLES } from './sampler.ts';

/** Around the limits of the short instructions, and of the long ones. */
const DISPLACEMENTS = [0, 8, 248, 256, 504, 512, 4, 1020, -512, 496, -8, 2047, -2048, 2048, -2049, 1 << 30, 168];
const SMALL_CONSTANTS = [1n, 31n, 32n, -32n, -33n, 21n];
const FIELDS = ['d', 'a', 'b', 'base', 'index'];

/** The registers rotate. Then they keep to the eight that short instructions name, and `d` is often an input. */
function registerFor(field: string, n: number): number {
  const salt = FIELDS.indexOf(field);
  if (n < 31) return 1 + ((n + 3 * salt) % 31);
  return 8 + ((n + (field === ['a', 'b', 'base'][n % 3] ? 0 : salt)) % 8);
}

function sample(form: Form, n: number): MachineInstruction {
  const instruction = instance(form, { condition: COMPARISONS[n % COMPARISONS.length] });
  instruction.negated = n >= SAMPLES / 2;
  const fill = (expression: Expression | null): void => {
    if (expression?.kind === 'register') {
      const { field, bank } = expression;
      const register = bank * BANK_SIZE + registerFor(field, n);
      if (field === 'd') instruction.defs[0] = register;
      else instruction.uses[USE_INDEX[field]] = register;
    } else if (expression?.kind === 'constant' && expression.least !== expression.most) {
      const { least, most } = expression;
      const choices = [least, most, most - 4095n, 4096n, ...SMALL_CONSTANTS].filter((each) => admits(expression, each));
      instruction.immediate = choices[n % choices.length];
    } else if (expression?.kind === 'address' && n % 11 === 10) {
      instruction.uses[USE_INDEX.index] = n % 2 === 0 ? NONE : registerFor('index', n);
    } else if (expression?.kind === 'address') {
      instruction.uses[USE_INDEX.base] = n < 17 ? SP : registerFor('base', n);
      instruction.displacement = DISPLACEMENTS[n % DISPLACEMENTS.length];
      if ((n === 8 || n === 9) && form.outputs[0]?.bank === WORDS) instruction.defs[0] = SP;
    } else if (expression?.kind === 'operation') {
      expression.operands.forEach(fill);
    }
  };
  for (const { destination, source } of form.effects) [destination, source].forEach(fill);
  return instruction;
}

/** The longer jumps are written out, since the assembler would choose by the distance. */
function spell(instruction: MachineInstruction, encoding: string): string {
  const { form, negated } = instruction;
  if (!form?.near) return riscv64.spell(instruction, 'start');
  const jump = encoding === form.encoding ? 'jump ., t6' : 'j .';
  if (form.syntax.startsWith('j')) return jump;
  if (encoding === form.near.near?.encoding) return riscv64.spell(instruction, '.');
  return `${riscv64.spell(Object.assign(instruction.copy([]), { negated: !negated }), '.+8')}; ${jump}`;
}

export const RISCV64: Sampler = {
  description: riscv64,
  otherForms: Object.values(UNSEEN),
  sample,
  // The assembler then writes only long instructions, so each short one of ours is held to the one that it stands for.
  directives: ['.option norelax', '.option norvc', '.macro c.mv to, from', 'mv \\to, \\from', '.endm'],
  disassembly: ['-m', 'riscv:rv64'],
  spell,
  normalize: (line) => line.replace(/ *#.*/, '').replace(/^(j|b\w+) (.*?)0x\w+$/, '$1 $2')
    .replace(/^(add|and|or|xor) (\w+),([a-z]\w+),([a-z]\w+)$/, (_, name, d, a, b) => `${name} ${d},${[a, b].sort()}`),
  padding: { unit: 2, spelling: /^nop/ },
};
