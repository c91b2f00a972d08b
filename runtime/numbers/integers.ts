/**
 * Integers of any size. A `LargeInteger` is a sign and a magnitude with no leading zero limb, and is never a value
 * that fits in a word, so each integer has one form. An operation works in scratch memory and allocates only its
 * result, at the end, when it holds no address in the heap.
 */
import { requireRoomFor } from '../heap/exhaustion.ts';
import { type Address, type i64, elementsOf, isInteger, leadingZeros, stackBytes, store64, wide } from '../machine.ts';
import { LargeInteger } from '../values/large.ts';
import { divideByLimb, divideLimbs } from './division.ts';
import {
  addLimbs,
  compareLimbs,
  copyLimbs,
  limbAt,
  multiplyLimbs,
  setLimb,
  shiftLimbsLeft,
  shiftLimbsRight,
  significantLimbs,
  subtractLimbs,
} from './limbs.ts';
import { workspace } from './scratch.ts';

export type Integer = i64 | LargeInteger;

export const SMALLEST_INTEGER = wide(-0x8000000000000000n);
/** A quotient is estimated from this many more limbs of the divisor than it has itself. */
const GUARD_LIMBS = 2;

/** @inline */
export function isNegative(value: Integer): boolean {
  return isInteger(value) ? value < 0 : value.sign < 0;
}

export function isOdd(value: Integer): boolean {
  return ((isInteger(value) ? value : value[0]) & 1) !== 0;
}

/**
 * A word has one limb, even if it is zero.
 * @inline
 */
export function limbCount(value: Integer): i64 {
  return isInteger(value) ? 1 : value.length;
}

/**
 * Where the magnitude is, until the next allocation. That of a word is put in `spare`.
 * @inline
 */
export function limbsOf(value: Integer, spare: Address): Address {
  if (!isInteger(value)) return elementsOf(value);
  store64(spare, value < 0 ? -value : value);
  return spare;
}

/** The number of bits in the magnitude. */
export function bitLength(value: LargeInteger): i64 {
  return value.length * 64 - leadingZeros(value[value.length - 1]);
}

/** The integer with a magnitude that lies outside the heap. */
export function integerFromLimbs(limbs: Address, count: i64, negative: boolean): Integer {
  const significant = significantLimbs(limbs, count);
  if (significant === 0) return 0;
  if (significant === 1) {
    const limb = limbAt(limbs, 0);
    if (limb > 0) return negative ? -limb : limb;
    if (negative && limb === SMALLEST_INTEGER) return limb;
  }
  const result = new LargeInteger(significant, negative ? -1 : 1);
  copyLimbs(elementsOf(result), limbs, significant);
  return result;
}

function compareMagnitudes(left: Integer, right: Integer): i64 {
  const count = limbCount(left);
  if (count !== limbCount(right)) return count < limbCount(right) ? -1 : 1;
  const spare = stackBytes(16);
  return compareLimbs(limbsOf(left, spare), limbsOf(right, spare + 8), count);
}

/** The sign of `left - right`. */
export function compareIntegers(left: Integer, right: Integer): i64 {
  const negative = isNegative(left);
  if (negative !== isNegative(right)) return negative ? -1 : 1;
  return negative ? compareMagnitudes(right, left) : compareMagnitudes(left, right);
}

/** The sum or the difference of two magnitudes, with the given sign. */
function combineMagnitudes(greater: Integer, lesser: Integer, adding: boolean, negative: boolean): Integer {
  const count = limbCount(greater);
  const out = workspace(count + 1);
  const spare = stackBytes(16);
  const long = limbsOf(greater, spare);
  const short = limbsOf(lesser, spare + 8);
  if (adding) setLimb(out, count, addLimbs(out, long, count, short, limbCount(lesser)));
  else setLimb(out, count, subtractLimbs(out, long, count, short, limbCount(lesser)));
  return integerFromLimbs(out, count + 1, negative);
}

/** The sum of `left` and the magnitude of `right` under the given sign. */
function addSigned(left: Integer, right: Integer, rightNegative: boolean): Integer {
  const adding = isNegative(left) === rightNegative;
  if (compareMagnitudes(left, right) < 0) return combineMagnitudes(right, left, adding, rightNegative);
  return combineMagnitudes(left, right, adding, isNegative(left));
}

