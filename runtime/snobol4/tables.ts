/** Tables. No key is ever deleted, so the index of a value's cell names it for good. */
import { unlikely } from '../machine.ts';
import type { i64, Value } from '../machine.ts';
import { addKey, cellAt, copyDictionary, findKeyToRead, findKeyToWrite, newDictionary } from '../values/dictionary.ts';
import type { Dictionary } from '../values/dictionary.ts';
import { arrayOfPrototype } from './arrays.ts';
import type { SnobolArray } from './arrays.ts';
import { nextSerial } from './code.ts';
import { isNull, toInteger } from './conversions.ts';
import { DEFAULT_TABLE_SIZE, FIRST_ROW_WINS, holds, READING_MAKES_ENTRIES, setting } from './dialect.ts';
import { raise } from './errors.ts';
import { Fault, ILLEGAL_NEGATIVE, ILLEGAL_TYPE, VARIABLE_REQUIRED } from './faults.ts';

const SIZE_TYPE = new Fault(195, 'table argument is not integer', ILLEGAL_TYPE);
const SIZE_NEGATIVE = new Fault(196, 'table argument is out of range', ILLEGAL_NEGATIVE);
const NOT_A_TABLE = new Fault(235, 'subscripted operand is not table or array', ILLEGAL_TYPE);
const FROZEN = new Fault(42, 'attempt to change value of protected variable', VARIABLE_REQUIRED);

const DEFAULT_GROWTH = 10;

export class SnobolTable {
  /** Whether it refuses new keys. */
  frozen: boolean = false;

  /** The two sizes do not affect how it is stored. */
  constructor(
    readonly serial: i64,
    readonly entries: Dictionary,
    readonly defaultValue: Value,
    readonly declaredSize: i64,
    readonly growth: i64,
  ) {}
}

function sizeOr(value: Value, otherwise: i64): i64 {
  const size = toInteger(value, SIZE_TYPE);
  if (size < 0) raise(SIZE_NEGATIVE);
  return size === 0 ? otherwise : size;
}

/** TABLE(size, growth, default): a new table. @function TABLE */
export function newTable(size: Value, growth: Value, defaultValue: Value): SnobolTable {
  const declaredSize = sizeOr(size, setting(DEFAULT_TABLE_SIZE));
  return new SnobolTable(nextSerial(), newDictionary(2), defaultValue, declaredSize, sizeOr(growth, DEFAULT_GROWTH));
}

export function copyTable(table: SnobolTable): SnobolTable {
  const entries = copyDictionary(table.entries);
  return new SnobolTable(nextSerial(), entries, table.defaultValue, table.declaredSize, table.growth);
}

export function tableValue(table: SnobolTable, key: Value): Value {
  const entry = findKeyToRead(table.entries, key);
  if (entry >= 0) return cellAt(table.entries, entry + 1);
  if (holds(READING_MAKES_ENTRIES) && !table.frozen) newSlot(table, key, entry);
  return table.defaultValue;
}

/** The cell of a key's value, which is made if there is none. */
export function tableSlot(table: SnobolTable, key: Value): i64 {
  const found = findKeyToWrite(table.entries, key);
  if (found >= 0) return found + 1;
  if (unlikely(table.frozen)) raise(FROZEN);
  return newSlot(table, key, found);
}

function newSlot(table: SnobolTable, key: Value, miss: i64): i64 {
  const slot = addKey(table.entries, key, miss) + 1;
  table.entries.cells[slot] = table.defaultValue;
  return slot;
}

/** A row for each key whose value is not null, in the order of their making. It fails if there are none. */
export function tableToArray(table: SnobolTable): SnobolArray | undefined {
  const entries = table.entries;
  let rows = 0;
  for (let entry = 0; entry < entries.used; entry += 2) rows += isNull(cellAt(entries, entry + 1)) ? 0 : 1;
  if (rows === 0) return undefined;
  const array = arrayOfPrototype(`${rows},2`);
  let filled = 0;
  for (let entry = 0; entry < entries.used; entry += 2) {
    if (isNull(cellAt(entries, entry + 1))) continue;
    array[filled] = cellAt(entries, entry);
    array[filled + 1] = cellAt(entries, entry + 1);
    filled += 2;
  }
  return array;
}

export function arrayToTable(array: SnobolArray): SnobolTable | undefined {
  if (array.columns !== 2) return undefined;
  const table = newTable(array.rows, '', '');
  for (let at = 0; at < array.length; at += 2) {
    const used = table.entries.used;
    const slot = tableSlot(table, array[at]);
    if (table.entries.used > used || !holds(FIRST_ROW_WINS)) table.entries.cells[slot] = array[at + 1];
  }
  return table;
}

function setFrozen(table: Value, frozen: boolean): void {
  if (!(table instanceof SnobolTable)) raise(NOT_A_TABLE);
  table.frozen = frozen;
}

/** @function FREEZE */
export function freeze(table: Value): void {
  setFrozen(table, true);
}

/** @function THAW */
export function thaw(table: Value): void {
  setFrozen(table, false);
}
