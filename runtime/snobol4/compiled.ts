/**
 * What only compiled code calls. It knows a name by its index among the listed symbols, and each function here spares
 * its many call sites a few instructions.
 */
import { claimStringRoom, hasStringRoom, isNewestString } from '../heap/strings.ts';
import { addressOf, below, stringAt, tagOf, unlikely } from '../machine.ts';
import type { Address, i64, Value } from '../machine.ts';
import { NO_VALUES } from '../values/arrays.ts';
import type { Values } from '../values/arrays.ts';
import { addKey, cellAt, Dictionary, findKey, newDictionary } from '../values/dictionary.ts';
import { copyChunks } from '../values/memory.ts';
import { DataRecord } from '../values/records.ts';
import type { Shape } from '../values/records.ts';
import { NO_ENTRY } from './code.ts';
import type { Expression } from './code.ts';
import { computedTarget, gotoComputed, gotoLabel } from './control.ts';
import { isNull, toText } from './conversions.ts';
import { callLoosely, invokeFunction, resultByName } from './definitions.ts';
import { holds, REPLACES_WITH_TEXT } from './dialect.ts';
import { raise } from './errors.ts';
import { ERRONEOUS_STATEMENT, Fault, ILLEGAL_TYPE } from './faults.ts';
import type { Keyword } from './keyword-table.ts';
import { fieldNamed, fieldPlace, fieldValue, storeField } from './records.ts';
import { checkLength, concatenate } from './strings.ts';
import { peek, symbolAt } from './symbols.ts';
import { assignPlace, assignVariable, fetchPlace, fetchVariable, notAVariable, tryPlace } from './variables.ts';

const REPLACEMENT_TYPE = new Fault(31, 'pattern replacement right operand is not a string', ILLEGAL_TYPE);
const UNEXPECTED_FAILURE = new Fault(35, 'unexpected failure in -nofail mode', ERRONEOUS_STATEMENT);
const SHORT_PART = 128;

// Variables

export function fetchListed(index: i64): Value | undefined {
  return fetchVariable(symbolAt(index));
}

export function assignListed(index: i64, value: Value): void {
  assignVariable(symbolAt(index), value);
}

/** Before a cell is read. @cold */
export function readHooks(index: i64): boolean {
  return fetchListed(index) !== undefined;
}

/** After a cell is written. @cold */
export function writeHooks(index: i64): void {
  assignListed(index, peek(symbolAt(index)));
}

/** @inline */
export function storedKeyword(keyword: Keyword): i64 {
  return keyword.value;
}

/** The place of `*X`, whose body is the index of X. */
export function locateListed(expression: Expression): Value | undefined {
  return symbolAt(expression.body as i64);
}

export function locateNothing(_expression: Expression): Value | undefined {
  notAVariable();
}

// Calls

export function invokeListed(index: i64, args: Values): Value | undefined {
  return invokeFunction(symbolAt(index), args);
}

/** @cold */
export function invokeUnforeseen(index: i64, args: Values): Value | undefined {
  return invokeListed(index, args);
}

export function callListed(index: i64, count: i64, first: Value, second: Value, third: Value): Value | undefined {
  return callLoosely(symbolAt(index), count, first, second, third);
}

/** The usual guard of a built-in function has two arguments at most. @cold */
export function callUnforeseen(index: i64, count: i64, first: Value, second: Value): Value | undefined {
  return callListed(index, count, first, second, '');
}

/** For a name that can mean nothing but what the compiler knows, and does not yet mean that. */
export function notYetDefined(index: i64): never {
  invokeListed(index, NO_VALUES);
  notAVariable();
}

/** For a function that left by NRETURN. */
export function placeReturned(name: Value): Value {
  return tryPlace(name) ?? resultByName(name).place;
}

export function valueReturned(name: Value): Value | undefined {
  return fetchPlace(placeReturned(name));
}

/** A predicate's result is null unless the predicate was redefined. @inline */
export function afterPredicate(result: Value, value: Value): Value {
  return isNull(result) ? value : afterRedefined(result, value);
}

/** @cold */
function afterRedefined(result: Value, value: Value): Value {
  return concatenate(result, value);
}

// Concatenation

