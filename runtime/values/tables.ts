/** Tables, which map keys to values and keep the order of insertion. `dictionary.ts` has entries and cursors. */
import type { i64, Results, Value } from '../machine.ts';
import {
  addKey, cellAt, copyDictionary, eachEntry, findKey, findKeyToRead, findKeyToWrite, newDictionary, removeKey,
} from './dictionary.ts';
import type { Dictionary } from './dictionary.ts';

export class Table {
  constructor(readonly serial: i64, readonly defaultValue: Value, readonly entries: Dictionary) {}
}

let tableCount = 0;

function tableOf(defaultValue: Value, entries: Dictionary): Table {
  tableCount++;
  return new Table(tableCount, defaultValue, entries);
}

export function newTable(defaultValue: Value): Table {
  return tableOf(defaultValue, newDictionary(2));
}

export function copyTable(table: Table): Table {
  return tableOf(table.defaultValue, copyDictionary(table.entries));
}

/** @inline */
export function tableSize(table: Table): i64 {
  return table.entries.size;
}

/** @inline */
export function tableHas(table: Table, key: Value): boolean {
  return findKey(table.entries, key) >= 0;
}

/**
 * The key's value, or the default.
 * @inline
 */
export function tableGet(table: Table, key: Value): Value {
  const entry = findKeyToRead(table.entries, key);
  return entry < 0 ? table.defaultValue : tableValueAt(table, entry);
}

export function tablePut(table: Table, key: Value, value: Value): void {
  const found = findKeyToWrite(table.entries, key);
  tableStoreAt(table, found < 0 ? addKey(table.entries, key, found) : found, value);
}

/** The key's entry, made with the default value if there was none. It holds until the next insertion. */
export function tableEnter(table: Table, key: Value): i64 {
  const found = findKey(table.entries, key);
  if (found >= 0) return found;
  const entry = addKey(table.entries, key, found);
  tableStoreAt(table, entry, table.defaultValue);
  return entry;
}

/** @inline */
export function tableKeyAt(table: Table, entry: i64): Value {
  return cellAt(table.entries, entry);
}

/** @inline */
export function tableValueAt(table: Table, entry: i64): Value {
  return cellAt(table.entries, entry + 1);
}

/** @inline */
export function tableStoreAt(table: Table, entry: i64, value: Value): void {
  table.entries.cells[entry + 1] = value;
}

/** @inline */
export function tableDelete(table: Table, key: Value): void {
  removeKey(table.entries, key);
}

/** @inline */
export function* tableKeys(table: Table): Results<Value> {
  for (const entry of eachEntry(table.entries)) yield tableKeyAt(table, entry);
}
