/** The implicit conversions. Each `try` fails where its `to` raises the fault that the caller names. */
import { isInteger, isReal, toFloat, truncate, unlikely } from '../machine.ts';
import type { f64, i64, Value } from '../machine.ts';
import { fitsWord } from '../numbers/reals.ts';
import { integerToString } from '../values/strings.ts';
import { raise } from './errors.ts';
import type { Fault } from './faults.ts';
import { parseNumber, realToText } from './numerals.ts';
import { Symbol } from './symbols.ts';

export type Numeric = i64 | f64;

/** @inline */
export function isNull(value: Value): boolean {
  return typeof value === 'string' && value.length === 0;
}

export function tryText(value: Value): string | undefined {
  if (typeof value === 'string') return value;
  if (isInteger(value)) return integerToString(value);
  if (isReal(value)) return realToText(value);
  if (value instanceof Symbol) return value.name;
  return undefined;
}

/** @inline */
export function toText(value: Value, fault: Fault): string {
  if (unlikely(typeof value !== 'string')) return convertToText(value, fault);
  return value as string;
}

function convertToText(value: Value, fault: Fault): string {
  const text = tryText(value);
  if (text === undefined) raise(fault);
  return text;
}

export function tryNumber(value: Value): Numeric | undefined {
  if (typeof value === 'string') return parseNumber(value);
  if (isInteger(value)) return value;
  if (isReal(value)) return value;
  if (value instanceof Symbol) return parseNumber(value.name);
  return undefined;
}

/** Counters start as the null string, so that is as quick as a number. @inline */
export function toNumber(value: Value, fault: Fault): Numeric {
  if (isInteger(value) || isReal(value)) return value;
  return isNull(value) ? 0 : convertToNumber(value, fault);
}

function convertToNumber(value: Value, fault: Fault): Numeric {
  const number = tryNumber(value);
  if (number === undefined) raise(fault);
  return number;
}

/** A real is rounded toward zero. */
export function tryInteger(value: Value): i64 | undefined {
  const number = tryNumber(value);
  if (isInteger(number)) return number;
  if (isReal(number) && fitsWord(number)) return truncate(number);
  return undefined;
}

/** @inline */
export function toInteger(value: Value, fault: Fault): i64 {
  if (unlikely(!isInteger(value))) return convertToInteger(value, fault);
  return value as i64;
}

function convertToInteger(value: Value, fault: Fault): i64 {
  const integer = tryInteger(value);
  if (integer === undefined) raise(fault);
  return integer;
}

/** @inline */
export function realOf(number: Numeric): f64 {
  return isInteger(number) ? toFloat(number) : (number as f64);
}

export function toReal(value: Value, fault: Fault): f64 {
  return realOf(toNumber(value, fault));
}