export function concatenateThree(first: Value, second: Value, third: Value): Value {
  if (typeof first === 'string' && typeof second === 'string' && typeof third === 'string') {
    const length = first.length + second.length + third.length;
    if (isWorthCopying(first, length)) {
      const address = claimStringRoom(length);
      putPart(putPart(putPart(address, first), second), third);
      return stringAt(address, length);
    }
  }
  return concatenate(concatenate(first, second), third);
}

export function concatenateFour(first: Value, second: Value, third: Value, fourth: Value): Value {
  if (typeof first === 'string' && typeof second === 'string' && typeof third === 'string') {
    const length = first.length + second.length + third.length + tagOf(fourth);
    if (typeof fourth === 'string' && isWorthCopying(first, length)) {
      const address = claimStringRoom(length);
      putPart(putPart(putPart(putPart(address, first), second), third), fourth);
      return stringAt(address, length);
    }
  }
  return concatenate(concatenateThree(first, second, third), fourth);
}

/** A first part that is null, long or the newest string may not need copying at all. @inline */
function isWorthCopying(first: string, length: i64): boolean {
  checkLength(length);
  return below(first.length - 1, SHORT_PART) && !isNewestString(first) && hasStringRoom(length);
}

/** Gives the address after the part. @inline */
function putPart(address: Address, part: string): Address {
  if (part.length > 0) copyChunks(address, addressOf(part), part.length);
  return address + part.length;
}

// Fields

/**
 * The index of a field that only one DATA declares, which last made `shape`. An older shape from the same DATA has the
 * field in the same place.
 * @inline
 */
export function expectedField(record: Value, shape: Value, index: i64, name: i64): i64 {
  if (unlikely(!(record instanceof DataRecord) || record.shape !== (shape as Shape))) requireField(record, name);
  return index;
}

/** @cold */
function requireField(record: Value, name: i64): void {
  if (!(record instanceof DataRecord) || fieldNamed(record, symbolAt(name)) < 0) noSuchField(name);
}

/** The general call tells whether the function is undefined or its argument is wrong. */
export function noSuchField(index: i64): never {
  notYetDefined(index);
}

/** In these three, a negative index means that the function was no field, and gave the place `holder`. */
export function fetchSelected(holder: Value, index: i64): Value | undefined {
  return index < 0 ? fetchPlace(holder) : fieldValue(holder, index);
}

/** @inline */
export function storeSelected(holder: Value, index: i64, value: Value): void {
  if (unlikely(index < 0)) assignPlace(holder, value);
  else storeField(holder, index, value);
}

export function selectedPlace(holder: Value, index: i64): Value {
  return index < 0 ? holder : fieldPlace(holder, index);
}

// Statements

export function gotoListed(index: i64): i64 {
  return gotoLabel(symbolAt(index));
}

/** The table is the null string until `entryTable` has made it. */
export function knownEntry(table: Value, part: Value): i64 | undefined {
  if (!(table instanceof Dictionary)) return undefined;
  const found = findKey(table, part);
  if (found < 0) return undefined;
  return cellAt(table, found + 1) as i64;
}

/** @cold */
export function entryTable(table: Value): Value {
  return table instanceof Dictionary ? table : newDictionary(2);
}

/** `gotoComputed` for a name that is not in the table, which keeps it if the label is compiled. @cold */
export function learnEntry(table: Dictionary, prefix: string, part: Value, suffix: string): i64 {
  const name = concatenate(concatenate(prefix, part), suffix);
  const entry = computedTarget(name).entry;
  if (entry === NO_ENTRY) return gotoComputed(name);
  const cell = addKey(table, part, findKey(table, part)) + 1;
  table.cells[cell] = entry;
  return entry;
}

export function unexpectedFailure(): never {
  raise(UNEXPECTED_FAILURE);
}

/** @inline */
export function matchedPart(subject: string, start: i64, end: i64): string {
  return subject.slice(start, end);
}

/** What is left of a head or a tail is a slice. @inline */
export function withoutPart(subject: string, start: i64, end: i64): string {
  if (start === 0) return subject.slice(end);
  return subject.slice(0, start) + subject.slice(end);
}

export function withPartReplaced(subject: string, start: i64, end: i64, value: Value): Value {
  const part = holds(REPLACES_WITH_TEXT) ? toText(value, REPLACEMENT_TYPE) : value;
  return concatenate(concatenate(subject.slice(0, start), part), subject.slice(end));
}
