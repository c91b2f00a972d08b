/** Divides by a constant with a multiplication, after Granlund and Montgomery ("Division by Invariant Integers"). */
import { WORDS } from '../description.ts';
import type { Operator } from './operators.ts';
import type { Reducer, Tree } from './reduce.ts';

/** The exponent of the least power of two that is not below a positive number. */
export function ceilingLog(value: bigint): bigint {
  return value === 1n ? 0n : BigInt((value - 1n).toString(2).length);
}

export function isPowerOfTwo(value: bigint): boolean {
  return value > 0n && (value & (value - 1n)) === 0n;
}

/** Gives null for any other operator, and for the divisors 0, 1 and -1. */
export function divideByConstant(reducer: Reducer, operator: Operator, dividend: Tree, divisor: bigint): Tree | null {
  const isSigned = operator === 'div' || operator === 'rem';
  if ((!isSigned && operator !== 'udiv' && operator !== 'urem') || (divisor >= -1n && divisor <= 1n)) return null;

  const apply = (name: Operator, left: Tree, right: Tree | bigint): Tree =>
    reducer.node(name, left, typeof right === 'bigint' ? reducer.constant(BigInt.asIntN(64, right)) : right);
  const shared = (tree: Tree): Tree => reducer.leaf(reducer.value(tree, WORDS));
  const size = isSigned && divisor < 0n ? -divisor : BigInt.asUintN(64, divisor);
  const bits = ceilingLog(size);
  const x = shared(dividend);

  const signedQuotient = (): Tree => {
    const sign = shared(apply('sar', x, 63n));
    if (isPowerOfTwo(size)) return apply('sar', apply('add', x, apply('shr', sign, 64n - bits)), bits);
    const factor = (1n << (63n + bits)) / size + 1n;
    const high = apply('sub', apply('umulHigh', x, factor), apply('and', sign, factor));
    return apply('sub', apply('sar', high, bits - 1n), sign);
  };
  const unsignedQuotient = (): Tree => {
    if (isPowerOfTwo(size)) return apply('shr', x, bits);
    const high = shared(apply('umulHigh', x, (((1n << bits) - size) << 64n) / size + 1n));
    return apply('shr', apply('add', apply('shr', apply('sub', x, high), 1n), high), bits - 1n);
  };

  const quotient = isSigned ? signedQuotient() : unsignedQuotient();
  if (operator === 'div' && divisor < 0n) return reducer.node('neg', quotient);
  if (operator === 'div' || operator === 'udiv') return quotient;
  return apply('sub', x, isPowerOfTwo(size) ? apply('shl', quotient, bits) : apply('mul', quotient, size));
}
