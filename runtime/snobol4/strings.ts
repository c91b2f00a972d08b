/** Concatenation, and the functions of strings. */
import { requireRoomFor } from '../heap/exhaustion.ts';
import { allocateString } from '../heap/strings.ts';
import { memset } from '../io/libc.ts';
import { addressOf, below, multiplyOverflows, reserve, store8, unlikely, wide } from '../machine.ts';
import type { Address, i64, Value } from '../machine.ts';
import { NO_VALUES, Values } from '../values/arrays.ts';
import { compareStrings } from '../values/comparison.ts';
import { defineMapping, MAPPING_BYTES, mapString } from '../values/mappings.ts';
import { copyBytes } from '../values/memory.ts';
import { characterString, putString } from '../values/strings.ts';
import { isNull, toInteger, toText, tryText } from './conversions.ts';
import { failOrRaise, raise } from './errors.ts';
import { Fault, ILLEGAL_ARGUMENT, ILLEGAL_NEGATIVE, ILLEGAL_TYPE, STRING_OVERFLOW } from './faults.ts';
import { withoutTrailingBlanks } from './numerals.ts';
import { concatenatePatterns, isPatternOperand } from './patterns/construction.ts';

const CONCATENATE_LEFT = new Fault(8, 'concatenation left operand is not a string or pattern', ILLEGAL_TYPE);
const CONCATENATE_RIGHT = new Fault(9, 'concatenation right operand is not a string or pattern', ILLEGAL_TYPE);
const TOO_LONG = new Fault(205, 'string length exceeds value of maxlngth keyword', STRING_OVERFLOW);
const SIZE_ARGUMENT = new Fault(189, 'size argument is not a string', ILLEGAL_TYPE);
const TRIM_ARGUMENT = new Fault(200, 'trim argument is not a string', ILLEGAL_TYPE);
const REVERSE_ARGUMENT = new Fault(177, 'reverse argument is not a string', ILLEGAL_TYPE);
const CHAR_ARGUMENT = new Fault(281, 'char argument not integer', ILLEGAL_TYPE);
const CHAR_NEGATIVE = new Fault(282, 'char argument not in range', ILLEGAL_NEGATIVE);
const CHAR_RANGE = new Fault(282, 'char argument not in range', ILLEGAL_ARGUMENT);
const DUPL_SUBJECT = new Fault(91, 'dupl first argument is not a string or pattern', ILLEGAL_TYPE);
const DUPL_COUNT = new Fault(90, 'dupl second argument is not integer', ILLEGAL_TYPE);
const SUBSTR_SUBJECT = new Fault(194, 'substr first argument is not a string', ILLEGAL_TYPE);
const SUBSTR_START = new Fault(193, 'substr second argument is not integer', ILLEGAL_TYPE);
const SUBSTR_LENGTH = new Fault(192, 'substr third argument is not integer', ILLEGAL_TYPE);
const LPAD_SUBJECT = new Fault(146, 'lpad first argument is not a string', ILLEGAL_TYPE);
const LPAD_WIDTH = new Fault(145, 'lpad second argument is not integer', ILLEGAL_TYPE);
const LPAD_FILL = new Fault(144, 'lpad third argument is not a string', ILLEGAL_TYPE);
const RPAD_SUBJECT = new Fault(180, 'rpad first argument is not a string', ILLEGAL_TYPE);
const RPAD_WIDTH = new Fault(179, 'rpad second argument is not integer', ILLEGAL_TYPE);
const RPAD_FILL = new Fault(178, 'rpad third argument is not a string', ILLEGAL_TYPE);
const REPLACE_SUBJECT = new Fault(170, 'replace first argument is not a string', ILLEGAL_TYPE);
const REPLACE_FROM = new Fault(169, 'replace second argument is not a string', ILLEGAL_TYPE);
const REPLACE_TO = new Fault(168, 'replace third argument is not a string', ILLEGAL_TYPE);
const REPLACE_LENGTHS = new Fault(171, 'null or unequally long 2nd, 3rd args to replace', ILLEGAL_ARGUMENT);
const LEQ_LEFT = new Fault(122, 'leq first argument is not a string', ILLEGAL_TYPE);
const LEQ_RIGHT = new Fault(123, 'leq second argument is not a string', ILLEGAL_TYPE);
const LNE_LEFT = new Fault(132, 'lne first argument is not a string', ILLEGAL_TYPE);
const LNE_RIGHT = new Fault(133, 'lne second argument is not a string', ILLEGAL_TYPE);
const LLT_LEFT = new Fault(130, 'llt first argument is not a string', ILLEGAL_TYPE);
const LLT_RIGHT = new Fault(131, 'llt second argument is not a string', ILLEGAL_TYPE);
const LLE_LEFT = new Fault(128, 'lle first argument is not a string', ILLEGAL_TYPE);
const LLE_RIGHT = new Fault(129, 'lle second argument is not a string', ILLEGAL_TYPE);
const LGT_LEFT = new Fault(126, 'lgt first argument is not a string', ILLEGAL_TYPE);
const LGT_RIGHT = new Fault(127, 'lgt second argument is not a string', ILLEGAL_TYPE);
const LGE_LEFT = new Fault(124, 'lge first argument is not a string', ILLEGAL_TYPE);
const LGE_RIGHT = new Fault(125, 'lge second argument is not a string', ILLEGAL_TYPE);

