/**
 * The arithmetic operators and the numeric predicates. Two integers, or two reals, are dealt with inline. Conversion,
 * mixed modes and errors are behind one call.
 */
import {
  addOverflows, below, isInteger, isReal, multiplyOverflows, subtractOverflows, unlikely,
} from '../machine.ts';
import type { f64, i64, Value } from '../machine.ts';
import { realPower, realRemainder } from '../numbers/libm.ts';
import { isFiniteReal } from '../numbers/reals.ts';
import { realOf, toNumber, tryNumber } from './conversions.ts';
import type { Numeric } from './conversions.ts';
import { holds, INTEGERS_WRAP, NEGATIVE_POWERS_ARE_REAL, ZERO_POWER_OF_ZERO_IS_ERROR } from './dialect.ts';
import { raise } from './errors.ts';
import { ARITHMETIC_ERROR, Fault, ILLEGAL_TYPE } from './faults.ts';
import { flushed, isNormalReal, LEAST_INTEGER } from './numerals.ts';

const ADD_LEFT = new Fault(1, 'addition left operand is not numeric', ILLEGAL_TYPE);
const ADD_RIGHT = new Fault(2, 'addition right operand is not numeric', ILLEGAL_TYPE);
const ADD_OVERFLOW = new Fault(3, 'addition caused integer overflow', ARITHMETIC_ERROR);
const ADD_REAL_OVERFLOW = new Fault(261, 'addition caused real overflow', ARITHMETIC_ERROR);
const SUBTRACT_LEFT = new Fault(32, 'subtraction left operand is not numeric', ILLEGAL_TYPE);
const SUBTRACT_RIGHT = new Fault(33, 'subtraction right operand is not numeric', ILLEGAL_TYPE);
const SUBTRACT_OVERFLOW = new Fault(34, 'subtraction caused integer overflow', ARITHMETIC_ERROR);
const SUBTRACT_REAL_OVERFLOW = new Fault(264, 'subtraction caused real overflow', ARITHMETIC_ERROR);
const MULTIPLY_LEFT = new Fault(26, 'multiplication left operand is not numeric', ILLEGAL_TYPE);
const MULTIPLY_RIGHT = new Fault(27, 'multiplication right operand is not numeric', ILLEGAL_TYPE);
const MULTIPLY_OVERFLOW = new Fault(28, 'multiplication caused integer overflow', ARITHMETIC_ERROR);
const MULTIPLY_REAL_OVERFLOW = new Fault(263, 'multiplication caused real overflow', ARITHMETIC_ERROR);
const DIVIDE_LEFT = new Fault(12, 'division left operand is not numeric', ILLEGAL_TYPE);
const DIVIDE_RIGHT = new Fault(13, 'division right operand is not numeric', ILLEGAL_TYPE);
const DIVIDE_OVERFLOW = new Fault(14, 'division caused integer overflow', ARITHMETIC_ERROR);
const DIVIDE_REAL_OVERFLOW = new Fault(262, 'division caused real overflow', ARITHMETIC_ERROR);
const POWER_LEFT = new Fault(16, 'exponentiation left operand is not numeric', ILLEGAL_TYPE);
const POWER_RIGHT = new Fault(15, 'exponentiation right operand is not numeric', ILLEGAL_TYPE);
const POWER_OVERFLOW = new Fault(17, 'exponentiation caused integer overflow', ARITHMETIC_ERROR);
const POWER_UNDEFINED = new Fault(18, 'exponentiation result is undefined', ARITHMETIC_ERROR);
const POWER_REAL_OVERFLOW = new Fault(266, 'exponentiation caused real overflow', ARITHMETIC_ERROR);
const POWER_OF_NEGATIVE = new Fault(311, 'exponentiation of negative base to non-integral power', ARITHMETIC_ERROR);
const REMAINDER_LEFT = new Fault(166, 'remdr first argument is not numeric', ILLEGAL_TYPE);
const REMAINDER_RIGHT = new Fault(165, 'remdr second argument is not numeric', ILLEGAL_TYPE);
const REMAINDER_OVERFLOW = new Fault(167, 'remdr caused integer overflow', ARITHMETIC_ERROR);
const REMAINDER_REAL_OVERFLOW = new Fault(312, 'remdr caused real overflow', ARITHMETIC_ERROR);
const AFFIRM_OPERAND = new Fault(4, 'affirmation operand is not numeric', ILLEGAL_TYPE);
const NEGATE_OPERAND = new Fault(10, 'negation operand is not numeric', ILLEGAL_TYPE);
const NEGATE_OVERFLOW = new Fault(11, 'negation caused integer overflow', ARITHMETIC_ERROR);
const EQ_LEFT = new Fault(101, 'eq first argument is not numeric', ILLEGAL_TYPE);
const EQ_RIGHT = new Fault(102, 'eq second argument is not numeric', ILLEGAL_TYPE);
const NE_LEFT = new Fault(149, 'ne first argument is not numeric', ILLEGAL_TYPE);
const NE_RIGHT = new Fault(150, 'ne second argument is not numeric', ILLEGAL_TYPE);
const LT_LEFT = new Fault(147, 'lt first argument is not numeric', ILLEGAL_TYPE);
const LT_RIGHT = new Fault(148, 'lt second argument is not numeric', ILLEGAL_TYPE);
const LE_LEFT = new Fault(118, 'le first argument is not numeric', ILLEGAL_TYPE);
const LE_RIGHT = new Fault(119, 'le second argument is not numeric', ILLEGAL_TYPE);
const GT_LEFT = new Fault(111, 'gt first argument is not numeric', ILLEGAL_TYPE);
const GT_RIGHT = new Fault(112, 'gt second argument is not numeric', ILLEGAL_TYPE);
const GE_LEFT = new Fault(109, 'ge first argument is not numeric', ILLEGAL_TYPE);
const GE_RIGHT = new Fault(110, 'ge second argument is not numeric', ILLEGAL_TYPE);

