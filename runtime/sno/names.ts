/**
 * Names made at run time by `$`. Each has a number. The compiler lists the program's own names, which have the
 * first numbers, and holds their variables itself; the variables of all other names are here.
 */
import { isInteger } from '../machine.ts';
import type { i64, Value } from '../machine.ts';
import type { Values } from '../values/arrays.ts';
import { emptyList, listElement, listPut, listStore } from '../values/lists.ts';
import type { List } from '../values/lists.ts';
import { newTable, tableEnter, tableStoreAt, tableValueAt } from '../values/tables.ts';
import type { Table } from '../values/tables.ts';

/** The table leads from a name to its number, and that is its index in the two lists. */
class Directory {
  constructor(readonly numbers: Table, readonly names: List, readonly values: List) {}
}

let directory: Directory | null = null;

export function numberNames(listed: Values): void {
  directory = new Directory(newTable(null), emptyList(), emptyList());
  for (let index = 0; index < listed.length; index++) numberOfName(listed[index] as string);
}

export function numberOfName(name: string): i64 {
  const known = directory as Directory;
  const entry = tableEnter(known.numbers, name);
  const found = tableValueAt(known.numbers, entry);
  if (isInteger(found)) return found;
  const number = known.names.size;
  tableStoreAt(known.numbers, entry, number);
  listPut(known.names, name);
  listPut(known.values, '');
  return number;
}

export function nameOfNumber(number: i64): string {
  return listElement((directory as Directory).names, number) as string;
}

/** @inline */
export function fetchUnlisted(number: i64): Value {
  return listElement((directory as Directory).values, number);
}

export function storeUnlisted(number: i64, value: Value): void {
  listStore((directory as Directory).values, number, value);
}

/**
 * Sends every number past the cases of a dispatch to its last target.
 * @inline
 */
export function atMost(number: i64, last: i64): i64 {
  return number < last ? number : last;
}