const SPACE = 32;
const ALPHABET_SIZE = 256;

/** Strings are limited only once the program has set &MAXLNGTH. */
let lengthLimit: i64 = wide(0x7fffffffffffffffn);

/** The tables that REPLACE lately translated by. Programs take turns with a few, and the oldest gives way. */
const TRANSLATION_COUNT = 8;
const TRANSLATIONS = reserve(TRANSLATION_COUNT * MAPPING_BYTES);
/** The two arguments that each was made from. */
let translated: Values = NO_VALUES;
let oldestTranslation: i64 = 0;

export function limitStrings(length: i64): void {
  lengthLimit = length;
}

/** @inline */
export function checkLength(length: i64): void {
  if (unlikely(length > lengthLimit)) raise(TOO_LONG);
}

/** For a conditional assignment, whose subject may be older than the limit. @inline */
export function checkPart(start: i64, end: i64): void {
  checkLength(end - start);
}

/** The null string leaves the other operand as it is, whatever its type. @inline */
export function concatenate(left: Value, right: Value): Value {
  if (isNull(left)) return right;
  if (unlikely(typeof left !== 'string' || typeof right !== 'string')) return concatenateAny(left, right);
  return joinStrings(left as string, right as string);
}

/** @inline */
export function joinStrings(left: string, right: string): string {
  checkLength(left.length + right.length);
  return left + right;
}

function concatenateAny(left: Value, right: Value): Value {
  if (isNull(right)) return left;
  const first = tryText(left);
  const second = tryText(right);
  if (first !== undefined && second !== undefined) return joinStrings(first, second);
  if (!isPatternOperand(left)) raise(CONCATENATE_LEFT);
  if (!isPatternOperand(right)) raise(CONCATENATE_RIGHT);
  return concatenatePatterns(left, right);
}

function newString(length: i64): string {
  checkLength(length);
  requireRoomFor(length, 1);
  return allocateString(length);
}

/** SIZE(s): how many characters s has. @function SIZE @inline */
export function size(subject: Value): i64 {
  return toText(subject, SIZE_ARGUMENT).length;
}

/** TRIM(s): s without its trailing blanks. @function TRIM */
export function trim(subject: Value): string {
  return withoutTrailingBlanks(toText(subject, TRIM_ARGUMENT));
}

/** REVERSE(s): s backward. @function REVERSE */
export function reverse(subject: Value): string {
  const text = toText(subject, REVERSE_ARGUMENT);
  const result = allocateString(text.length);
  const last = addressOf(result) + text.length - 1;
  for (let at = 0; at < text.length; at++) store8(last - at, text.charCodeAt(at));
  return result;
}

/** CHAR(n): the character whose code is n. @function CHAR @inline */
export function char(value: Value): string {
  const code = toInteger(value, CHAR_ARGUMENT);
  if (unlikely(!below(code, ALPHABET_SIZE))) raise(code < 0 ? CHAR_NEGATIVE : CHAR_RANGE);
  return characterString(code);
}

/** @function ORD @inline */
export function ord(subject: Value): i64 | undefined {
  const text = toText(subject, SIZE_ARGUMENT);
  if (text.length === 0) return undefined;
  return text.charCodeAt(0);
}

/** DUPL(s, n): n copies of s. @function DUPL */
export function duplicate(subject: Value, times: Value): Value | undefined {
  const count = toInteger(times, DUPL_COUNT);
  const text = tryText(subject);
  if (text === undefined && !isPatternOperand(subject)) raise(DUPL_SUBJECT);
  if (count < 0) return undefined;
  if (text !== undefined) return repeated(text, count);
  let pattern: Value = '';
  for (let made = 0; made < count; made++) pattern = concatenate(subject, pattern);
  return pattern;
}

function repeated(text: string, count: i64): string {
  if (count === 0 || text.length === 0) return '';
  if (multiplyOverflows(text.length, count)) raise(TOO_LONG);
  const result = newString(text.length * count);
  putString(result, 0, text);
  for (let done = text.length; done < result.length; done *= 2) {
    copyBytes(addressOf(result) + done, addressOf(result), Math.min(done, result.length - done));
  }
  return result;
}

