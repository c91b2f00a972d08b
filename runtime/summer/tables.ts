/** Tables. Only live entries are kept: to store the default value is to delete the key. */
import type { Value } from '../machine.ts';
import { dictionaryCells, newDictionary } from '../values/dictionary.ts';
import { sameValue } from '../values/identity.ts';
import { List } from '../values/lists.ts';
import { Table, tableDelete, tableGet, tablePut } from '../values/tables.ts';
import { pairOf, sortedArray } from './arrays.ts';
import { asCount, asInteger } from './conversions.ts';
import { expected } from './errors.ts';
import { nextSerial } from './objects.ts';

/** A table grows as it must, so the estimate is not used. @types result = new:Table; new:Table.element = $2 */
export function newTable(estimate: Value, defaultValue: Value): Table {
  asInteger(estimate, 'table');
  return new Table(nextSerial(), defaultValue, newDictionary(2));
}

/** @inline */
export function updateEntry(table: Table, key: Value, value: Value): void {
  if (sameValue(value, table.defaultValue)) tableDelete(table, key);
  else tablePut(table, key, value);
}

/** For a denotation. @types $1.key = $2; $1.element = $3 */
export function enter(table: Table, key: Value, value: Value): void {
  updateEntry(table, key, value);
}

export function sortedKeys(table: Table): List {
  return sortedArray(dictionaryCells(table.entries, 1));
}

/** The value of a key, unless its entry is dead. */
export function liveValue(table: Table, key: Value): Value | undefined {
  const value = tableGet(table, key);
  return sameValue(value, table.defaultValue) ? undefined : value;
}

/** The state is the keys, as they were at the start, and the index of the next one. */
export function nextOfTable(table: Table, state: Value): List | undefined {
  const pair = state === null ? pairOf(sortedKeys(table), 0) : state;
  if (!(pair instanceof List) || pair.size !== 2) expected('next', 'the state that it gave', state);
  const keys = pair.storage[0];
  if (!(keys instanceof List)) expected('next', 'an array of keys', keys);
  for (let index = asCount(pair.storage[1], 'next'); index < keys.size; index++) {
    const value = liveValue(table, keys.storage[index]);
    if (value !== undefined) return pairOf(value, pairOf(keys, index + 1));
  }
  return undefined;
}
