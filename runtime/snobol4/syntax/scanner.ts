/**
 * The characters, names and literals of SNOBOL4. Like the rest of this folder it uses no intrinsic and only small
 * integers, so it means the same on Node. The first fault moves the scanner to the end, which ends every loop.
 */
import type { i64 } from '../../machine.ts';
import { BAD_NUMERAL, LARGE_INTEGER, LARGE_REAL, UNCLOSED_LITERAL } from './faults.ts';
import type { SyntaxFault } from './faults.ts';
import { IntegerLiteral, RealLiteral, StringLiteral } from './tree.ts';
import type { Expression } from './tree.ts';

export const END_OF_TEXT = -1;
export const NEWLINE = 10;
export const BLANK = 32;
export const EXCLAMATION = 33;
export const DOUBLE_QUOTE = 34;
export const HASH = 35;
export const DOLLAR = 36;
export const PERCENT = 37;
export const AMPERSAND = 38;
export const QUOTE = 39;
export const OPEN = 40;
export const CLOSE = 41;
export const STAR = 42;
export const PLUS = 43;
export const COMMA = 44;
export const MINUS = 45;
export const DOT = 46;
export const SLASH = 47;
export const COLON = 58;
export const SEMICOLON = 59;
export const LESS = 60;
export const EQUALS = 61;
export const GREATER = 62;
export const QUESTION = 63;
export const AT_SIGN = 64;
export const OPEN_SQUARE = 91;
export const BACKSLASH = 92;
export const CLOSE_SQUARE = 93;
export const CARET = 94;
export const UNDERSCORE = 95;
export const BAR = 124;
export const TILDE = 126;

const TAB = 9;
const RETURN = 13;
const ZERO = 48;
const UPPER_A = 65;
const LOWER_A = 97;
const LOWER_D = 100;
const LOWER_E = 101;
const FIRST_NON_ASCII = 128;
const CASE_BIT = 32;
const UPPER_LETTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ';
const LOWER_LETTERS = 'abcdefghijklmnopqrstuvwxyz';
const GREATEST_INTEGER = '9223372036854775807';
const GREATEST_REAL_DIGITS = '17976931348623158';
/** How many digits it has before its point. */
const GREATEST_REAL_PLACES = 309;

export class Scanner {
  index: i64 = 0;
  fault: SyntaxFault | null = null;
  faultAt: i64 = 0;
  /** Whether a newline in the text stands before a continuation line, so that no literal may hold one. */
  continued: boolean = false;
  /** Without them, the binary `?` is an operator for OPSYN. */
  plusOperators: boolean = true;

  /** `origin` is the `at` of the first character. */
  constructor(readonly text: string, readonly origin: i64, readonly spitbol: boolean, readonly folds: boolean) {}

  /** @inline */
  get at(): i64 {
    return this.origin + this.index;
  }

  /** @inline */
  get next(): i64 {
    return this.ahead(0);
  }

  /** @inline */
  ahead(distance: i64): i64 {
    const index = this.index + distance;
    return index < this.text.length ? this.text.charCodeAt(index) : END_OF_TEXT;
  }

  /** @inline */
  take(code: i64): boolean {
    if (this.next !== code) return false;
    this.index++;
    return true;
  }

  /** @inline */
  skipBlanks(): void {
    while (isSpace(this.next)) this.index++;
  }

  /** Gives a node to stand for what could not be read. */
  fail(fault: SyntaxFault, at: i64): Expression {
    if (this.fault === null) {
      this.fault = fault;
      this.faultAt = at;
    }
    this.index = this.text.length;
    return new StringLiteral(at, '');
  }
}

/** @inline */
export function isSpace(code: i64): boolean {
  return code === BLANK || (code >= TAB && code <= RETURN);
}

/** @inline */
export function isDecimal(code: i64): boolean {
  return code >= ZERO && code < ZERO + 10;
}

/** Every byte outside ASCII is one, so names may be in any encoding. @inline */
export function isLetter(code: i64): boolean {
  return code >= FIRST_NON_ASCII || isLetterFrom(code | CASE_BIT, LOWER_A);
}

/** @inline */
function isLetterFrom(code: i64, first: i64): boolean {
  return code >= first && code < first + UPPER_LETTERS.length;
}

/** @inline */
function continuesName(code: i64): boolean {
  return isLetter(code) || isDecimal(code) || code === DOT || code === UNDERSCORE;
}

/** @inline */
export function isEitherCase(code: i64, lower: i64): boolean {
  return (code | CASE_BIT) === lower;
}

/** @inline */
export function endsStatement(code: i64): boolean {
  return code === END_OF_TEXT || code === SEMICOLON;
}

/** @inline */
export function closesBracket(code: i64): boolean {
  return code === GREATER || code === CLOSE_SQUARE;
}