/** @inline */
export function checkedReal(real: f64, overflow: Fault): f64 {
  return isNormalReal(real) ? real : checkedExtreme(real, overflow);
}

function checkedExtreme(real: f64, overflow: Fault): f64 {
  if (!isFiniteReal(real)) raise(overflow);
  return flushed(real);
}

function allowWrapping(overflow: Fault): void {
  if (!holds(INTEGERS_WRAP)) raise(overflow);
}

/** @function 2+ @inline */
export function add(left: Value, right: Value): Numeric {
  if (isInteger(left) && isInteger(right)) {
    if (!addOverflows(left, right)) return left + right;
  } else if (isReal(left) && isReal(right) && isNormalReal(left + right)) {
    return left + right;
  }
  return addAny(left, right);
}

/** @cold */
function addAny(left: Value, right: Value): Numeric {
  const x = toNumber(left, ADD_LEFT);
  const y = toNumber(right, ADD_RIGHT);
  if (!isInteger(x) || !isInteger(y)) return checkedReal(realOf(x) + realOf(y), ADD_REAL_OVERFLOW);
  if (addOverflows(x, y)) allowWrapping(ADD_OVERFLOW);
  return x + y;
}

/** @function 2- @inline */
export function subtract(left: Value, right: Value): Numeric {
  if (isInteger(left) && isInteger(right)) {
    if (!subtractOverflows(left, right)) return left - right;
  } else if (isReal(left) && isReal(right) && isNormalReal(left - right)) {
    return left - right;
  }
  return subtractAny(left, right);
}

/** @cold */
function subtractAny(left: Value, right: Value): Numeric {
  const x = toNumber(left, SUBTRACT_LEFT);
  const y = toNumber(right, SUBTRACT_RIGHT);
  if (!isInteger(x) || !isInteger(y)) return checkedReal(realOf(x) - realOf(y), SUBTRACT_REAL_OVERFLOW);
  if (subtractOverflows(x, y)) allowWrapping(SUBTRACT_OVERFLOW);
  return x - y;
}

