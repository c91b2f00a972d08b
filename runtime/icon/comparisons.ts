/** The comparison operators. Each gives its right operand, converted as it was for the comparison, or fails. */
import { isInteger, isReal } from '../machine.ts';
import type { i64, Value } from '../machine.ts';
import { compareIntegers } from '../numbers/integers.ts';
import { compareStrings } from '../values/comparison.ts';
import { sameValue } from '../values/identity.ts';
import { toNumber, toReal, toText } from './conversions.ts';
import type { Numeric } from './numerals.ts';

// A relation is the set of the outcomes for which it holds.
const LESS = 1;
const EQUAL = 2;
const GREATER = 4;

/** @cold */
function relateNumbers(left: Value, right: Value, relation: i64): Numeric | undefined {
  const x = toNumber(left);
  const y = toNumber(right);
  if (isReal(x) || isReal(y)) {
    const first = toReal(x);
    const second = toReal(y);
    if ((relation & (first < second ? LESS : first === second ? EQUAL : GREATER)) === 0) return undefined;
    return second;
  }
  if ((relation & (LESS << (compareIntegers(x, y) + 1))) === 0) return undefined;
  return y;
}

/** @operator </2 @inline @types result = second($1, $2) */
export function numberLess(left: Value, right: Value): Numeric | undefined {
  if (isInteger(left) && isInteger(right)) return left < right ? right : undefined;
  if (isReal(left) && isReal(right)) return left < right ? right : undefined;
  return relateNumbers(left, right, LESS);
}

/** @operator <=/2 @inline @types result = second($1, $2) */
export function numberAtMost(left: Value, right: Value): Numeric | undefined {
  if (isInteger(left) && isInteger(right)) return left <= right ? right : undefined;
  if (isReal(left) && isReal(right)) return left <= right ? right : undefined;
  return relateNumbers(left, right, LESS | EQUAL);
}

/** @operator =/2 @inline @types result = second($1, $2) */
export function numberEqual(left: Value, right: Value): Numeric | undefined {
  if (isInteger(left) && isInteger(right)) return left === right ? right : undefined;
  if (isReal(left) && isReal(right)) return left === right ? right : undefined;
  return relateNumbers(left, right, EQUAL);
}

/** @operator >=/2 @inline @types result = second($1, $2) */
export function numberAtLeast(left: Value, right: Value): Numeric | undefined {
  if (isInteger(left) && isInteger(right)) return left >= right ? right : undefined;
  if (isReal(left) && isReal(right)) return left >= right ? right : undefined;
  return relateNumbers(left, right, GREATER | EQUAL);
}

/** @operator >/2 @inline @types result = second($1, $2) */
export function numberGreater(left: Value, right: Value): Numeric | undefined {
  if (isInteger(left) && isInteger(right)) return left > right ? right : undefined;
  if (isReal(left) && isReal(right)) return left > right ? right : undefined;
  return relateNumbers(left, right, GREATER);
}

/** @operator ~=/2 @inline @types result = second($1, $2) */
export function numberUnequal(left: Value, right: Value): Numeric | undefined {
  if (isInteger(left) && isInteger(right)) return left !== right ? right : undefined;
  if (isReal(left) && isReal(right)) return left !== right ? right : undefined;
  return relateNumbers(left, right, LESS | GREATER);
}

/** @operator <</2 @inline */
export function textLess(left: Value, right: Value): string | undefined {
  const first = toText(left);
  const second = toText(right);
  return compareStrings(first, second) < 0 ? second : undefined;
}

/** @operator <<=/2 @inline */
export function textAtMost(left: Value, right: Value): string | undefined {
  const first = toText(left);
  const second = toText(right);
  return compareStrings(first, second) <= 0 ? second : undefined;
}

/** @operator ==/2 @inline */
export function textEqual(left: Value, right: Value): string | undefined {
  if (areDifferentIntegers(left, right)) return undefined;
  const first = toText(left);
  const second = toText(right);
  return first === second ? second : undefined;
}

/** Their numerals differ too, so a search that compares them with `==` need not make any. @inline */
function areDifferentIntegers(left: Value, right: Value): boolean {
  return typeof left !== 'string' && isInteger(left) && isInteger(right) && left !== right;
}

/** @operator >>=/2 @inline */
export function textAtLeast(left: Value, right: Value): string | undefined {
  const first = toText(left);
  const second = toText(right);
  return compareStrings(first, second) >= 0 ? second : undefined;
}

/** @operator >>/2 @inline */
export function textGreater(left: Value, right: Value): string | undefined {
  const first = toText(left);
  const second = toText(right);
  return compareStrings(first, second) > 0 ? second : undefined;
}

/** @operator ~==/2 @inline */
export function textUnequal(left: Value, right: Value): string | undefined {
  const first = toText(left);
  const second = toText(right);
  return first !== second ? second : undefined;
}

/** @operator ===/2 @inline @types result = $2 */
export function identical(left: Value, right: Value): Value | undefined {
  return sameValue(left, right) ? right : undefined;
}

/** @operator ~===/2 @inline @types result = $2 */
export function distinct(left: Value, right: Value): Value | undefined {
  return sameValue(left, right) ? undefined : right;
}
