/** Integers of any size to and from their digits. Long ones are split in halves, so neither way is quadratic. */
import { isInteger, load8, multiplyHigh, stackBytes, store8, wide } from '../machine.ts';
import type { Address, i64 } from '../machine.ts';
import { integerToString, stringFromBytes } from '../values/strings.ts';
import { divideByLimb } from './division.ts';
import { addIntegers, divideIntegers, limbCount, limbsOf, multiplyIntegers, raiseInteger } from './integers.ts';
import { subtractIntegers } from './integers.ts';
import type { Integer } from './integers.ts';
import { copyLimbs, significantLimbs } from './limbs.ts';
import { borrowLimbs, returnLimbs, workspace } from './scratch.ts';

const ZERO = 48;
const MINUS = 45;
const LOWER_A = 97;
const NOT_A_DIGIT = 36;
/** This many digits fit in a word, whatever the radix. */
const SHORT_NUMERAL = 12;
/** The greatest power of ten in a limb. */
const CHUNK = wide(10000000000000000000n);
const CHUNK_DIGITS = 19;
/** An integer with no more digits than this is printed by repeated division. */
const SHORT_DIGITS = CHUNK_DIGITS * 32;

/**
 * The value of a digit or a letter of either case. Any other character gives 36, which no radix allows.
 * @inline
 */
export function digitValue(code: i64): i64 {
  if (code >= ZERO && code < ZERO + 10) return code - ZERO;
  const letter = (code | 32) - LOWER_A;
  return letter >= 0 && letter < 26 ? letter + 10 : NOT_A_DIGIT;
}

/** The index of the first character from `from` that is not a digit of the radix, or the length. */
export function skipDigits(text: string, from: i64, radix: i64): i64 {
  let at = from;
  while (at < text.length && digitValue(text.charCodeAt(at)) < radix) at++;
  return at;
}

/** The value of digits that the caller has checked, in a radix from 2 to 36. */
export function parseDigits(digits: string, radix: i64): Integer {
  if (digits.length <= SHORT_NUMERAL) {
    let value = 0;
    for (let at = 0; at < digits.length; at++) value = value * radix + digitValue(digits.charCodeAt(at));
    return value;
  }
  const split = digits.length >> 1;
  const upper = parseDigits(digits.slice(0, split), radix);
  const scaled = multiplyIntegers(upper, raiseInteger(radix, digits.length - split));
  return addIntegers(scaled, parseDigits(digits.slice(split), radix));
}

/** 10 to the power of `digits`, and the power with half as many. */
class PowerOfTen {
  constructor(readonly digits: i64, readonly value: Integer, readonly root: PowerOfTen | null) {}
}

/** The powers that split a numeral of this width, the greatest first. */
function powersBelow(width: i64): PowerOfTen | null {
  if (width <= SHORT_DIGITS) return null;
  let power = new PowerOfTen(SHORT_DIGITS, raiseInteger(10, SHORT_DIGITS), null);
  while (power.digits * 2 < width) {
    power = new PowerOfTen(power.digits * 2, multiplyIntegers(power.value, power.value), power);
  }
  return power;
}

/** Writes the magnitude as `width` digits, a multiple of `CHUNK_DIGITS`, with leading zeros. */
function writeDigits(value: Integer, out: Address, width: i64, power: PowerOfTen | null): void {
  if (power === null) {
    writeShortDigits(value, out, width);
  } else if (width <= power.digits) {
    writeDigits(value, out, width, power.root);
  } else {
    const upper = divideIntegers(value, power.value);
    const lower = subtractIntegers(value, multiplyIntegers(upper, power.value));
    writeDigits(upper, out, width - power.digits, power.root);
    writeDigits(lower, out + width - power.digits, power.digits, power.root);
  }
}

function writeShortDigits(value: Integer, out: Address, width: i64): void {
  let count = limbCount(value);
  const limbs = workspace(count);
  copyLimbs(limbs, limbsOf(value, stackBytes(8)), count);
  for (let start = width - CHUNK_DIGITS; start >= 0; start -= CHUNK_DIGITS) {
    let chunk = divideByLimb(limbs, limbs, count, CHUNK);
    count = significantLimbs(limbs, count);
    for (let at = CHUNK_DIGITS - 1; at >= 0; at--) {
      const tenth = multiplyHigh(chunk, wide(0xcccccccccccccccdn)) >>> 3;
      store8(out + start + at, ZERO + chunk - tenth * 10);
      chunk = tenth;
    }
  }
}

/** In decimal, with a minus sign if it is negative. */
export function formatInteger(value: Integer): string {
  if (isInteger(value)) return integerToString(value);
  // A limb is worth 19.27 digits.
  const width = (value.length + (value.length >> 6) + 1) * CHUNK_DIGITS;
  const buffer = borrowLimbs((width >> 3) + 2);
  const end = buffer + 1 + width;
  let first = buffer + 1;
  writeDigits(value, first, width, powersBelow(width));
  while (load8(first) === ZERO) first++;
  if (value.sign < 0) {
    first--;
    store8(first, MINUS);
  }
  const text = stringFromBytes(first, end - first);
  returnLimbs(buffer);
  return text;
}