/** @function 2* @inline */
export function multiply(left: Value, right: Value): Numeric {
  if (isInteger(left) && isInteger(right)) {
    if (!multiplyOverflows(left, right)) return left * right;
  } else if (isReal(left) && isReal(right) && isNormalReal(left * right)) {
    return left * right;
  }
  return multiplyAny(left, right);
}

/** @cold */
function multiplyAny(left: Value, right: Value): Numeric {
  const x = toNumber(left, MULTIPLY_LEFT);
  const y = toNumber(right, MULTIPLY_RIGHT);
  if (!isInteger(x) || !isInteger(y)) return checkedReal(realOf(x) * realOf(y), MULTIPLY_REAL_OVERFLOW);
  if (multiplyOverflows(x, y)) allowWrapping(MULTIPLY_OVERFLOW);
  return x * y;
}

/** Any divisor but 0 and -1. @inline */
function isSafeDivisor(divisor: i64): boolean {
  return !below(divisor + 1, 2);
}

/** @function 2/ @inline */
export function divide(left: Value, right: Value): Numeric {
  if (isInteger(left) && isInteger(right)) {
    if (isSafeDivisor(right)) return left / right;
  } else if (isReal(left) && isReal(right) && isNormalReal(left / right)) {
    return left / right;
  }
  return divideAny(left, right);
}

/** @cold */
function divideAny(left: Value, right: Value): Numeric {
  const x = toNumber(left, DIVIDE_LEFT);
  const y = toNumber(right, DIVIDE_RIGHT);
  if (!isInteger(x) || !isInteger(y)) return checkedReal(realOf(x) / realOf(y), DIVIDE_REAL_OVERFLOW);
  if (y === 0 || (y === -1 && x === LEAST_INTEGER)) raise(DIVIDE_OVERFLOW);
  return x / y;
}

/** REMDR(a, b): the remainder of a divided by b. @function REMDR @inline */
export function remainder(left: Value, right: Value): Numeric {
  if (isInteger(left) && isInteger(right) && isSafeDivisor(right)) return left % right;
  return remainderAny(left, right);
}

/** @cold */
function remainderAny(left: Value, right: Value): Numeric {
  const x = toNumber(left, REMAINDER_LEFT);
  const y = toNumber(right, REMAINDER_RIGHT);
  if (!isInteger(x) || !isInteger(y)) return checkedReal(realRemainder(realOf(x), realOf(y)), REMAINDER_REAL_OVERFLOW);
  if (y === 0) raise(REMAINDER_OVERFLOW);
  return y === -1 ? 0 : x % y;
}

/** @function 2** */
export function power(left: Value, right: Value): Numeric {
  const x = toNumber(left, POWER_LEFT);
  const y = toNumber(right, POWER_RIGHT);
  if (isInteger(x) && isInteger(y) && (y >= 0 || !holds(NEGATIVE_POWERS_ARE_REAL))) return integerPower(x, y);
  const base = realOf(x);
  const exponent = realOf(y);
  if (base === 0.0 && holds(ZERO_POWER_OF_ZERO_IS_ERROR)) {
    if (exponent === 0.0) raise(POWER_UNDEFINED);
    return 0.0;
  }
  if (exponent === 2.0) return checkedReal(base * base, POWER_REAL_OVERFLOW);
  if (base < 0.0 && realRemainder(exponent, 1.0) !== 0.0) raise(POWER_OF_NEGATIVE);
  return checkedReal(realPower(base, exponent), POWER_REAL_OVERFLOW);
}