export function addIntegers(left: Integer, right: Integer): Integer {
  return addSigned(left, right, isNegative(right));
}

export function subtractIntegers(left: Integer, right: Integer): Integer {
  return addSigned(left, right, !isNegative(right));
}

export function multiplyIntegers(left: Integer, right: Integer): Integer {
  const count = limbCount(left) + limbCount(right);
  const out = workspace(count);
  const spare = stackBytes(16);
  multiplyLimbs(out, limbsOf(left, spare), limbCount(left), limbsOf(right, spare + 8), limbCount(right));
  return integerFromLimbs(out, count, isNegative(left) !== isNegative(right));
}

/**
 * Divides the magnitudes, of which the dividend's is not the smaller, leaving out the `ignored` lowest limbs of each.
 * The workspace that it gives holds the quotient, and then the remainder.
 */
function divideMagnitudes(dividend: Integer, divisor: Integer, ignored: i64): Address {
  const count = limbCount(dividend) - ignored;
  const divisorCount = limbCount(divisor) - ignored;
  const quotientCount = count + 1 - divisorCount;
  const quotient = workspace(quotientCount + count + 1 + divisorCount);
  const rest = quotient + quotientCount * 8;
  const spare = stackBytes(16);
  const dividendLimbs = limbsOf(dividend, spare) + ignored * 8;
  const divisorLimbs = limbsOf(divisor, spare + 8) + ignored * 8;
  const top = limbAt(divisorLimbs, divisorCount - 1);
  if (divisorCount === 1) {
    setLimb(rest, 0, divideByLimb(quotient, dividendLimbs, count, top));
    return quotient;
  }
  const shift = leadingZeros(top);
  const normal = rest + (count + 1) * 8;
  shiftLimbsLeft(normal, divisorLimbs, divisorCount, shift);
  setLimb(rest, count, shiftLimbsLeft(rest, dividendLimbs, count, shift));
  divideLimbs(quotient, quotientCount, rest, normal, divisorCount);
  shiftLimbsRight(rest, rest, divisorCount, shift);
  return quotient;
}

/**
 * Rounds toward zero. The divisor is not zero. A short quotient is first sought from the top limbs alone:
 * the others cannot change it, if the remainder there is the greater of the two.
 */
export function divideIntegers(dividend: Integer, divisor: Integer): Integer {
  if (compareMagnitudes(dividend, divisor) < 0) return 0;
  const count = limbCount(dividend) + 1 - limbCount(divisor);
  const ignored = Math.max(limbCount(divisor) - count - GUARD_LIMBS, 0);
  let quotient = divideMagnitudes(dividend, divisor, ignored);
  if (ignored > 0 && significantLimbs(quotient + count * 8, count + GUARD_LIMBS) <= count) {
    quotient = divideMagnitudes(dividend, divisor, 0);
  }
  return integerFromLimbs(quotient, count, isNegative(dividend) !== isNegative(divisor));
}

/** Has the sign of the dividend. The divisor is not zero. */
export function remainderOfIntegers(dividend: Integer, divisor: Integer): Integer {
  if (compareMagnitudes(dividend, divisor) < 0) return dividend;
  const rest = divideMagnitudes(dividend, divisor, 0) + (limbCount(dividend) + 1 - limbCount(divisor)) * 8;
  return integerFromLimbs(rest, limbCount(divisor), isNegative(dividend));
}

/** By repeated squaring, from the exponent's top bit down, so that the other factor stays short. */
export function raiseInteger(base: Integer, exponent: i64): Integer {
  if (exponent === 0) return 1;
  // A power that cannot fit would take hours to find that out.
  if (!isInteger(base) || base < -1 || base > 1) requireRoomFor(exponent >> 6, 8 * limbCount(base));
  let result = base;
  for (let bit = 62 - leadingZeros(exponent); bit >= 0; bit--) {
    result = multiplyIntegers(result, result);
    if (((exponent >> bit) & 1) !== 0) result = multiplyIntegers(result, base);
  }
  return result;
}
