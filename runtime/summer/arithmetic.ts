/**
 * Arithmetic and comparison. Integers are words and reals are finite, so an overflow is an error, and the type of
 * a result follows from those of the operands.
 */
import { FIRST_OBJECT_TAG } from '../../src/low/layout.ts';
import {
  addOverflows, isInteger, isReal, multiplyOverflows, payloadOf, subtractOverflows, tagOf, toFloat, truncate,
} from '../machine.ts';
import type { f64, i64, Value } from '../machine.ts';
import { fitsWord, isFiniteReal } from '../numbers/reals.ts';
import { compareStrings, sameString } from '../values/comparison.ts';
import { expected, lacksOperator, raise } from './errors.ts';

export type Numeric = i64 | f64;

function overflow(): never {
  raise('integer overflow');
}

function divisionByZero(): never {
  raise('division by zero');
}

/** @inline */
function finite(real: f64): f64 {
  if (!isFiniteReal(real)) raise('real overflow');
  return real;
}

/** @inline */
export function isNumber(value: Value): boolean {
  return isInteger(value) || isReal(value);
}

/** @inline */
export function isWhole(value: Value): boolean {
  return isInteger(value);
}

/** @inline */
function leftReal(left: Value, symbol: string): f64 {
  if (isReal(left)) return left;
  if (!isInteger(left)) lacksOperator(left, symbol);
  return toFloat(left);
}

/** @inline */
export function asReal(operand: Value, operation: string): f64 {
  if (isReal(operand)) return operand;
  if (!isInteger(operand)) expected(operation, 'a number', operand);
  return toFloat(operand);
}

/**
 * @inline
 * @types result = integer if $1 is integer; result = $1:real | $2:real
 */
export function add(left: Value, right: Value): Numeric {
  if (isInteger(left) && isInteger(right)) {
    if (addOverflows(left, right)) overflow();
    return left + right;
  }
  return isReal(left) ? finite(left + asReal(right, '+')) : addMixed(left, right);
}

/** @cold */
function addMixed(left: Value, right: Value): f64 {
  return finite(leftReal(left, '+') + asReal(right, '+'));
}

/**
 * @inline
 * @types result = integer if $1 is integer; result = $1:real | $2:real
 */
export function subtract(left: Value, right: Value): Numeric {
  if (isInteger(left) && isInteger(right)) {
    if (subtractOverflows(left, right)) overflow();
    return left - right;
  }
  return isReal(left) ? finite(left - asReal(right, '-')) : subtractMixed(left, right);
}

/** @cold */
function subtractMixed(left: Value, right: Value): f64 {
  return finite(leftReal(left, '-') - asReal(right, '-'));
}

/**
 * @inline
 * @types result = integer if $1 is integer; result = $1:real | $2:real
 */
export function multiply(left: Value, right: Value): Numeric {
  if (isInteger(left) && isInteger(right)) {
    if (multiplyOverflows(left, right)) overflow();
    return left * right;
  }
  return finite(leftReal(left, '*') * asReal(right, '*'));
}

/** @inline */
export function divide(left: Value, right: Value): f64 {
  const dividend = leftReal(left, '/');
  const divisor = asReal(right, '/');
  const result = dividend / divisor;
  if (!isFiniteReal(result)) badQuotient(divisor);
  return result;
}

function badQuotient(divisor: f64): never {
  if (divisor === 0.0) divisionByZero();
  raise('real overflow');
}

/** `%` divides integers, and rounds toward zero. @inline */
export function quotient(left: Value, right: Value): i64 {
  if (isInteger(left) && isInteger(right) && right > 0) return left / right;
  return unusualQuotient(left, right);
}

/** @cold */
function unusualQuotient(left: Value, right: Value): i64 {
  if (!isInteger(left)) lacksOperator(left, '%');
  if (!isInteger(right)) expected('%', 'an integer', right);
  if (right === 0) divisionByZero();
  if (right === -1 && subtractOverflows(0, left)) overflow();
  return left / right;
}

/**
 * @inline
 * @types result = integer if $1 is integer; result = $1:real
 */
export function negate(operand: Value): Numeric {
  if (isReal(operand)) return -operand;
  if (!isInteger(operand)) lacksOperator(operand, '-');
  if (subtractOverflows(0, operand)) overflow();
  return -operand;
}

// A comparison only succeeds or fails here. Its value is its right operand, which the caller has.

/** Whether the comparisons are fields of a value. @inline */
export function isOrdered(value: Value): boolean {
  return isNumber(value) || typeof value === 'string';
}

/** Negative, zero or positive. @cold */
function compare(left: Value, right: Value, symbol: string): i64 {
  if (typeof left === 'string') {
    if (typeof right !== 'string') expected(symbol, 'a string', right);
    return compareStrings(left, right);
  }
  const first = leftReal(left, symbol);
  const second = asReal(right, symbol);
  return first < second ? -1 : first > second ? 1 : 0;
}

/** @inline */
export function less(left: Value, right: Value): boolean {
  if (isInteger(left) && isInteger(right)) return left < right;
  return isReal(left) ? left < asReal(right, '<') : compare(left, right, '<') < 0;
}

/** @inline */
export function lessOrEqual(left: Value, right: Value): boolean {
  if (isInteger(left) && isInteger(right)) return left <= right;
  return isReal(left) ? left <= asReal(right, '<=') : compare(left, right, '<=') <= 0;
}

/** @inline */
export function greater(left: Value, right: Value): boolean {
  if (isInteger(left) && isInteger(right)) return left > right;
  return isReal(left) ? left > asReal(right, '>') : compare(left, right, '>') > 0;
}

/** @inline */
export function greaterOrEqual(left: Value, right: Value): boolean {
  if (isInteger(left) && isInteger(right)) return left >= right;
  return isReal(left) ? left >= asReal(right, '>=') : compare(left, right, '>=') >= 0;
}

/** Numbers and strings go by value, and objects by identity. @inline */
export function equal(left: Value, right: Value): boolean {
  if (isInteger(right)) return isInteger(left) ? left === right : isReal(left) && equalsReal(right, left);
  if (typeof right === 'string') return tagOf(left) === right.length && sameString(left as string, right);
  if (tagOf(right) <= FIRST_OBJECT_TAG) return tagOf(left) === tagOf(right) && payloadOf(left) === payloadOf(right);
  return isReal(right) ? equalsReal(left, right) : left === null;
}

/** @cold */
function equalsReal(value: Value, real: f64): boolean {
  return isReal(value) ? value === real : isInteger(value) && toFloat(value) === real;
}

/** @inline */
export function unequal(left: Value, right: Value): boolean {
  return !equal(left, right);
}

/** For a `case` on integers from `least` up: which of them a value equals, or a number out of their range. @inline */
export function integerCase(value: Value, least: i64): i64 {
  return isInteger(value) ? value - least : unusualCase(value, least);
}

/** @cold */
function unusualCase(value: Value, least: i64): i64 {
  return isReal(value) && fitsWord(value) && toFloat(truncate(value)) === value ? truncate(value) - least : -1;
}

/** The same for a `case` on characters. @inline */
export function characterCase(value: Value, least: i64): i64 {
  return tagOf(value) === 1 ? (value as string).charCodeAt(0) - least : -1;
}
