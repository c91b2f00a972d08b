/**
 * Unsigned arithmetic on runs of 64-bit limbs, least significant first: the linear operations and multiplication.
 * Nothing here allocates in the collected heap, so the addresses may point into it.
 */
import { type Address, type i64, below, bitOf, load64, multiplyHigh, store64, unlikely } from '../machine.ts';
import { copyBytes } from '../values/memory.ts';
import { borrowLimbs, returnLimbs } from './scratch.ts';

/** With fewer limbs than this in the shorter factor, the schoolbook method beats Karatsuba's. */
const KARATSUBA_LIMBS = 28;

/** @inline */
export function limbAt(limbs: Address, index: i64): i64 {
  return load64(limbs + index * 8);
}

/** @inline */
export function setLimb(limbs: Address, index: i64, limb: i64): void {
  store64(limbs + index * 8, limb);
}

/**
 * 1 if `left < right` as unsigned words, else 0: the carry out of a sum, or the borrow of a difference.
 * @inline
 */
export function carryIfBelow(left: i64, right: i64): i64 {
  return bitOf(below(left, right));
}

/** @inline */
export function copyLimbs(out: Address, limbs: Address, count: i64): void {
  copyBytes(out, limbs, count * 8);
}

export function clearLimbs(out: Address, count: i64): void {
  for (let index = 0; index < count; index++) setLimb(out, index, 0);
}

/** The count without the leading zero limbs. */
export function significantLimbs(limbs: Address, count: i64): i64 {
  let significant = count;
  while (significant > 0 && limbAt(limbs, significant - 1) === 0) significant--;
  return significant;
}

/** The sign of `left - right`. */
export function compareLimbs(left: Address, right: Address, count: i64): i64 {
  for (let index = count - 1; index >= 0; index--) {
    const mine = limbAt(left, index);
    const theirs = limbAt(right, index);
    if (mine !== theirs) return below(mine, theirs) ? -1 : 1;
  }
  return 0;
}

/** `out = long + short`, in `longCount` limbs; gives the carry. `out` may be either operand. */
export function addLimbs(out: Address, long: Address, longCount: i64, short: Address, shortCount: i64): i64 {
  let carry = 0;
  let index = 0;
  for (; index < shortCount; index++) {
    const limb = limbAt(long, index);
    const partial = limb + limbAt(short, index);
    const sum = partial + carry;
    // A carry seldom passes right through a limb, so the next limb need not wait for this one.
    carry = unlikely(below(sum, partial)) ? 1 : carryIfBelow(partial, limb);
    setLimb(out, index, sum);
  }
  for (; index < longCount; index++) {
    const sum = limbAt(long, index) + carry;
    carry = carryIfBelow(sum, carry);
    setLimb(out, index, sum);
  }
  return carry;
}

/** `out = long - short`, in `longCount` limbs; gives the borrow. `out` may be either operand. */
export function subtractLimbs(out: Address, long: Address, longCount: i64, short: Address, shortCount: i64): i64 {
  let borrow = 0;
  let index = 0;
  for (; index < shortCount; index++) {
    const limb = limbAt(long, index);
    const taken = limbAt(short, index);
    const partial = limb - taken;
    setLimb(out, index, partial - borrow);
    borrow = unlikely(below(partial, borrow)) ? 1 : carryIfBelow(limb, taken);
  }
  for (; index < longCount; index++) {
    const limb = limbAt(long, index);
    setLimb(out, index, limb - borrow);
    borrow = carryIfBelow(limb, borrow);
  }
  return borrow;
}

/** Replaces the limbs with their two's complement. */
export function negateLimbs(limbs: Address, count: i64): void {
  let carry = 1;
  for (let index = 0; index < count; index++) {
    const sum = ~limbAt(limbs, index) + carry;
    carry = carryIfBelow(sum, carry);
    setLimb(limbs, index, sum);
  }
}

/** `out = limbs << bits`, for 0 to 63 bits; gives the bits that leave the top. */
export function shiftLimbsLeft(out: Address, limbs: Address, count: i64, bits: i64): i64 {
  let spill = 0;
  for (let index = 0; index < count; index++) {
    const limb = limbAt(limbs, index);
    setLimb(out, index, (limb << bits) | spill);
    spill = (limb >>> 1) >>> (63 - bits);
  }
  return spill;
}

/** `out = limbs >>> bits`, for 0 to 63 bits; gives the bits that leave the bottom, at the top of a word. */
export function shiftLimbsRight(out: Address, limbs: Address, count: i64, bits: i64): i64 {
  let spill = 0;
  for (let index = count - 1; index >= 0; index--) {
    const limb = limbAt(limbs, index);
    setLimb(out, index, (limb >>> bits) | spill);
    spill = (limb << 1) << (63 - bits);
  }
  return spill;
}

