/** integer, real and string, and the checks of an operand's type. No operation but `put` converts by itself. */
import { isInteger, isReal, toFloat, truncate } from '../machine.ts';
import type { f64, i64, Value } from '../machine.ts';
import { addOverflows, multiplyOverflows } from '../machine.ts';
import { digitValue, skipDigits } from '../numbers/digits.ts';
import { SMALLEST_INTEGER } from '../numbers/integers.ts';
import { fitsWord, formatReal, isFiniteReal, parseReal } from '../numbers/reals.ts';
import { integerToString } from '../values/strings.ts';
import { expected, raise } from './errors.ts';

const SCALAR = 'a number or a string';
const FEWEST_DIGITS = 15;
const MOST_DIGITS = 17;

/** @inline */
export function asInteger(operand: Value, operation: string): i64 {
  if (!isInteger(operand)) expected(operation, 'an integer', operand);
  return operand;
}

/** @inline */
export function asCount(operand: Value, operation: string): i64 {
  if (!isInteger(operand) || operand < 0) expected(operation, 'an integer that is not negative', operand);
  return operand;
}

/** @inline */
export function asString(operand: Value, operation: string): string {
  if (typeof operand !== 'string') expected(operation, 'a string', operand);
  return operand;
}

/** It fails for a string that is not an integer constant. @inline */
export function toInteger(value: Value): i64 | undefined {
  if (isInteger(value)) return value;
  return isReal(value) ? rounded(value) : parseInteger(value);
}

/** A half goes away from zero. */
function rounded(real: f64): i64 {
  if (!fitsWord(real)) raise(`the real ${realText(real)} does not fit an integer`);
  const whole = truncate(real);
  const fraction = real - toFloat(whole);
  return fraction >= 0.5 ? whole + 1 : fraction <= -0.5 ? whole - 1 : whole;
}

function parseInteger(text: Value): i64 | undefined {
  if (typeof text !== 'string') expected('integer', SCALAR, text);
  const start = afterSign(text, 0);
  if (start === text.length || skipDigits(text, start, 10) < text.length) return undefined;
  // It is gathered as a negative number, since those reach further.
  let value = 0;
  for (let at = start; at < text.length; at++) {
    const digit = -digitValue(text.charCodeAt(at));
    if (multiplyOverflows(value, 10) || addOverflows(value * 10, digit)) return undefined;
    value = value * 10 + digit;
  }
  if (holds(text, 0, '-')) return value;
  return value === SMALLEST_INTEGER ? undefined : -value;
}

/** @inline */
function holds(text: string, at: i64, character: string): boolean {
  return at < text.length && text.charCodeAt(at) === character.charCodeAt(0);
}

function afterSign(text: string, at: i64): i64 {
  return holds(text, at, '+') || holds(text, at, '-') ? at + 1 : at;
}

/** It fails for a string that is not a real constant. @inline */
export function toReal(value: Value): f64 | undefined {
  if (isReal(value)) return value;
  if (isInteger(value)) return toFloat(value);
  return realOfText(value);
}

function realOfText(text: Value): f64 | undefined {
  if (typeof text !== 'string') expected('real', SCALAR, text);
  if (!isRealConstant(text)) return undefined;
  const real = parseReal(text);
  return isFiniteReal(real) ? real : undefined;
}

/** It has a fraction, an exponent or both. */
function isRealConstant(text: string): boolean {
  const start = afterSign(text, 0);
  const point = skipDigits(text, start, 10);
  const end = holds(text, point, '.') ? skipDigits(text, point + 1, 10) : point;
  if (end === start || end === point + 1) return false;
  if (!holds(text, end, 'e') && !holds(text, end, 'E')) return end > point && end === text.length;
  const exponent = afterSign(text, end + 1);
  return exponent < text.length && skipDigits(text, exponent, 10) === text.length;
}

/** @inline */
export function toText(value: Value): string {
  return typeof value === 'string' ? value : numberText(value, 'string');
}

export function numberText(value: Value, operation: string): string {
  if (isInteger(value)) return integerToString(value);
  if (!isReal(value)) expected(operation, SCALAR, value);
  return realText(value);
}

/** A real constant with the fewest digits that give the same real again. */
function realText(real: f64): string {
  let text = formatReal(real, FEWEST_DIGITS);
  for (let digits = FEWEST_DIGITS + 1; digits <= MOST_DIGITS && parseReal(text) !== real; digits++) {
    text = formatReal(real, digits);
  }
  return isRealConstant(text) ? text : `${text}.0`;
}
