/**
 * Replaces division by a constant with shifts and multiplication, after Granlund and Montgomery
 * ("Division by Invariant Integers using Multiplication").
 */
import type { Instruction, LowFunction, WordOperator } from '../ir.ts';
import { highestBit, LEAST_WORD, signed } from './evaluate.ts';
import { Folder } from './folder.ts';

type Operand = Instruction | bigint;

const isPowerOfTwo = (value: bigint): boolean => value > 0n && (value & (value - 1n)) === 0n;
/** The least power of two that reaches a divisor above 1. */
const bitsFor = (divisor: bigint): bigint => BigInt(highestBit(divisor - 1n) + 1);

/** Its reciprocal is exact, so a product rounds as the quotient would. */
function isRealPowerOfTwo(value: number): boolean {
  const size = Math.abs(value);
  return size >= 1 && Number.isSafeInteger(size) && isPowerOfTwo(BigInt(size));
}

function isReducible({ op, args }: Instruction): boolean {
  if (op === 'fdiv') return args[1].op === 'floatConstant' && isRealPowerOfTwo(args[1].detail);
  return (op === 'div' || op === 'rem' || op === 'udiv' || op === 'urem') && args[1].op === 'constant';
}

export function reduceDivisions(owner: LowFunction): void {
  const blocks = owner.blocks.filter(({ body }) => body.some(isReducible));
  if (blocks.length === 0) return;
  const reducer = new Reducer(owner);
  for (const block of blocks) {
    for (const instruction of reducer.reopen(block)) {
      const value = isReducible(instruction) ? reducer.reduce(instruction) : null;
      if (value) reducer.replacements.replace(instruction, value);
      else block.body.push(instruction);
    }
  }
  reducer.finish();
}

class Reducer extends Folder {
  private readonly quotients = new Map<string, Instruction>();

  reduce({ op, args: [left, right] }: Instruction): Instruction | null {
    if (right.op === 'floatConstant') return this.emit('fmul', 'float', left, this.constants.float(1 / right.detail));
    if (right.op !== 'constant') return null;
    const constant = right.detail;
    const isSigned = op === 'div' || op === 'rem';
    const size = isSigned && constant < 0n ? -constant : constant;
    if (size < 2n || constant === LEAST_WORD) return null;
    if (op === 'div') {
      const quotient = this.quotient(left, size, true);
      return constant < 0n ? this.emit('neg', 'word', quotient) : quotient;
    }
    if (op === 'udiv') return this.quotient(left, size, false);
    if (isPowerOfTwo(size) && (!isSigned || this.known.range(left).low >= 0n)) return this.word('and', left, size - 1n);
    return this.word('sub', left, this.word('mul', this.quotient(left, size, isSigned), size));
  }

  private word(op: WordOperator, left: Instruction, right: Operand): Instruction {
    return this.emit(op, 'word', left, typeof right === 'bigint' ? this.constants.word(signed(right)) : right);
  }

  /** A remainder and a quotient of the same operands in one block share their work. */
  private quotient(dividend: Instruction, divisor: bigint, isSigned: boolean): Instruction {
    const key = `${this.block.id} ${dividend.id} ${divisor} ${isSigned}`;
    const quotient = this.quotients.get(key) ?? this.divide(dividend, divisor, isSigned);
    this.quotients.set(key, quotient);
    return quotient;
  }

  private divide(dividend: Instruction, divisor: bigint, isSigned: boolean): Instruction {
    const bits = bitsFor(divisor);
    const isSmall = this.known.range(dividend).low >= 0n;
    if (isPowerOfTwo(divisor)) {
      if (!isSigned || isSmall) return this.word('shr', dividend, bits);
      const bias = this.word('shr', bits === 1n ? dividend : this.word('sar', dividend, 63n), 64n - bits);
      return this.word('sar', this.word('add', dividend, bias), bits);
    }
    if (!isSigned && !isSmall) {
      const high = this.word('umulHigh', dividend, (((1n << bits) - divisor) << 64n) / divisor + 1n);
      const half = this.word('shr', this.word('sub', dividend, high), 1n);
      return this.word('shr', this.word('add', half, high), bits - 1n);
    }
    const multiplier = (1n << (63n + bits)) / divisor + 1n;
    if (isSmall) return this.word('shr', this.word('umulHigh', dividend, multiplier), bits - 1n);
    // Half the multiplier fits in a signed word, and often errs little enough. The whole is read as 2^64 too small.
    const half = (1n << (62n + bits)) / divisor + 1n;
    const scaled = half * divisor - (1n << (62n + bits)) <= 1n << (bits - 1n)
      ? this.word('sar', this.word('mulHigh', dividend, half), bits - 2n)
      : this.word('sar', this.word('add', this.word('mulHigh', dividend, multiplier), dividend), bits - 1n);
    return this.word('sub', scaled, this.word('sar', dividend, 63n));
  }
}
