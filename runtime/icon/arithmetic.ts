/**
 * The arithmetic operators. Two words, or two reals, are dealt with inline. Everything else, which is conversion,
 * mixed modes, large integers and errors, is behind one call.
 *
 * In a tag, a space keeps a star from the slash that would end the comment.
 */
import { addOverflows, below, isInteger, isReal, magnitude, multiplyOverflows, subtractOverflows } from '../machine.ts';
import type { f64, i64, Results, Value } from '../machine.ts';
import { addIntegers, divideIntegers, isNegative, isOdd, multiplyIntegers, raiseInteger } from '../numbers/integers.ts';
import { remainderOfIntegers, SMALLEST_INTEGER, subtractIntegers } from '../numbers/integers.ts';
import type { Integer } from '../numbers/integers.ts';
import { realPower, realRemainder } from '../numbers/libm.ts';
import { isFiniteReal } from '../numbers/reals.ts';
import { toInteger, toIntegerOr, toNumber, toReal } from './conversions.ts';
import { runError, runErrorOn } from './errors.ts';
import { DIVISION_BY_ZERO, INTEGER_OVERFLOW, NEGATIVE_BASE, OUT_OF_MEMORY, REAL_OVERFLOW } from './messages.ts';
import { REMAINDER_BY_ZERO, ZERO_STEP } from './messages.ts';
import type { Numeric } from './numerals.ts';

/** Icon has no infinities. @inline */
export function finite(real: f64): f64 {
  if (!isFiniteReal(real)) runError(REAL_OVERFLOW);
  return real;
}

/** @operator +/2 @inline @types result = sum($1, $2) */
export function add(left: Value, right: Value): Numeric {
  if (isInteger(left) && isInteger(right)) {
    if (!addOverflows(left, right)) return left + right;
  } else if (isReal(left) && isReal(right) && isFiniteReal(left + right)) {
    return left + right;
  }
  return addAny(left, right);
}

/** @cold */
function addAny(left: Value, right: Value): Numeric {
  const x = toNumber(left);
  const y = toNumber(right);
  if (isReal(x) || isReal(y)) return finite(toReal(x) + toReal(y));
  if (isInteger(x) && isInteger(y) && !addOverflows(x, y)) return x + y;
  return addIntegers(x, y);
}

/** @operator -/2 @inline @types result = sum($1, $2) */
export function subtract(left: Value, right: Value): Numeric {
  if (isInteger(left) && isInteger(right)) {
    if (!subtractOverflows(left, right)) return left - right;
  } else if (isReal(left) && isReal(right) && isFiniteReal(left - right)) {
    return left - right;
  }
  return subtractAny(left, right);
}

/** @cold */
function subtractAny(left: Value, right: Value): Numeric {
  const x = toNumber(left);
  const y = toNumber(right);
  if (isReal(x) || isReal(y)) return finite(toReal(x) - toReal(y));
  if (isInteger(x) && isInteger(y) && !subtractOverflows(x, y)) return x - y;
  return subtractIntegers(x, y);
}

/** @operator * /2 @inline @types result = product($1, $2) */
export function multiply(left: Value, right: Value): Numeric {
  if (isInteger(left) && isInteger(right)) {
    if (!multiplyOverflows(left, right)) return left * right;
  } else if (isReal(left) && isReal(right) && isFiniteReal(left * right)) {
    return left * right;
  }
  return multiplyAny(left, right);
}

/** @cold */
function multiplyAny(left: Value, right: Value): Numeric {
  const x = toNumber(left);
  const y = toNumber(right);
  if (isReal(x) || isReal(y)) return finite(toReal(x) * toReal(y));
  if (isInteger(x) && isInteger(y) && !multiplyOverflows(x, y)) return x * y;
  return multiplyIntegers(x, y);
}

/** @operator //2 @inline @types result = quotient($1, $2) */
export function divide(left: Value, right: Value): Numeric {
  if (isInteger(left) && isInteger(right)) {
    if (right > 0) return left / right;
  } else if (isReal(left) && isReal(right) && isFiniteReal(left / right)) {
    return left / right;
  }
  return divideAny(left, right);
}

/** @cold */
function divideAny(left: Value, right: Value): Numeric {
  const x = toNumber(left);
  const y = toNumber(right);
  if (isReal(x) || isReal(y)) return finite(toReal(x) / toReal(y));
  if (isInteger(y) && y === 0) runError(DIVISION_BY_ZERO);
  if (isInteger(x) && isInteger(y) && y !== -1) return x / y;
  return divideIntegers(x, y);
}

/** @operator %/2 @inline @types result = remainder($1, $2) */
export function remainder(left: Value, right: Value): Numeric {
  if (isInteger(left) && isInteger(right) && right > 0) return left % right;
  return remainderAny(left, right);
}