/** `out = limbs * factor`; gives the limb that leaves the top. */
function multiplyRow(out: Address, limbs: Address, count: i64, factor: i64): i64 {
  let carry = 0;
  for (let index = 0; index < count; index++) {
    const limb = limbAt(limbs, index);
    const sum = limb * factor + carry;
    carry = multiplyHigh(limb, factor) + carryIfBelow(sum, carry);
    setLimb(out, index, sum);
  }
  return carry;
}

/** `out += limbs * factor`; gives the limb that leaves the top. */
function addRow(out: Address, limbs: Address, count: i64, factor: i64): i64 {
  let carry = 0;
  for (let index = 0; index < count; index++) {
    const limb = limbAt(limbs, index);
    const before = limbAt(out, index);
    const partial = limb * factor + before;
    const high = multiplyHigh(limb, factor) + carryIfBelow(partial, before);
    const sum = partial + carry;
    carry = high + carryIfBelow(sum, partial);
    setLimb(out, index, sum);
  }
  return carry;
}

/** `out -= limbs * factor`; gives the limb that is still owed at the top. */
export function subtractRow(out: Address, limbs: Address, count: i64, factor: i64): i64 {
  let borrow = 0;
  for (let index = 0; index < count; index++) {
    const limb = limbAt(limbs, index);
    const before = limbAt(out, index);
    const low = limb * factor;
    const partial = before - low;
    const high = multiplyHigh(limb, factor) + carryIfBelow(before, low);
    setLimb(out, index, partial - borrow);
    borrow = high + carryIfBelow(partial, borrow);
  }
  return borrow;
}

/** `out = left * right`, in `leftCount + rightCount` limbs. Neither count is zero, and `out` overlaps neither. */
export function multiplyLimbs(out: Address, left: Address, leftCount: i64, right: Address, rightCount: i64): void {
  if (leftCount < rightCount) multiplyLimbs(out, right, rightCount, left, leftCount);
  else if (rightCount < KARATSUBA_LIMBS) multiplyByRows(out, left, leftCount, right, rightCount);
  else if (rightCount <= (leftCount + 1) >> 1) multiplyUnbalanced(out, left, leftCount, right, rightCount);
  else multiplyByKaratsuba(out, left, leftCount, right, rightCount);
}

function multiplyByRows(out: Address, long: Address, longCount: i64, short: Address, shortCount: i64): void {
  setLimb(out, longCount, multiplyRow(out, long, longCount, limbAt(short, 0)));
  for (let row = 1; row < shortCount; row++) {
    setLimb(out, longCount + row, addRow(out + row * 8, long, longCount, limbAt(short, row)));
  }
}

/** Multiplies each half of the long factor by the whole of the short one. */
function multiplyUnbalanced(out: Address, long: Address, longCount: i64, short: Address, shortCount: i64): void {
  const half = (longCount + 1) >> 1;
  const upperCount = longCount - half + shortCount;
  const upper = borrowLimbs(upperCount);
  multiplyLimbs(out, long, half, short, shortCount);
  multiplyLimbs(upper, long + half * 8, longCount - half, short, shortCount);
  addLimbs(out + half * 8, upper, upperCount, out + half * 8, shortCount);
  returnLimbs(upper);
}

/** For halves `a1 a0` and `b1 b0`, the middle term is `(a0 + a1)(b0 + b1) - a0 b0 - a1 b1`: three products in all. */
function multiplyByKaratsuba(out: Address, long: Address, longCount: i64, short: Address, shortCount: i64): void {
  const half = (longCount + 1) >> 1;
  const total = longCount + shortCount;
  const upper = out + half * 16;
  multiplyLimbs(out, long, half, short, half);
  multiplyLimbs(upper, long + half * 8, longCount - half, short + half * 8, shortCount - half);

  const sumCount = half + 1;
  const middleCount = sumCount * 2;
  const middle = borrowLimbs(middleCount * 2);
  const longSum = middle + middleCount * 8;
  const shortSum = longSum + sumCount * 8;
  setLimb(longSum, half, addLimbs(longSum, long, half, long + half * 8, longCount - half));
  setLimb(shortSum, half, addLimbs(shortSum, short, half, short + half * 8, shortCount - half));
  multiplyLimbs(middle, longSum, sumCount, shortSum, sumCount);
  subtractLimbs(middle, middle, middleCount, out, half * 2);
  subtractLimbs(middle, middle, middleCount, upper, total - half * 2);
  addLimbs(out + half * 8, out + half * 8, total - half, middle, significantLimbs(middle, middleCount));
  returnLimbs(middle);
}
