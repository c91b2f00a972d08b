/** The small steps from which the translator builds control structures. */
import { tagOf } from '../../machine.ts';
import type { i64, Value } from '../../machine.ts';
import { sameString } from '../../values/comparison.ts';
import { DataRecord } from '../../values/records.ts';
import { List } from '../../values/lists.ts';
import { Table } from '../../values/tables.ts';
import { notNegative, toInteger } from '../conversions.ts';
import { cursor, subject } from '../scanning.ts';
import { notAVariable } from './references.ts';

/** @inline */
export function isNull(value: Value): boolean {
  return value === null;
}

/** @inline */
export function isNotNull(value: Value): boolean {
  return value !== null;
}

/** @inline */
export function isString(value: Value): boolean {
  return typeof value === 'string';
}

/** The first test is the one that its callers make next. @inline */
export function isNotString(value: Value): boolean {
  return value instanceof List || typeof value !== 'string';
}

/** Its elements are variables. @inline */
export function isStructure(value: Value): boolean {
  return value instanceof List || value instanceof Table || value instanceof DataRecord;
}

/** Whether the subject of a `case` is a literal string. @inline */
export function isText(value: Value, literal: string): boolean {
  return tagOf(value) === literal.length && sameString(value as string, literal);
}

/** @inline */
export function limitCount(limit: Value): i64 {
  return notNegative(toInteger(limit));
}

/** @inline */
export function countDown(remaining: i64): i64 | undefined {
  if (remaining === 0) return undefined;
  return remaining - 1;
}

/** @inline */
export function currentSubject(): string {
  return subject;
}

/** @inline */
export function currentCursor(): i64 {
  return cursor;
}

// The translator has templates for these, so only invocation by a string reaches them.

/** @operator //1 */
export function ifNull(value: Value): Value | undefined {
  return value === null ? value : undefined;
}

/** @operator \/1 */
export function ifNotNull(value: Value): Value | undefined {
  return value === null ? undefined : value;
}

/** @operator ./1 */
export function valueItself(value: Value): Value {
  return value;
}

// A call that can pass these a variable uses their templates too, so they have been given a value.

/** @operator :=/2 */
export function assignValue(left: Value, _right: Value): void {
  notAVariable(left);
}

/** @operator <-/2 */
export function assignValueReversibly(left: Value, _right: Value): void {
  notAVariable(left);
}

/** @operator :=:/2 */
export function swapValues(left: Value, _right: Value): void {
  notAVariable(left);
}

/** @operator <->/2 */
export function swapValuesReversibly(left: Value, _right: Value): void {
  notAVariable(left);
}