function integerPower(base: i64, exponent: i64): i64 {
  if (base === 0 && (exponent < 0 || (exponent === 0 && holds(ZERO_POWER_OF_ZERO_IS_ERROR)))) raise(POWER_UNDEFINED);
  if (exponent < 0) return 0;
  let result = 1;
  let square = base;
  for (let rest = exponent; rest !== 0; rest >>= 1) {
    if ((rest & 1) !== 0) result = powerStep(result, square);
    if (rest > 1) square = powerStep(square, square);
  }
  return result;
}

/** @inline */
function powerStep(left: i64, right: i64): i64 {
  if (multiplyOverflows(left, right)) allowWrapping(POWER_OVERFLOW);
  return left * right;
}

/** @function 1+ @inline */
export function affirm(operand: Value): Numeric {
  if (isInteger(operand)) return operand;
  return toNumber(operand, AFFIRM_OPERAND);
}

/** @function 1- @inline */
export function negate(operand: Value): Numeric {
  if (isInteger(operand) && operand !== LEAST_INTEGER) return -operand;
  if (isReal(operand)) return -operand;
  return negateAny(operand);
}

/** @cold */
function negateAny(operand: Value): Numeric {
  const number = toNumber(operand, NEGATE_OPERAND);
  if (!isInteger(number)) return -realOf(number);
  if (number === LEAST_INTEGER) allowWrapping(NEGATE_OVERFLOW);
  return -number;
}

/** Negative, zero or positive. @inline */
export function compareNumbers(left: Numeric, right: Numeric): i64 {
  if (isInteger(left) && isInteger(right)) return left < right ? -1 : left > right ? 1 : 0;
  const x = realOf(left);
  const y = realOf(right);
  return x < y ? -1 : x > y ? 1 : 0;
}

function compareAny(left: Value, right: Value, leftFault: Fault, rightFault: Fault): i64 {
  return compareNumbers(toNumber(left, leftFault), toNumber(right, rightFault));
}

/** EQ(a, b): succeeds if the number a equals b. @function EQ @inline */
export function equal(left: Value, right: Value): boolean {
  if (unlikely(!isInteger(left) || !isInteger(right))) return compareAny(left, right, EQ_LEFT, EQ_RIGHT) === 0;
  return (left as i64) === (right as i64);
}

/** NE(a, b): succeeds if the number a differs from b. @function NE @inline */
export function unequal(left: Value, right: Value): boolean {
  if (unlikely(!isInteger(left) || !isInteger(right))) return compareAny(left, right, NE_LEFT, NE_RIGHT) !== 0;
  return (left as i64) !== (right as i64);
}

/** LT(a, b): succeeds if the number a is less than b. @function LT @inline */
export function less(left: Value, right: Value): boolean {
  if (unlikely(!isInteger(left) || !isInteger(right))) return compareAny(left, right, LT_LEFT, LT_RIGHT) < 0;
  return (left as i64) < (right as i64);
}

/** LE(a, b): succeeds if the number a is at most b. @function LE @inline */
export function lessOrEqual(left: Value, right: Value): boolean {
  if (unlikely(!isInteger(left) || !isInteger(right))) return compareAny(left, right, LE_LEFT, LE_RIGHT) <= 0;
  return (left as i64) <= (right as i64);
}

/** GT(a, b): succeeds if the number a is greater than b. @function GT @inline */
export function greater(left: Value, right: Value): boolean {
  if (unlikely(!isInteger(left) || !isInteger(right))) return compareAny(left, right, GT_LEFT, GT_RIGHT) > 0;
  return (left as i64) > (right as i64);
}

/** GE(a, b): succeeds if the number a is at least b. @function GE @inline */
export function greaterOrEqual(left: Value, right: Value): boolean {
  if (unlikely(!isInteger(left) || !isInteger(right))) return compareAny(left, right, GE_LEFT, GE_RIGHT) >= 0;
  return (left as i64) >= (right as i64);
}

/** INTEGER(x): succeeds if x is an integer, or a string that spells one. @function INTEGER */
export function isIntegral(value: Value): boolean {
  return isInteger(tryNumber(value));
}
