/** The values that the encodings of AArch64 name (see `../fields.ts`), and those that its syntax names. */
import { type MachineInstruction, NONE } from '../../backend/code.ts';
import { BANK_SIZE, type Field, type Output } from '../../backend/description.ts';
import type { Operator } from '../../backend/select/operators.ts';
import { fieldEncoder } from '../fields.ts';
import { highestOne, patternBits, pieceBits, smallFloatBits, summandBits } from './immediates.ts';
import { REGISTERS, SP } from './registers.ts';
import { REFERENCES } from './relocations.ts';

/** By number. Flipping the low bit negates a condition. */
const CONDITION_NAMES = ['eq', 'ne', 'hs', 'lo', 'mi', 'pl', 'vs', 'vc', 'hi', 'ls', 'ge', 'lt', 'gt', 'le'];

/** A NaN sets the carry and overflow flags, so `mi`, `ls`, `gt` and `ge` are all false of it. */
const CONDITIONS: Partial<Record<Operator, number>> = {
  eq: 0, ne: 1, uge: 2, ult: 3, ugt: 8, ule: 9, ge: 10, lt: 11, gt: 12, le: 13,
  addOverflows: 6, subOverflows: 6, mulOverflows: 1, feq: 0, fne: 1, flt: 4, fle: 9, fge: 10, fgt: 12,
};

function conditionOf({ condition, negated }: MachineInstruction): number {
  return (CONDITIONS[condition] ?? 0) ^ Number(negated);
}

/** Whether an offset suits the form of a load or a store that counts in the size of its operand. */
export function isScaled(offset: number, scale: number): boolean {
  return offset >= 0 && offset < 0x1000 << scale && offset % (1 << scale) === 0;
}

/** All the bits that tell apart the three kinds of address. */
function addressBits(scale: number, instruction: MachineInstruction): number {
  const { displacement, shift } = instruction;
  const index = instruction.field('index');
  if (index !== NONE) return 0x206800 | (index << 16) | (shift === 0 ? 0 : 0x1000);
  return isScaled(displacement, scale) ? 0x1000000 | ((displacement >> scale) << 10) : (displacement & 0x1ff) << 12;
}

/** A field of bits, as a mask and a shift give it, cannot pass the top of the word. */
function widthOf({ immediate, shift }: MachineInstruction): number {
  return Math.min(highestOne(immediate), 64 - shift);
}

const VALUES: Readonly<Record<string, (instruction: MachineInstruction) => number>> = {
  one: () => 1,
  cc: conditionOf,
  inverse: (instruction) => conditionOf(instruction) ^ 1,
  i: ({ immediate }) => Number(immediate),
  offset: ({ displacement }) => displacement,
  shift: ({ shift }) => shift,
  summand: ({ immediate }) => summandBits(immediate),
  negative: ({ immediate }) => Number(immediate < 0n),
  positive: ({ immediate }) => Number(immediate >= 0n),
  pattern: ({ immediate }) => patternBits(immediate),
  piece: ({ immediate }) => pieceBits(immediate),
  invertedPiece: ({ immediate }) => pieceBits(~immediate),
  bit: ({ immediate }) => highestOne(immediate) - 1,
  small: ({ literal }) => smallFloatBits(Number(literal)),
  // The operands of the instructions that move a field: it is rotated right, and ends at its top bit.
  width: widthOf,
  lastOfWidth: (instruction) => widthOf(instruction) - 1,
  lastOfField: (instruction) => instruction.shift + widthOf(instruction) - 1,
  leftward: ({ shift }) => -shift & 63,
  lastKept: ({ shift }) => 63 - shift,
  netRightward: ({ immediate, shift }) => (Number(immediate) - shift) & 63,
  ...Object.fromEntries([0, 1, 2, 3].map((scale) => [`m${scale}`, addressBits.bind(null, scale)])),
};

export const encode = fieldEncoder({ values: VALUES, references: REFERENCES });

const NO_OPERATION = [0x1f, 0x20, 0x03, 0xd5];

export function pad(bytes: number, output: Output): void {
  for (let at = 0; at < bytes; at++) output.byte(NO_OPERATION[at % NO_OPERATION.length]);
}

function spellBase(instruction: MachineInstruction): string {
  return instruction.field('base') === SP ? 'sp' : REGISTERS[instruction.field('base')].names[0];
}

function spellAddress(instruction: MachineInstruction): string {
  const { displacement, shift } = instruction;
  const index = instruction.field('index');
  const parts = index === NONE ? [displacement && `#${displacement}`] : [`x${index}`, shift && `lsl #${shift}`];
  return `[${[spellBase(instruction), ...parts.filter(Boolean)].join(', ')}]`;
}

function spellPart(name: string, instruction: MachineInstruction, label: string): string | number {
  const { immediate, displacement, symbol, literal } = instruction;
  const offset = symbol ? symbol.offset + displacement : 0;
  switch (name) {
    case 'label': return offset === 0 ? label : `${label}${offset < 0 ? '' : '+'}${offset}`;
    case 'm': return spellAddress(instruction);
    case 'base': return spellBase(instruction);
    case 'cc': case 'inverse': return CONDITION_NAMES[VALUES[name](instruction)];
    case 'z': return conditionOf(instruction) & 1 ? 'nz' : 'z';
    case 'add': return immediate < 0n ? 'sub' : 'add';
    case 'sub': return immediate < 0n ? 'add' : 'sub';
    case 'cmp': return immediate < 0n ? 'cmn' : 'cmp';
    case 'i': return String(immediate);
    case 'summand': return String(immediate < 0n ? -immediate : immediate);
    case 'pattern': return `0x${BigInt.asUintN(64, immediate).toString(16)}`;
    case 'piece': return `0x${(pieceBits(immediate) & 0xffff).toString(16)}`;
    case 'small': return Number(literal).toExponential();
    default: return name in VALUES ? VALUES[name](instruction) : REGISTERS[instruction.field(name as Field)].names[0];
  }
}

/** `{d:4}` is the low half of a register, and `{d:n}` its number. */
export function spell(instruction: MachineInstruction, label: string): string {
  return (instruction.form?.syntax ?? '').replace(/\{(\w+)(?::(\w))?\}/g, (_, name: string, style?: string) => {
    if (style === undefined) return String(spellPart(name, instruction, label));
    const register = instruction.field(name as Field);
    return style === 'n' ? String(register % BANK_SIZE) : REGISTERS[register].names[1];
  });
}
