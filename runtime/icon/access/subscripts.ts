/**
 * `x[i]`. Where only its value is wanted, `subscript` does everything. Where its variable is, `locate` gives
 * a key that stays right until the variable is used: a list's place, a table's key or a record's index. A character
 * of a number or a cset is no variable, and is its own key.
 */
import { below, isInteger } from '../../machine.ts';
import type { i64, Value } from '../../machine.ts';
import { List, listAt, listElement, listPlace, listStoreAt } from '../../values/lists.ts';
import { DataRecord } from '../../values/records.ts';
import { Table, tableGet, tablePut } from '../../values/tables.ts';
import { toAnyInteger, tryAnyInteger, tryText } from '../conversions.ts';
import { runErrorOn } from '../errors.ts';
import { INTEGER_EXPECTED } from '../messages.ts';
import { isStructure } from './control.ts';
import { INVALID_TYPE_TO_SUBSCRIPT } from './faults.ts';
import { fieldNamed } from './fields.ts';
import { notAVariable } from './references.ts';

/** An index that no sequence has. */
const OUT_OF_RANGE = 1 << 62;

/** A large integer is no error as an index, only out of range. @inline */
export function toIndex(value: Value): i64 {
  return isInteger(value) ? value : convertToIndex(value);
}

/** @cold */
function convertToIndex(value: Value): i64 {
  const index = toAnyInteger(value);
  return isInteger(index) ? index : OUT_OF_RANGE;
}

/** The offset of the element after a position, which counts from the end if it is not positive. @inline */
function offsetOf(index: i64, length: i64): i64 | undefined {
  if (below(index - 1, length)) return index - 1;
  if (index < 0 && index + length >= 0) return index + length;
  return undefined;
}

/** @operator []/2 @inline @types result = $1.element; result = string if $1 is text */
export function subscript(whole: Value, index: Value): Value | undefined {
  if (isInteger(index)) {
    if (whole instanceof List) {
      const offset = offsetOf(index, whole.size);
      if (offset === undefined) return undefined;
      return listElement(whole, offset);
    }
    if (typeof whole === 'string') {
      const offset = offsetOf(index, whole.length);
      if (offset === undefined) return undefined;
      return whole.slice(offset, offset + 1);
    }
  }
  if (whole instanceof Table) return tableElement(whole, index);
  return subscriptRarely(whole, index);
}

function tableElement(table: Table, key: Value): Value {
  return tableGet(table, key);
}

/** @cold */
function subscriptRarely(whole: Value, index: Value): Value | undefined {
  const key = locateAnywhere(whole, index);
  return key === undefined ? undefined : elementAt(whole, key);
}

function characterOf(whole: Value, index: Value): string | undefined {
  const text = tryText(whole);
  if (text === undefined) runErrorOn(INVALID_TYPE_TO_SUBSCRIPT, whole);
  const offset = offsetOf(toIndex(index), text.length);
  return offset === undefined ? undefined : text.slice(offset, offset + 1);
}

/**
 * @inline
 * @types result = integer if $1 is List | DataRecord; result = $2 if $1 is Table
 * @types result = string if $1 is integer | real | Cset
 */
export function locate(structure: Value, index: Value): Value | undefined {
  if (structure instanceof List) {
    if (isInteger(index)) {
      const offset = offsetOf(index, structure.size);
      return offset === undefined ? undefined : listPlace(structure, offset);
    }
  } else if (structure instanceof Table) {
    return index;
  }
  return locateRarely(structure, index);
}

/** @cold */
function locateRarely(structure: Value, index: Value): Value | undefined {
  return locateAnywhere(structure, index);
}

/** @inline */
function locateAnywhere(structure: Value, index: Value): Value | undefined {
  if (structure instanceof List) {
    const offset = offsetOf(toIndex(index), structure.size);
    return offset === undefined ? undefined : listPlace(structure, offset);
  }
  if (structure instanceof Table) return index;
  return structure instanceof DataRecord ? locateField(structure, index) : characterOf(structure, index);
}

function locateField(record: DataRecord, index: Value): i64 | undefined {
  if (tryAnyInteger(index) !== undefined) return offsetOf(toIndex(index), record.length);
  const name = tryText(index);
  if (name === undefined) runErrorOn(INTEGER_EXPECTED, index);
  return fieldNamed(record, name);
}

/** @inline @types result = size if $1 is string */
export function locateCharacter(text: string, index: Value): i64 | undefined {
  return offsetOf(toIndex(index), text.length);
}

/** @inline @types result = $1.element; result = string if $1 is integer | real | Cset */
export function elementAt(structure: Value, key: Value): Value {
  if (structure instanceof List) return listAt(structure, key as i64);
  if (structure instanceof Table) return tableElement(structure, key);
  return structure instanceof DataRecord ? structure[key as i64] : key;
}

/** @inline @types $1.element = $3; $1:Table.key = $2 */
export function storeElement(structure: Value, key: Value, value: Value): void {
  if (structure instanceof List) listStoreAt(structure, key as i64, value);
  else if (structure instanceof Table) tablePut(structure, key, value);
  else storeRarely(structure, key, value);
}

/** @cold */
function storeRarely(structure: Value, key: Value, value: Value): void {
  if (!(structure instanceof DataRecord)) notAVariable(key);
  structure[key as i64] = value;
}

/** @inline */
export function requireElement(structure: Value, key: Value): void {
  if (!isStructure(structure)) notAVariable(key);
}
