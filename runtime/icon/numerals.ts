/** Icon's numerals: how a string reads as a number, and how a real is written. */
import { below, isInteger, magnitude, toFloat, truncate } from '../machine.ts';
import type { f64, i64, Value } from '../machine.ts';
import { parseDigits, skipDigits } from '../numbers/digits.ts';
import { subtractIntegers } from '../numbers/integers.ts';
import type { Integer } from '../numbers/integers.ts';
import { formatReal, isFiniteReal, parseReal } from '../numbers/reals.ts';
import type { LargeInteger } from '../values/large.ts';

export type Numeric = i64 | f64 | LargeInteger;

const TAB = 9;
const SPACE = 32;
const PLUS = 43;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const LOWER_E = 101;
const LOWER_R = 114;
const LOWER_CASE_BIT = 32;
/** This many decimal digits cannot overflow. */
const WORD_DIGITS = 18;
const REAL_DIGITS = 10;
/** From here up, a real is written with an exponent. */
const EXPONENT_FORM = 1e10;

/** The character at an index, or zero at the end. @inline */
function peek(text: string, at: i64): i64 {
  return at < text.length ? text.charCodeAt(at) : 0;
}

/** @inline */
function isSpace(code: i64): boolean {
  return code === SPACE || below(code - TAB, 5);
}

function withoutSpaces(text: string): string {
  let from = 0;
  let to = text.length;
  while (from < to && isSpace(text.charCodeAt(from))) from++;
  while (from < to && isSpace(text.charCodeAt(to - 1))) to--;
  return text.slice(from, to);
}

function skipSign(text: string, at: i64): i64 {
  const code = peek(text, at);
  return code === PLUS || code === MINUS ? at + 1 : at;
}

/** The number that a string stands for. Most are a few decimal digits, which need one pass. */
export function parseNumber(text: string): Numeric | undefined {
  if (!below(text.length - 1, WORD_DIGITS)) return parseNumeral(withoutSpaces(text));
  let value = 0;
  for (let at = 0; at < text.length; at++) {
    const digit = text.charCodeAt(at) - ZERO;
    if (!below(digit, 10)) return parseNumeral(withoutSpaces(text));
    value = value * 10 + digit;
  }
  return value;
}

function parseNumeral(text: string): Numeric | undefined {
  const start = skipSign(text, 0);
  const end = skipDigits(text, start, 10);
  if (end < text.length && (text.charCodeAt(end) | LOWER_CASE_BIT) !== LOWER_R) return realNumeral(text, start, end);
  if (end === start) return undefined;
  const leading = parseDigits(text.slice(start, end), 10);
  const unsigned = end === text.length ? leading : inRadix(leading, text.slice(end + 1));
  if (unsigned === undefined || text.charCodeAt(0) !== MINUS) return unsigned;
  if (isInteger(unsigned)) return -unsigned;
  return subtractIntegers(0, unsigned);
}

function inRadix(radix: Integer, digits: string): Integer | undefined {
  if (!isInteger(radix) || radix < 2 || radix > 36) return undefined;
  if (skipDigits(digits, 0, radix) < digits.length) return undefined;
  return parseDigits(digits, radix);
}

/** The digits before the point, of which there may be none, lie from `start` up to `end`. */
function realNumeral(text: string, start: i64, end: i64): f64 | undefined {
  let at = peek(text, end) === POINT ? skipDigits(text, end + 1, 10) : end;
  if (end === start && at <= end + 1) return undefined;
  if ((peek(text, at) | LOWER_CASE_BIT) === LOWER_E) {
    const exponent = skipSign(text, at + 1);
    at = skipDigits(text, exponent, 10);
    if (at === exponent) return undefined;
  }
  if (at < text.length) return undefined;
  const real = parseReal(text);
  if (!isFiniteReal(real)) return undefined;
  return real;
}

/** The value of an integer literal, in any radix, that does not fit in a word. @cold @types result = LargeInteger */
export function largeLiteral(digits: string): Value {
  return parseNumeral(digits) as Value;
}

/** Ten significant digits, with a point or an exponent so that it reads back as a real. */
export function realText(real: f64): string {
  if (magnitude(real) < EXPONENT_FORM && toFloat(truncate(real)) === real) return `${truncate(real)}.0`;
  const text = formatReal(real, REAL_DIGITS);
  return skipDigits(text, skipSign(text, 0), 10) === text.length ? text + '.0' : text;
}
