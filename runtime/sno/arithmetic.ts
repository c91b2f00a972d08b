/**
 * Arithmetic on numerals. Every value of sno is a string, but the result of arithmetic is kept as an integer
 * until its text is needed, so that counting converts nothing.
 */
import { addOverflows, isInteger, multiplyOverflows, subtractOverflows } from '../machine.ts';
import type { i64 } from '../machine.ts';
import { formatInteger, parseDigits, skipDigits } from '../numbers/digits.ts';
import { addIntegers, divideIntegers, multiplyIntegers, subtractIntegers } from '../numbers/integers.ts';
import type { Integer } from '../numbers/integers.ts';
import { raise } from './errors.ts';

export type Datum = string | Integer;

const MINUS_SIGN = 45;

/** @inline */
export function text(datum: Datum): string {
  return typeof datum === 'string' ? datum : formatInteger(datum);
}

/** A numeral is digits after an optional minus sign. With no digits, it is zero. */
function toInteger(datum: Datum): Integer {
  if (typeof datum !== 'string') return datum;
  const signs = datum.length > 0 && datum.charCodeAt(0) === MINUS_SIGN ? 1 : 0;
  if (datum.length === signs) return 0;
  if (skipDigits(datum, signs, 10) < datum.length) raise(`'${datum}' is not an integer`);
  const magnitude = parseDigits(datum.slice(signs), 10);
  return signs === 0 ? magnitude : subtractIntegers(0, magnitude);
}

/**
 * The length of a string variable. One that no string can have is negative.
 * @inline
 */
export function toLength(datum: Datum): i64 {
  if (isInteger(datum)) return datum;
  const length = toInteger(datum);
  return isInteger(length) ? length : -1;
}

/** @inline */
export function add(left: Datum, right: Datum): Integer {
  if (isInteger(left) && isInteger(right) && !addOverflows(left, right)) return left + right;
  return addNumerals(left, right);
}

/** @inline */
export function subtract(left: Datum, right: Datum): Integer {
  if (isInteger(left) && isInteger(right) && !subtractOverflows(left, right)) return left - right;
  return subtractNumerals(left, right);
}

/** @inline */
export function multiply(left: Datum, right: Datum): Integer {
  if (isInteger(left) && isInteger(right) && !multiplyOverflows(left, right)) return left * right;
  return multiplyNumerals(left, right);
}

/** @inline */
export function divide(left: Datum, right: Datum): Integer {
  if (isInteger(left) && isInteger(right) && right > 0) return left / right;
  return divideNumerals(left, right);
}

function addNumerals(left: Datum, right: Datum): Integer {
  return addIntegers(toInteger(left), toInteger(right));
}

function subtractNumerals(left: Datum, right: Datum): Integer {
  return subtractIntegers(toInteger(left), toInteger(right));
}

function multiplyNumerals(left: Datum, right: Datum): Integer {
  return multiplyIntegers(toInteger(left), toInteger(right));
}

function divideNumerals(left: Datum, right: Datum): Integer {
  const dividend = toInteger(left);
  const divisor = toInteger(right);
  if (isInteger(divisor) && divisor === 0) raise('division by zero');
  return divideIntegers(dividend, divisor);
}
