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

function isReducible({ op, args }: Instruction): boolean {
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
  reduce({ op, args: [left, right] }: Instruction): Instruction | null {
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

  private quotient(dividend: Instruction, divisor: bigint, isSigned: boolean): Instruction {
    const bits = bitsFor(divisor);
    const isSmall = this.known.range(dividend).low >= 0n;
    if (isPowerOfTwo(divisor)) {
      if (!isSigned || isSmall) return this.word('shr', dividend, bits);
      const bias = this.word('shr', this.word('sar', dividend, 63n), 64n - bits);
      return this.word('sar', this.word('add', dividend, bias), bits);
    }
    if (!isSigned && !isSmall) {
      const high = this.word('umulHigh', dividend, (((1n << bits) - divisor) << 64n) / divisor + 1n);
      const half = this.word('shr', this.word('sub', dividend, high), 1n);
      return this.word('shr', this.word('add', half, high), bits - 1n);
    }
    const multiplier = (1n << (63n + bits)) / divisor + 1n;
    const high = this.word('umulHigh', dividend, multiplier);
    if (isSmall) return this.word('shr', high, bits - 1n);
    // Read as unsigned, a negative dividend adds the multiplier to the upper word once too often.
    const sign = this.word('sar', dividend, 63n);
    const product = this.word('sub', high, this.word('and', sign, multiplier));
    return this.word('sub', this.word('sar', product, bits - 1n), sign);
  }
}
