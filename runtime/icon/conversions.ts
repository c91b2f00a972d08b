/**
 * Icon's implicit conversions, and the functions that ask for them. A `try` conversion fails where its `to` twin
 * is an error. Each is one inline test, for a value that has the type already, and one call.
 */
import { below, isInteger, isReal, toFloat } from '../machine.ts';
import type { f64, i64, Value } from '../machine.ts';
import { formatInteger } from '../numbers/digits.ts';
import type { Integer } from '../numbers/integers.ts';
import { integerToReal, isFiniteReal, realToInteger } from '../numbers/reals.ts';
import { Cset, csetFromString, csetToString } from '../values/csets.ts';
import { LargeInteger } from '../values/large.ts';
import { List } from '../values/lists.ts';
import { integerToString } from '../values/strings.ts';
import { runErrorOn } from './errors.ts';
import { CSET_EXPECTED, INTEGER_EXPECTED, INVALID_VALUE, LIST_EXPECTED, NUMERIC_EXPECTED } from './messages.ts';
import { STRING_EXPECTED } from './messages.ts';
import { parseNumber, realText } from './numerals.ts';
import type { Numeric } from './numerals.ts';

// Numbers

/** numeric(x): x as an integer or a real, or failure. @builtin numeric @quiet @types result = second($1, $1) */
export function tryNumber(value: Value): Numeric | undefined {
  if (typeof value === 'string') return parseNumber(value);
  if (isInteger(value) || isReal(value) || value instanceof LargeInteger) return value;
  if (value instanceof Cset) return parseNumber(csetToString(value));
  return undefined;
}

/** @inline */
export function toNumber(value: Value): Numeric {
  if (isInteger(value) || isReal(value)) return value;
  return convertToNumber(value);
}

function convertToNumber(value: Value): Numeric {
  const number = tryNumber(value);
  if (number === undefined) runErrorOn(NUMERIC_EXPECTED, value);
  return number;
}

/** An integer of any size. @builtin integer @quiet @inline @types result = widest($1, $1) */
export function tryAnyInteger(value: Value): Integer | undefined {
  if (isInteger(value)) return value;
  return integerOf(value);
}

function integerOf(value: Value): Integer | undefined {
  const number = tryNumber(value);
  if (isReal(number)) return realToInteger(number);
  return number;
}

export function toAnyInteger(value: Value): Integer {
  const integer = tryAnyInteger(value);
  if (integer === undefined) runErrorOn(INTEGER_EXPECTED, value);
  return integer;
}

/** An integer that fits in a word. @inline */
export function tryInteger(value: Value): i64 | undefined {
  if (isInteger(value)) return value;
  return wordOf(value);
}

/** @cold */
function wordOf(value: Value): i64 | undefined {
  const integer = integerOf(value);
  if (isInteger(integer)) return integer;
  return undefined;
}

/** @inline */
export function toInteger(value: Value): i64 {
  return isInteger(value) ? value : convertToInteger(value);
}

/** @cold */
function convertToInteger(value: Value): i64 {
  const integer = integerOf(value);
  if (!isInteger(integer)) runErrorOn(INTEGER_EXPECTED, value);
  return integer;
}

/** An argument that has a default. @inline */
export function toIntegerOr(value: Value, fallback: i64): i64 {
  return value === null ? fallback : toInteger(value);
}

/** Checks a size or a count. @inline */
export function notNegative(count: i64): i64 {
  if (count < 0) runErrorOn(INVALID_VALUE, count);
  return count;
}

/** real(x): x as a real, or failure. @builtin real @quiet @inline */
export function tryReal(value: Value): f64 | undefined {
  if (isReal(value)) return value;
  if (isInteger(value)) return toFloat(value);
  return realOf(value);
}

function realOf(value: Value): f64 | undefined {
  const number = tryNumber(value);
  if (number === undefined || isReal(number)) return number;
  const real = integerToReal(number);
  if (!isFiniteReal(real)) return undefined;
  return real;
}

/** @inline */
export function toReal(value: Value): f64 {
  if (isReal(value)) return value;
  return isInteger(value) ? toFloat(value) : convertToReal(value);
}

/** @cold */
function convertToReal(value: Value): f64 {
  const real = realOf(value);
  if (real === undefined) runErrorOn(NUMERIC_EXPECTED, value);
  return real;
}

// Strings and csets

/** string(x): x as a string, or failure. @builtin string @quiet @inline */
export function tryText(value: Value): string | undefined {
  if (typeof value === 'string') return value;
  return textOf(value);
}

function textOf(value: Value): string | undefined {
  if (isInteger(value)) return integerToString(value);
  if (isReal(value)) return realText(value);
  if (value instanceof Cset) return csetToString(value);
  if (value instanceof LargeInteger) return formatInteger(value);
  return undefined;
}

/** @inline @types result = string if $1 is text */
export function toText(value: Value): string {
  return typeof value === 'string' ? value : convertToText(value);
}

/** @cold */
function convertToText(value: Value): string {
  const text = textOf(value);
  if (text === undefined) runErrorOn(STRING_EXPECTED, value);
  return text;
}

/** For where an integer is as likely as a string. @inline */
export function toOftenText(value: Value): string {
  return isInteger(value) ? integerToString(value) : toText(value);
}

/** An argument that has a default. @inline */
export function toTextOr(value: Value, fallback: string): string {
  return value === null ? fallback : toText(value);
}

/** cset(x): x as a cset, or failure. @builtin cset @quiet */
export function tryCset(value: Value): Cset | undefined {
  if (value instanceof Cset) return value;
  const text = tryText(value);
  if (text === undefined) return undefined;
  return csetFromString(text);
}

/** @inline */
export function toCset(value: Value): Cset {
  return value instanceof Cset ? value : convertToCset(value);
}

/** @cold */
function convertToCset(value: Value): Cset {
  const cset = tryCset(value);
  if (cset === undefined) runErrorOn(CSET_EXPECTED, value);
  return cset;
}

// Others

/** @inline */
export function toList(value: Value): List {
  if (!(value instanceof List)) runErrorOn(LIST_EXPECTED, value);
  return value;
}

/** A position between the elements of a sequence, as an offset from its start, or -1 if there is none. @inline */
export function position(index: i64, length: i64): i64 {
  const offset = index > 0 ? index - 1 : index + length;
  return below(length, offset) ? -1 : offset;
}
