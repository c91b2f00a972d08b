/**
 * Unsigned division of runs of limbs. A limb of the quotient comes from a multiplication by the divisor's reciprocal
 * (Möller and Granlund, "Improved division by invariant integers"), and long quotients are found by halves
 * (Burnikel and Ziegler, "Fast Recursive Division"). A divisor is "normal" when its top bit is set.
 */
import { type Address, type i64, below, leadingZeros, multiplyHigh, unsignedDivide } from '../machine.ts';
import {
  addLimbs,
  carryIfBelow,
  compareLimbs,
  limbAt,
  multiplyLimbs,
  setLimb,
  subtractLimbs,
  subtractRow,
} from './limbs.ts';
import { borrowLimbs, returnLimbs } from './scratch.ts';

const RECURSIVE_LIMBS = 48;
const HALF_MASK = 0xffffffff;

/** The quotient of `high * 2^32 + HALF_MASK` by a normal divisor that is above `high`. */
function reciprocalHalf(high: i64, divisor: i64): i64 {
  const upper = divisor >>> 32;
  let quotient = unsignedDivide(high, upper);
  let rest = high - quotient * upper;
  while (quotient > HALF_MASK || below((rest << 32) | HALF_MASK, quotient * (divisor & HALF_MASK))) {
    quotient--;
    rest += upper;
    if (rest > HALF_MASK) break;
  }
  return quotient;
}

/** `(2^128 - 1) / divisor - 2^64`, for a normal divisor. */
function reciprocalOf(divisor: i64): i64 {
  const upper = reciprocalHalf(~divisor, divisor);
  const rest = ((~divisor << 32) | HALF_MASK) - upper * divisor;
  return (upper << 32) | reciprocalHalf(rest, divisor);
}

/**
 * The quotient of two limbs by a normal divisor that is above `high`.
 * @inline
 */
function divideTwoLimbs(high: i64, low: i64, divisor: i64, reciprocal: i64): i64 {
  const fraction = reciprocal * high + low;
  const guess = multiplyHigh(reciprocal, high) + high + carryIfBelow(fraction, low) + 1;
  const rest = low - guess * divisor;
  const excess = carryIfBelow(fraction, rest);
  return guess - excess + 1 - carryIfBelow(rest + (divisor & -excess), divisor);
}

/** `quotient = limbs / divisor`, which may be done in place; gives the remainder. */
export function divideByLimb(quotient: Address, limbs: Address, count: i64, divisor: i64): i64 {
  const shift = leadingZeros(divisor);
  const normal = divisor << shift;
  const reciprocal = reciprocalOf(normal);
  let rest = 0;
  for (let index = count - 1; index >= 0; index--) {
    const limb = limbAt(limbs, index);
    const high = (rest << shift) | ((limb >>> 1) >>> (63 - shift));
    const digit = divideTwoLimbs(high, limb << shift, normal, reciprocal);
    rest = limb - digit * divisor;
    setLimb(quotient, index, digit);
  }
  return rest;
}

/**
 * Divides the `count + divisorCount` limbs of `rest`, whose top `divisorCount` are below the divisor, which is normal
 * and has two limbs or more. The quotient has `count` limbs, and the remainder is left at the bottom of `rest`.
 */
export function divideLimbs(quotient: Address, count: i64, rest: Address, divisor: Address, divisorCount: i64): void {
  if (count < RECURSIVE_LIMBS || divisorCount < RECURSIVE_LIMBS) {
    divideByRows(quotient, count, rest, divisor, divisorCount);
  } else if (count >= divisorCount) {
    const half = count >> 1;
    divideLimbs(quotient + half * 8, count - half, rest + half * 8, divisor, divisorCount);
    divideLimbs(quotient, half, rest, divisor, divisorCount);
  } else {
    divideByEstimate(quotient, count, rest, divisor, divisorCount);
  }
}

/** Knuth's Algorithm D. */
function divideByRows(quotient: Address, count: i64, rest: Address, divisor: Address, divisorCount: i64): void {
  const first = limbAt(divisor, divisorCount - 1);
  const second = limbAt(divisor, divisorCount - 2);
  const reciprocal = reciprocalOf(first);
  for (let index = count - 1; index >= 0; index--) {
    const row = rest + index * 8;
    const high = limbAt(row, divisorCount);
    let digit = -1;
    if (high !== first) {
      const low = limbAt(row, divisorCount - 1);
      digit = divideTwoLimbs(high, low, first, reciprocal);
      if (below(low - digit * first, multiplyHigh(digit, second))) digit--;
    }
    let top = high - subtractRow(row, divisor, divisorCount, digit);
    for (; top !== 0; digit--) top += addLimbs(row, row, divisorCount, divisor, divisorCount);
    setLimb(quotient, index, digit);
  }
}

/** A quotient shorter than the divisor is at most two below the one that the divisor's top limbs alone give. */
function divideByEstimate(quotient: Address, count: i64, rest: Address, divisor: Address, divisorCount: i64): void {
  const ignored = divisorCount - count;
  const upperRest = rest + ignored * 8;
  const upperDivisor = divisor + ignored * 8;
  let top = 0;
  if (compareLimbs(upperRest + count * 8, upperDivisor, count) < 0) {
    divideLimbs(quotient, count, upperRest, upperDivisor, count);
  } else {
    for (let index = 0; index < count; index++) setLimb(quotient, index, -1);
    top = addLimbs(upperRest, upperRest, count, upperDivisor, count);
  }

  const spare = borrowLimbs(divisorCount);
  multiplyLimbs(spare, quotient, count, divisor, ignored);
  top -= subtractLimbs(rest, rest, divisorCount, spare, divisorCount);
  setLimb(spare, 0, 1);
  while (top < 0) {
    subtractLimbs(quotient, quotient, count, spare, 1);
    top += addLimbs(rest, rest, divisorCount, divisor, divisorCount);
  }
  returnLimbs(spare);
}