/** @cold */
function remainderAny(left: Value, right: Value): Numeric {
  const x = toNumber(left);
  const y = toNumber(right);
  if (isReal(x) || isReal(y)) return finite(realRemainder(toReal(x), toReal(y)));
  if (isInteger(y) && y === 0) runErrorOn(REMAINDER_BY_ZERO, y);
  if (isInteger(x) && isInteger(y) && y !== -1) return x % y;
  return remainderOfIntegers(x, y);
}

/** @operator ^/2 @types result = power($1, $2) */
export function power(left: Value, right: Value): Numeric {
  const base = toNumber(left);
  const exponent = toNumber(right);
  if (isReal(exponent)) {
    if (toReal(base) < 0.0) runError(NEGATIVE_BASE);
    return finite(realPower(toReal(base), exponent));
  }
  if (!isReal(base)) return integerPower(base, exponent);
  if (isInteger(exponent)) return wholePowerOfReal(base, exponent);
  const size = finite(realPower(magnitude(base), toReal(exponent)));
  return base < 0.0 && isOdd(exponent) ? -size : size;
}

function integerPower(base: Integer, exponent: Integer): Integer {
  if (isInteger(base) && base >= -1 && base <= 1) {
    if (base !== 0) return isOdd(exponent) ? base : 1;
    if (isNegative(exponent) || (isInteger(exponent) && exponent === 0)) runError(REAL_OVERFLOW);
    return 0;
  }
  if (isNegative(exponent)) return 0;
  if (!isInteger(exponent)) runError(OUT_OF_MEMORY);
  if (!isInteger(base)) return raiseInteger(base, exponent);
  let result = 1;
  let square = base;
  for (let rest = exponent; !multiplyOverflows(result, square); square *= square) {
    if ((rest & 1) !== 0) result *= square;
    rest >>= 1;
    if (rest === 0) return result;
    if (multiplyOverflows(square, square)) break;
  }
  return raiseInteger(base, exponent);
}

function wholePowerOfReal(base: f64, exponent: i64): f64 {
  if (base === 0.0 && exponent <= 0) runError(REAL_OVERFLOW);
  let result = 1.0;
  let square = exponent < 0 ? 1.0 / base : base;
  for (let rest = exponent < 0 ? -exponent : exponent; rest !== 0; rest >>>= 1) {
    if ((rest & 1) !== 0) result *= square;
    square *= square;
  }
  return finite(result);
}

/** @operator +/1 @inline @types result = second($1, $1) */
export function affirm(operand: Value): Numeric {
  return toNumber(operand);
}

/** @operator -/1 @inline @types result = negation($1, $1) */
export function negate(operand: Value): Numeric {
  if (isInteger(operand) && operand !== SMALLEST_INTEGER) return -operand;
  if (isReal(operand)) return -operand;
  return negateAny(operand);
}

/** @cold */
function negateAny(operand: Value): Numeric {
  const number = toNumber(operand);
  if (isReal(number)) return -number;
  return subtractIntegers(0, number);
}

/** abs(n): the magnitude of n. @builtin abs @quiet @inline @types result = negation($1, $1) */
export function abs(n: Value): Numeric {
  if (isInteger(n) && n !== SMALLEST_INTEGER) return n < 0 ? -n : n;
  if (isReal(n)) return magnitude(n);
  return absOfAny(n);
}

/** @cold */
function absOfAny(n: Value): Numeric {
  const number = toNumber(n);
  if (isReal(number)) return magnitude(number);
  if (isNegative(number)) return subtractIntegers(0, number);
  return number;
}

/** Whether one more step would pass the limit. The distance that is left is unsigned, so nothing overflows. @inline */
function isLastStep(at: i64, limit: i64, step: i64): boolean {
  if (step === 1 || step === -1) return at === limit;
  return step > 0 ? below(limit - at, step) : below(at - limit, -step);
}

/** The generator of `to` and `by`. @operator .../3 @inline @types result = between($1, $2) */
export function* toBy(from: Value, to: Value, by: Value): Results<i64> {
  const first = toInteger(from);
  const limit = toInteger(to);
  const step = toInteger(by);
  if (step === 0) runErrorOn(ZERO_STEP, step);
  if (step > 0 ? first > limit : first < limit) return;
  for (let at = first; ; at += step) {
    yield at;
    if (isLastStep(at, limit, step)) return;
  }
}

/** seq(from, by): counts without end. @builtin seq @quiet @inline */
export function* seq(from: Value, by: Value): Results<i64> {
  const first = toIntegerOr(from, 1);
  const step = toIntegerOr(by, 1);
  if (step === 0) runErrorOn(ZERO_STEP, step);
  for (let at = first; ; at += step) {
    yield at;
    if (addOverflows(at, step)) runError(INTEGER_OVERFLOW);
  }
}
