/** Numbers from text, and text from reals, in each dialect's forms. */
import { addOverflows, below, floatBits, magnitude, multiplyOverflows, wide } from '../machine.ts';
import type { f64, i64 } from '../machine.ts';
import { formatReal, isFiniteReal, parseReal } from '../numbers/reals.ts';
import { searchByte } from '../values/comparison.ts';
import { FLUSHES_TO_ZERO, FRACTIONAL_MANTISSA, holds, LONG_NUMERALS_ARE_REAL, LOOSE_NUMERALS } from './dialect.ts';
import { program } from './program.ts';

const TAB = 9;
const SPACE = 32;
const PLUS = 43;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const LOWER_D = 100;
const LOWER_E = 101;
const CASE_BIT = 32;
const SIGNIFICANT_DIGITS = 15;
/** So many digits cannot overflow. */
const SAFE_DIGITS = 18;
const LEAST_NORMAL = 2.2250738585072014e-308;
export const LEAST_INTEGER = wide(0x8000000000000000n);

/** @inline */
export function isBlank(code: i64): boolean {
  return code === SPACE || code === TAB;
}

/** @inline */
export function isDigit(code: i64): boolean {
  return code >= ZERO && code <= ZERO + 9;
}

/** @inline */
export function withoutTrailingBlanks(text: string): string {
  let end = text.length;
  while (end > 0 && isBlank(text.charCodeAt(end - 1))) end--;
  return text.slice(0, end);
}

export function withoutOuterBlanks(text: string): string {
  let start = 0;
  while (start < text.length && isBlank(text.charCodeAt(start))) start++;
  return withoutTrailingBlanks(text.slice(start));
}

function skipSign(text: string, at: i64): i64 {
  return at < text.length && (text.charCodeAt(at) === PLUS || text.charCodeAt(at) === MINUS) ? at + 1 : at;
}

function skipDigits(text: string, from: i64): i64 {
  let at = from;
  while (at < text.length && isDigit(text.charCodeAt(at))) at++;
  return at;
}

/** Most numerals are a few digits and nothing else. */
export function parseNumber(text: string): i64 | f64 | undefined {
  let sum = 0;
  for (let at = 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) - ZERO;
    if (!below(digit, 10) || at === SAFE_DIGITS) return parseAnyNumber(text);
    sum = sum * 10 + digit;
  }
  return sum;
}

/** Blanks may stand before a numeral, except under -PLUSOPS 0, and nothing else is zero. */
function parseAnyNumber(padded: string): i64 | f64 | undefined {
  const text = withoutOuterBlanks(padded);
  if (text.length < padded.length && program.plusOperators === 0) return undefined;
  if (text.length === 0) return 0;
  if (isBlank(padded.charCodeAt(padded.length - 1)) && !holds(LOOSE_NUMERALS)) return undefined;
  const start = skipSign(text, 0);
  if (start === text.length) return undefined;
  // The sum is kept negative, so that the least integer fits.
  let sum = 0;
  for (let at = start; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (!isDigit(code)) return parseRealNumeral(text, start);
    if (multiplyOverflows(sum, 10) || addOverflows(sum * 10, ZERO - code)) return parseLongNumeral(text, start);
    sum = sum * 10 + ZERO - code;
  }
  if (text.charCodeAt(0) === MINUS) return sum;
  if (sum === LEAST_INTEGER) return parseLongNumeral(text, start);
  return -sum;
}

function parseLongNumeral(text: string, start: i64): f64 | undefined {
  if (skipDigits(text, start) === text.length && !holds(LONG_NUMERALS_ARE_REAL)) return undefined;
  return parseRealNumeral(text, start);
}

function parseRealNumeral(text: string, start: i64): f64 | undefined {
  const point = skipDigits(text, start);
  const hasPoint = point < text.length && text.charCodeAt(point) === POINT;
  const end = hasPoint ? skipDigits(text, point + 1) : point;
  if (end - start === (hasPoint ? 1 : 0)) return undefined;
  let numeral = text;
  if (end < text.length) {
    const letter = text.charCodeAt(end) | CASE_BIT;
    const digits = skipSign(text, end + 1);
    if (letter !== LOWER_E && !(letter === LOWER_D && holds(LOOSE_NUMERALS))) return undefined;
    if (digits === text.length || skipDigits(text, digits) < text.length) return undefined;
    if (letter === LOWER_D) numeral = `${text.slice(0, end)}e${text.slice(end + 1)}`;
  }
  const real = parseReal(numeral);
  if (!isFiniteReal(real)) return undefined;
  return flushed(real);
}

/** Whether a real is neither infinite nor too small for its full precision. @inline */
export function isNormalReal(real: f64): boolean {
  return ((floatBits(real) >>> 52) + 1 & 0x7fe) !== 0;
}

export function flushed(real: f64): f64 {
  return magnitude(real) < LEAST_NORMAL && holds(FLUSHES_TO_ZERO) ? 0.0 : real;
}

export function realToText(real: f64): string {
  const text = formatReal(flushed(real), SIGNIFICANT_DIGITS);
  if (!isFiniteReal(real)) return text;
  const exponent = searchByte(text, LOWER_E, 0, text.length);
  const point = searchByte(text, POINT, 0, exponent);
  if (holds(FRACTIONAL_MANTISSA)) {
    if (exponent < text.length) return withFractionalMantissa(text, point, exponent);
    if (point + 1 < text.length && magnitude(real) < 0.1 && text.charCodeAt(point + 1) === ZERO) {
      return withoutLeadingZeros(text, point);
    }
  }
  return point === text.length ? `${text}.` : text;
}

/** From `-1.25e-07` to `-0.125e-6`. */
function withFractionalMantissa(text: string, point: i64, exponent: i64): string {
  const power = (parseNumber(text.slice(exponent + 1)) as i64) + 1;
  const fraction = point < exponent ? text.slice(point + 1, exponent) : '';
  return `${text.slice(0, point - 1)}0.${text.slice(point - 1, point)}${fraction}e${power < 0 ? '' : '+'}${power}`;
}

/** From `0.00125` to `0.125e-2`. */
function withoutLeadingZeros(text: string, point: i64): string {
  let first = point + 1;
  while (text.charCodeAt(first) === ZERO) first++;
  return `${text.slice(0, point + 1)}${text.slice(first)}e${point + 1 - first}`;
}
