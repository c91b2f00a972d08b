/** Shifts and bitwise operations on integers of any size, which behave as if held in two's complement. */
import { type Address, type i64, isInteger, stackBytes } from '../machine.ts';
import { type Integer, integerFromLimbs, isNegative, limbCount, limbsOf, subtractIntegers } from './integers.ts';
import { clearLimbs, copyLimbs, limbAt, negateLimbs, setLimb, shiftLimbsLeft, shiftLimbsRight } from './limbs.ts';
import { workspace } from './scratch.ts';

export const BITWISE_AND = 0;
export const BITWISE_OR = 1;
export const BITWISE_XOR = 2;

function complementInteger(value: Integer): Integer {
  return subtractIntegers(-1, value);
}

export function shiftIntegerLeft(value: Integer, bits: i64): Integer {
  if (isInteger(value) && value === 0) return 0;
  const whole = bits >> 6;
  const count = limbCount(value);
  const out = workspace(whole + count + 1);
  clearLimbs(out, whole);
  setLimb(out, whole + count, shiftLimbsLeft(out + whole * 8, limbsOf(value, stackBytes(8)), count, bits & 63));
  return integerFromLimbs(out, whole + count + 1, isNegative(value));
}

/** Rounds down. The count of bits is unsigned. */
export function shiftIntegerRight(value: Integer, bits: i64): Integer {
  if (isNegative(value)) return complementInteger(shiftIntegerRight(complementInteger(value), bits));
  const whole = bits >>> 6;
  const count = limbCount(value) - whole;
  if (count <= 0) return 0;
  const out = workspace(count);
  shiftLimbsRight(out, limbsOf(value, stackBytes(8)) + whole * 8, count, bits & 63);
  return integerFromLimbs(out, count, false);
}

function writeTwosComplement(out: Address, count: i64, value: Integer): void {
  clearLimbs(out, count);
  copyLimbs(out, limbsOf(value, stackBytes(8)), limbCount(value));
  if (isNegative(value)) negateLimbs(out, count);
}

/** @inline */
function combineLimbs(operation: i64, left: i64, right: i64): i64 {
  if (operation === BITWISE_AND) return left & right;
  return operation === BITWISE_OR ? left | right : left ^ right;
}

/** Applies one of the `BITWISE_` operations. */
export function combineBits(operation: i64, left: Integer, right: Integer): Integer {
  const count = Math.max(limbCount(left), limbCount(right)) + 1;
  const out = workspace(count * 2);
  const other = out + count * 8;
  writeTwosComplement(out, count, left);
  writeTwosComplement(other, count, right);
  for (let index = 0; index < count; index++) {
    setLimb(out, index, combineLimbs(operation, limbAt(out, index), limbAt(other, index)));
  }
  const negative = limbAt(out, count - 1) < 0;
  if (negative) negateLimbs(out, count);
  return integerFromLimbs(out, count, negative);
}
