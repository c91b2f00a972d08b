import { instance, type MachineInstruction, NONE, USE_INDEX } from '../../../src/backend/code.ts';
import {
  admits, BANK_SIZE, type ConstantOperand, type Expression, type Form,
} from '../../../src/backend/description.ts';
import { COMPARISONS, FLOAT_TESTS, OVERFLOW_TESTS } from '../../../src/backend/select/operators.ts';
import { aarch64 } from '../../../src/targets/aarch64/description.ts';
import { STACK } from '../../../src/targets/aarch64/frames.ts';
import { NAMED } from '../../../src/targets/aarch64/instructions.ts';
import { ACCESSES, PAIRS } from '../../../src/targets/aarch64/memory.ts';
import { SP, SPARE } from '../../../src/targets/aarch64/registers.ts';
import { VECTORS } from '../../../src/targets/aarch64/vectors.ts';
import { type Sampler, SAMPLES } from './sampler.ts';

const CONDITIONS = [...COMPARISONS, ...OVERFLOW_TESTS, ...FLOAT_TESTS];
const DISPLACEMENTS = [
  0, 8, -8, 255, -256, 257, -257, 504, -512, 512, 4095, 4096, 32760, 32768, 0x12345, -0x12345, 1 << 30,
];
const STEPS = [8, -256, 255, 1, -1];
const FLOATS = [1, -0.125, 31, 0.1, 2.5, 32, -1.9375, 0.0625];
const STEPPING = ACCESSES.flatMap(({ before, after }) => [before, after]);
/** Two fields never have the same register, which some instructions forbid, and none has the spare one. */
const NUMBERS = Array.from({ length: 30 }, (_, number) => number).filter((number) => number !== SPARE);

const ELEMENTS = [2, 4, 8, 16, 32, 64].flatMap((size) =>
  [1, size >> 1, size - 1].map((ones) => '1'.repeat(ones).padStart(size, '0').repeat(64 / size)));
const WORDS = [
  ...[0n, 1n, 5n, 31n, 63n, 0xabcn, 0xfffn, 0x1000n, 0xfff000n, 0x7fffffffn].flatMap((word) => [word, -word]),
  ...[0n, 16n, 32n, 48n].flatMap((shift) => [0x9234n << shift, ~(0x1234n << shift), 1n << (shift + 15n)]),
  ...ELEMENTS.flatMap((bits) => [0, 1, 29].map((turn) => BigInt(`0b${bits.slice(turn)}${bits.slice(0, turn)}`))),
].map((word) => BigInt.asIntN(64, word));

function constantFor(operand: ConstantOperand, n: number): bigint {
  const choices = [operand.least, operand.most, ...WORDS].filter((word) => admits(operand, word));
  return choices[Math.floor((n * choices.length) / SAMPLES)];
}

function sampleAddress(instruction: MachineInstruction, n: number, base: number, index: number): void {
  const isPair = Object.values(PAIRS).some((form) => form === instruction.form);
  if (STEPPING.some((form) => form === instruction.form)) {
    instruction.displacement = STEPS[n % STEPS.length];
  } else if (n % 7 === 6) {
    instruction.symbol = { name: 'start', offset: n % 4 === 0 ? 16 : n };
    return;
  } else if (n % 5 === 4 && !isPair) {
    instruction.uses[USE_INDEX.index] = index;
    instruction.shift = n % 4;
  } else {
    instruction.displacement = DISPLACEMENTS[n % DISPLACEMENTS.length];
  }
  instruction.uses[USE_INDEX.base] = n % 9 === 0 ? SP : base;
}

function sample(form: Form, n: number): MachineInstruction {
  const instruction = instance(form, { condition: CONDITIONS[n % CONDITIONS.length] });
  instruction.negated = n >= SAMPLES / 2;
  const numbered = (field: keyof typeof USE_INDEX): number =>
    NUMBERS[(n + 5 * Object.keys(USE_INDEX).indexOf(field)) % NUMBERS.length];
  const fill = (expression: Expression | null): void => {
    if (expression?.kind === 'register') {
      const { field, bank } = expression;
      const register = bank * BANK_SIZE + numbered(field);
      if (field === 'd' || field === 'e') instruction.defs[field === 'd' ? 0 : 1] = register;
      else if (instruction.uses[USE_INDEX[field]] === NONE) instruction.uses[USE_INDEX[field]] = register;
    } else if (expression?.kind === 'constant' && expression.least !== expression.most) {
      if (expression.field === 'immediate') instruction.immediate = constantFor(expression, n);
      else instruction.shift = Number(constantFor(expression, (7 * n) % SAMPLES));
    } else if (expression?.kind === 'address') {
      sampleAddress(instruction, n, numbered('base'), numbered('index'));
    } else if (expression?.kind === 'operation') {
      expression.operands.forEach(fill);
    }
  };
  for (const { destination, source } of form.effects) [destination, source].forEach(fill);
  if (form === NAMED.literal) instruction.literal = FLOATS[n % FLOATS.length];
  return instruction;
}

const FAR_LITERAL = 'adr x16, .; mov x17, #0; movk x17, #0, lsl #16';

/** Our fields are still empty, so a label is the instruction itself. The assembler leaves a symbol's empty too. */
function spell(instruction: MachineInstruction, encoding: string): string {
  const near = aarch64.spell(instruction, /lo12|adrp/.test(instruction.form?.syntax ?? '') ? 'start' : '.');
  if (!instruction.form?.near || encoding !== instruction.form.encoding) return near;
  if (near.startsWith('ldr')) return `${FAR_LITERAL}; ${near.replace(/\.$/, '[x16, x17]')}`;
  if (near.startsWith('adr')) return near.replace('adr x16, .', `${FAR_LITERAL}; add x16, x16, x17`);
  const opposite = Object.assign(instruction.copy(instruction.defs), { negated: !instruction.negated });
  return `${aarch64.spell(opposite, '.+8')}; b .`;
}

export const AARCH64: Sampler = {
  description: aarch64,
  otherForms: [...STEPPING, ...[PAIRS, STACK, VECTORS].flatMap((forms) => Object.values(forms))],
  sample,
  directives: [],
  disassembly: ['-m', 'aarch64'],
  spell,
  normalize: (line) => line,
  padding: { unit: 4, spelling: /^nop$/ },
};
