/**
 * Interprets the encodings of `instructions.ts`. Semicolons part the instructions of a sequence, each
 * of which is written
 *
 *   [66|f2|f3] [w] [byte] OPCODE[+cc|+FIELD] [REG,RM] [TAIL]
 *
 * `w` asks for 64-bit operands, and `byte` says that a register operand is a byte. REG and RM are fields
 * or numbers; RM may also be `m` for the address, or `entry` for `[d + a*4]`. TAIL is the immediate (`i8`,
 * `i32`, `i64`), a fixed byte (`=63`), the target (`rel8`, `rel32`), or `skip`: the end of the sequence.
 */
import { type MachineInstruction, NONE } from '../../backend/code.ts';
import type { Field, Output } from '../../backend/description.ts';
import type { Operator } from '../../backend/select/operators.ts';
import { RBP, RSP } from './registers.ts';

/** Any other kind of relocation is a 32-bit distance, and counts the bytes of the instruction that follow it. */
const SHORT_DISTANCE = 8;

export function relocate(image: DataView, at: number, kind: number, place: number, target: number): void {
  if (kind === SHORT_DISTANCE) image.setInt8(at, target - place - 1);
  else image.setInt32(at, target - place - 4 - kind, true);
}

/** By number. Flipping the low bit negates a condition. */
export const CONDITION_NAMES = ['o', 'no', 'b', 'ae', 'e', 'ne', 'be', 'a', 's', 'ns', 'p', 'np', 'l', 'ge', 'le', 'g'];

const CONDITIONS: Partial<Record<Operator, number>> = {
  addOverflows: 0, subOverflows: 0, mulOverflows: 0,
  bitSet: 2, ult: 2, uge: 3, eq: 4, ne: 5, ule: 6, ugt: 7, lt: 12, ge: 13, le: 14, gt: 15,
  fge: 3, fle: 3, feq: 4, fne: 5, fgt: 7, flt: 7,
};

export function conditionOf({ condition, negated }: MachineInstruction): number {
  return (CONDITIONS[condition] ?? 0) ^ Number(negated);
}

type Operand = Field | number;

interface Step {
  readonly prefix: number;
  readonly wide: boolean;
  readonly byteRegister: boolean;
  readonly opcode: number;
  readonly added: Field | 'cc' | null;
  readonly reg: Operand | null;
  readonly rm: Operand | 'm' | 'entry' | null;
  readonly tail: string;
}

const STEP = /^(?:(66|f2|f3) )?(w )?(byte )?([0-9a-f]+)(?:\+(\w+))?(?: (\w+),(\w+))?(?: (\S+))?$/;
const IMMEDIATE_BYTES: Readonly<Record<string, number>> = { i8: 1, i32: 4, i64: 8 };
const parsed = new Map<string, Step[]>();

function parseStep(text: string): Step {
  const match = STEP.exec(text);
  if (!match) throw new Error(`"${text}" is not an encoding.`);
  const [, prefix = '0', wide, byteRegister, opcode, added = null, reg, rm, tail = ''] = match;
  const operand = (name?: string): Operand | null =>
    name === undefined ? null : /\d/.test(name) ? Number(name) : (name as Field);
  return {
    prefix: parseInt(prefix, 16),
    wide: wide !== undefined,
    byteRegister: byteRegister !== undefined,
    opcode: parseInt(opcode, 16),
    added: added as Step['added'],
    reg: operand(reg),
    rm: operand(rm),
    tail,
  };
}

export function encode(encoding: string, instruction: MachineInstruction, output: Output): void {
  let steps = parsed.get(encoding);
  if (!steps) parsed.set(encoding, (steps = encoding.split('; ').map(parseStep)));
  let skipFrom = NONE;
  for (let at = 0; at < steps.length; at++) {
    encodeStep(steps[at], instruction, output);
    if (steps[at].tail === 'skip') skipFrom = output.length;
  }
  if (skipFrom !== NONE) output.patch(skipFrom - 1, output.length - skipFrom);
}