/** @inline */
export function opensBracket(code: i64): boolean {
  return code === LESS || code === OPEN_SQUARE;
}

export function endsExpression(code: i64): boolean {
  return endsStatement(code) || code === CLOSE || code === COMMA || code === COLON || closesBracket(code);
}

export function scanName(scanner: Scanner): string {
  const start = scanner.index;
  while (continuesName(scanner.next)) scanner.index++;
  return folded(scanner, scanner.text.slice(start, scanner.index));
}

/** A label runs to the next blank, whatever it holds. */
export function scanLabel(scanner: Scanner): string {
  const start = scanner.index;
  while (!isSpace(scanner.next) && !endsStatement(scanner.next)) scanner.index++;
  return folded(scanner, scanner.text.slice(start, scanner.index));
}

/** SPITBOL folds to lower case, and CSNOBOL4 to upper. */
function folded(scanner: Scanner, name: string): string {
  if (!scanner.folds) return name;
  const first = scanner.spitbol ? UPPER_A : LOWER_A;
  const letters = scanner.spitbol ? LOWER_LETTERS : UPPER_LETTERS;
  let result = '';
  let copied = 0;
  for (let index = 0; index < name.length; index++) {
    const code = name.charCodeAt(index);
    if (!isLetterFrom(code, first)) continue;
    result = result + name.slice(copied, index) + letters.slice(code - first, code - first + 1);
    copied = index + 1;
  }
  return result + name.slice(copied);
}

export function scanLiteral(scanner: Scanner): Expression {
  const at = scanner.at;
  const quote = scanner.next;
  scanner.index++;
  const start = scanner.index;
  while (!scanner.take(quote)) {
    const code = scanner.next;
    if (code === END_OF_TEXT || (code === NEWLINE && scanner.continued)) return scanner.fail(UNCLOSED_LITERAL, at);
    scanner.index++;
  }
  return new StringLiteral(at, scanner.text.slice(start, scanner.index - 1));
}

export function scanNumeral(scanner: Scanner): Expression {
  const at = scanner.at;
  const start = scanner.index;
  const whole = scanDigits(scanner);
  const fraction = scanner.take(DOT) ? scanDigits(scanner) : '';
  let text = scanner.text.slice(start, scanner.index);
  if (isEitherCase(scanner.next, LOWER_E) || isEitherCase(scanner.next, LOWER_D)) {
    scanner.index++;
    const sign = scanner.next === MINUS ? '-' : '';
    if (scanner.next === MINUS || scanner.next === PLUS) scanner.index++;
    const exponent = scanDigits(scanner);
    if (exponent.length === 0) return scanner.fail(BAD_NUMERAL, at);
    if (sign === '' && !fitsReal(whole, fraction, exponent)) return scanner.fail(LARGE_REAL, at);
    text = `${text}e${sign}${exponent}`;
  }
  if (continuesName(scanner.next)) return scanner.fail(BAD_NUMERAL, at);
  if (text.length > whole.length) return new RealLiteral(at, text);
  return fitsInteger(whole) ? new IntegerLiteral(at, whole) : scanner.fail(LARGE_INTEGER, at);
}

function scanDigits(scanner: Scanner): string {
  const start = scanner.index;
  while (isDecimal(scanner.next)) scanner.index++;
  return scanner.text.slice(start, scanner.index);
}

function withoutLeadingZeros(digits: string): string {
  let zeros = 0;
  while (zeros < digits.length && digits.charCodeAt(zeros) === ZERO) zeros++;
  return digits.slice(zeros);
}

/** Compares from the first digit, as far as both go. */
function startsAbove(digits: string, limit: string): boolean {
  for (let index = 0; index < digits.length && index < limit.length; index++) {
    const excess = digits.charCodeAt(index) - limit.charCodeAt(index);
    if (excess !== 0) return excess > 0;
  }
  return false;
}

function fitsInteger(numeral: string): boolean {
  const digits = withoutLeadingZeros(numeral);
  if (digits.length !== GREATEST_INTEGER.length) return digits.length < GREATEST_INTEGER.length;
  return !startsAbove(digits, GREATEST_INTEGER);
}

function fitsReal(whole: string, fraction: string, exponent: string): boolean {
  const digits = withoutLeadingZeros(whole + fraction);
  let power = 0;
  for (let index = 0; index < exponent.length && power < 1000000; index++) {
    power = power * 10 + exponent.charCodeAt(index) - ZERO;
  }
  const places = digits.length - fraction.length + power;
  if (digits.length === 0 || places < GREATEST_REAL_PLACES) return true;
  return places === GREATEST_REAL_PLACES && !startsAbove(digits, GREATEST_REAL_DIGITS);
}