/** SUBSTR(s, i, n): n characters from the ith, or for 0 all the rest. @function SUBSTR @inline */
export function substring(subject: Value, start: Value, length: Value): string | undefined {
  const text = toText(subject, SUBSTR_SUBJECT);
  const from = toInteger(start, SUBSTR_START) - 1;
  const count = isNull(length) ? 0 : toInteger(length, SUBSTR_LENGTH);
  if (below(text.length, from) || below(text.length - from, count)) return undefined;
  return text.slice(from, count === 0 ? text.length : from + count);
}

/** LPAD(s, width, fill): s, padded on the left. @function LPAD */
export function padLeft(subject: Value, width: Value, fill: Value): string {
  const text = toText(subject, LPAD_SUBJECT);
  const length = toInteger(width, LPAD_WIDTH);
  return padded(text, length - text.length, length, toText(fill, LPAD_FILL));
}

/** RPAD(s, width, fill): s, padded on the right. @function RPAD */
export function padRight(subject: Value, width: Value, fill: Value): string {
  return padded(toText(subject, RPAD_SUBJECT), 0, toInteger(width, RPAD_WIDTH), toText(fill, RPAD_FILL));
}

function padded(text: string, at: i64, length: i64, fill: string): string {
  if (length <= text.length) return text;
  const result = newString(length);
  memset(addressOf(result), fill.length === 0 ? SPACE : fill.charCodeAt(0), length);
  putString(result, at, text);
  return result;
}

/** REPLACE(s, old, new): s with each character of old changed to the one at its place in new. @function REPLACE */
export function replace(subject: Value, from: Value, to: Value): string | undefined {
  const text = toText(subject, REPLACE_SUBJECT);
  const sources = toText(from, REPLACE_FROM);
  const targets = toText(to, REPLACE_TO);
  if (sources.length !== targets.length || sources.length === 0) {
    failOrRaise(REPLACE_LENGTHS);
    return text.length === 0 ? text : undefined;
  }
  return mapString(translation(sources, targets), text);
}

/** @inline */
function isSameSlice(left: string, right: string): boolean {
  return left.length === right.length && addressOf(left) === addressOf(right);
}

/** @inline */
function translation(sources: string, targets: string): Address {
  const known = translated;
  for (let at = 0; at < known.length; at += 2) {
    if (isSameSlice(sources, known[at] as string) && isSameSlice(targets, known[at + 1] as string)) {
      return TRANSLATIONS + (at >> 1) * MAPPING_BYTES;
    }
  }
  return newTranslation(sources, targets);
}

function newTranslation(sources: string, targets: string): Address {
  if (translated.length === 0) translated = new Values(2 * TRANSLATION_COUNT);
  const table = TRANSLATIONS + oldestTranslation * MAPPING_BYTES;
  translated[2 * oldestTranslation] = sources;
  translated[2 * oldestTranslation + 1] = targets;
  oldestTranslation = (oldestTranslation + 1) % TRANSLATION_COUNT;
  defineMapping(table, sources, targets);
  return table;
}

/** LEQ(a, b): succeeds if the string a equals b. @function LEQ @inline */
export function lexicallyEqual(left: Value, right: Value): boolean {
  return toText(left, LEQ_LEFT) === toText(right, LEQ_RIGHT);
}

/** LNE(a, b): succeeds if the string a differs from b. @function LNE @inline */
export function lexicallyUnequal(left: Value, right: Value): boolean {
  return toText(left, LNE_LEFT) !== toText(right, LNE_RIGHT);
}

/** LLT(a, b): succeeds if the string a is less than b. @function LLT @inline */
export function lexicallyLess(left: Value, right: Value): boolean {
  return compareStrings(toText(left, LLT_LEFT), toText(right, LLT_RIGHT)) < 0;
}

/** LLE(a, b): succeeds if the string a is at most b. @function LLE @inline */
export function lexicallyLessOrEqual(left: Value, right: Value): boolean {
  return compareStrings(toText(left, LLE_LEFT), toText(right, LLE_RIGHT)) <= 0;
}

/** LGT(a, b): succeeds if the string a is greater than b. @function LGT @inline */
export function lexicallyGreater(left: Value, right: Value): boolean {
  return compareStrings(toText(left, LGT_LEFT), toText(right, LGT_RIGHT)) > 0;
}

/** LGE(a, b): succeeds if the string a is at least b. @function LGE @inline */
export function lexicallyGreaterOrEqual(left: Value, right: Value): boolean {
  return compareStrings(toText(left, LGE_LEFT), toText(right, LGE_RIGHT)) >= 0;
}