function numberOf(operand: Operand | null, instruction: MachineInstruction): number {
  return operand === null ? 0 : typeof operand === 'number' ? operand : instruction.field(operand) & 15;
}

function encodeStep(step: Step, instruction: MachineInstruction, output: Output): void {
  const { rm, added, opcode } = step;
  const inMemory = rm === 'm' || rm === 'entry';
  const reg = numberOf(step.reg, instruction);
  const index = inMemory ? instruction.field(rm === 'm' ? 'index' : 'a') : NONE;
  const base = inMemory
    ? instruction.field(rm === 'm' ? 'base' : 'd')
    : numberOf(rm ?? (added === 'cc' ? null : added), instruction);

  if (step.prefix !== 0) output.byte(step.prefix);
  const extension = (step.wide ? 8 : 0) | (reg >= 8 ? 4 : 0) | (index >= 8 ? 2 : 0) | (base >= 8 ? 1 : 0);
  // Without the prefix, the byte registers from 4 up would be ah, ch, dh and bh.
  if (extension !== 0 || (step.byteRegister && (inMemory ? reg : base) >= 4)) output.byte(0x40 | extension);
  if (opcode > 0xffff) output.byte(opcode >> 16);
  if (opcode > 0xff) output.byte(opcode >> 8);
  output.byte(opcode + (added === null ? 0 : added === 'cc' ? conditionOf(instruction) : base & 7));

  const middle = (reg & 7) << 3;
  if (!inMemory) {
    if (rm !== null) output.byte(0xc0 | middle | (base & 7));
  } else if (base === NONE) {
    output.byte(middle | RBP);
    output.refer(IMMEDIATE_BYTES[step.tail] ?? 0, instruction);
    writeInteger(0, 4, output);
  } else {
    encodeAddress(middle, base & 7, index, rm === 'm' ? instruction.shift : 2, instruction.displacement, output);
  }
  if (step.tail !== '') encodeTail(step.tail, instruction, output);
}

/** The number of rsp, as a base, announces an index byte; that of rbp, with no displacement, means rip. */
function encodeAddress(
  middle: number, base: number, index: number, shift: number, displacement: number, output: Output,
): void {
  const bytes = displacement === 0 && base !== RBP ? 0 : displacement >= -128 && displacement < 128 ? 1 : 4;
  const indexed = index !== NONE || base === RSP;
  output.byte((Math.min(bytes, 2) << 6) | middle | (indexed ? RSP : base));
  if (indexed) output.byte((shift << 6) | ((index === NONE ? RSP : index & 7) << 3) | base);
  writeInteger(displacement, bytes, output);
}

function encodeTail(tail: string, instruction: MachineInstruction, output: Output): void {
  switch (tail) {
    case 'i8':
    case 'i32':
      return writeInteger(Number(instruction.immediate), IMMEDIATE_BYTES[tail], output);
    case 'i64':
      writeInteger(Number(BigInt.asIntN(32, instruction.immediate)), 4, output);
      return writeInteger(Number(instruction.immediate >> 32n), 4, output);
    case 'rel8':
      output.refer(SHORT_DISTANCE, instruction);
      return output.byte(0);
    case 'rel32':
      output.refer(0, instruction);
      return writeInteger(0, 4, output);
    case 'skip':
      return output.byte(0);
    default:
      return output.byte(Number(tail.slice(1)));
  }
}

function writeInteger(value: number, bytes: number, output: Output): void {
  for (let at = 0; at < bytes; at++) output.byte(value >> (8 * at));
}

/** By length, one instruction that does nothing. */
const NO_OPERATIONS = [
  '', '90', '6690', '0f1f00', '0f1f4000', '0f1f440000', '660f1f440000', '0f1f8000000000', '0f1f840000000000',
];

export function pad(bytes: number, output: Output): void {
  for (let left = bytes; left > 0; left -= 8) {
    const digits = NO_OPERATIONS[Math.min(left, 8)];
    for (let at = 0; at < digits.length; at += 2) output.byte(parseInt(digits.slice(at, at + 2), 16));
  }
}
