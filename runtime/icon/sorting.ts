/** `sort` and `sortf`, and the order that they give to values of every type. */
import { File } from '../io/file.ts';
import { below, bitOf, isInteger, isReal, tagOf } from '../machine.ts';
import type { i64, Value } from '../machine.ts';
import { compareIntegers } from '../numbers/integers.ts';
import type { Integer } from '../numbers/integers.ts';
import { copyValues, type Values } from '../values/arrays.ts';
import { compareStrings } from '../values/comparison.ts';
import { Cset, csetToString } from '../values/csets.ts';
import { dictionaryCells } from '../values/dictionary.ts';
import { LargeInteger } from '../values/large.ts';
import { List, listElement, listOf, listPut, listWithRoom } from '../values/lists.ts';
import { DataRecord, recordValues } from '../values/records.ts';
import { ValueSet } from '../values/sets.ts';
import { sortPairs, sortValues } from '../values/sort.ts';
import { Table } from '../values/tables.ts';
import { toIntegerOr } from './conversions.ts';
import { runErrorOn } from './errors.ts';
import { keywordOfFile } from './files.ts';
import { INVALID_VALUE, SEQUENCE_OR_SET_EXPECTED, STRUCTURE_EXPECTED } from './messages.ts';
import { Procedure } from './procedures.ts';
import { serial } from './structures.ts';

/** Values sort first by type. Rank 6 is that of co-expressions. */
function rankOf(value: Value): i64 {
  if (value === null) return 0;
  if (isInteger(value) || value instanceof LargeInteger) return 1;
  if (isReal(value)) return 2;
  if (typeof value === 'string') return 3;
  if (value instanceof Cset) return 4;
  if (value instanceof File) return 5;
  if (value instanceof Procedure) return 7;
  if (value instanceof List) return 8;
  if (value instanceof ValueSet) return 9;
  if (value instanceof Table) return 10;
  return value instanceof DataRecord ? 11 : 6;
}

function compareValues(left: Value, right: Value): i64 {
  if (isInteger(left) && isInteger(right)) return bitOf(left > right) - bitOf(left < right);
  if (typeof left === 'string' && typeof right === 'string') return compareStrings(left, right);
  if (isReal(left) && isReal(right)) return bitOf(left > right) - bitOf(left < right);
  const byType = rankOf(left) - rankOf(right);
  return byType !== 0 ? byType : compareOfOneType(left, right);
}

function nameOfFile(file: File): string {
  const keyword = keywordOfFile(file);
  return keyword === undefined ? file.name : keyword;
}

function compareOfOneType(left: Value, right: Value): i64 {
  if (left instanceof LargeInteger || right instanceof LargeInteger) {
    return compareIntegers(left as Integer, right as Integer);
  }
  if (left instanceof Cset) return compareStrings(csetToString(left), csetToString(right as Cset));
  if (left instanceof File) return compareStrings(nameOfFile(left), nameOfFile(right as File));
  if (left instanceof Procedure) return compareStrings(left.name, (right as Procedure).name);
  if (left instanceof DataRecord && right instanceof DataRecord && left.shape !== right.shape) {
    return compareStrings(left.shape.name, right.shape.name);
  }
  const first = serial(left);
  const second = serial(right);
  return first === undefined || second === undefined ? 0 : first - second;
}

/** A new array of the elements of a list, record or set. For anything else, it is the given error. */
function elementsToSort(structure: Value, error: i64): Values {
  if (structure instanceof List) return copyValues(structure.storage, structure.start, structure.size);
  if (structure instanceof DataRecord) return recordValues(structure);
  if (structure instanceof ValueSet) return dictionaryCells(structure.members, 1);
  runErrorOn(error, structure);
}

/**
 * sort(X, i): a list of the elements in order. A table sorts by key if i is odd, else by value, and gives a list of
 * pairs for 1 and 2, or keys and values in turn for 3 and 4.
 * @builtin sort @quiet
 * @types result = new:List; new:List.element = $1.element | $1:Table.key
 * @types new:List.element = new:List if $1 is Table
 */
export function sort(structure: Value, i: Value): List {
  if (structure instanceof Table) return sortTable(structure, toIntegerOr(i, 1));
  const values = elementsToSort(structure, STRUCTURE_EXPECTED);
  sortValues(values, compareValues);
  return listOf(values);
}

function sortTable(table: Table, form: i64): List {
  if (form < 1 || form > 4) runErrorOn(INVALID_VALUE, form);
  const cells = dictionaryCells(table.entries, 2);
  sortPairs(cells, (form - 1) & 1, compareValues);
  if (form > 2) return listOf(cells);
  const pairs = listWithRoom(cells.length >> 1);
  for (let index = 0; index < cells.length; index += 2) listPut(pairs, listOf(copyValues(cells, index, 2)));
  return pairs;
}

/** The field by which `sortf` is sorting. No comparison runs the user's code, so sorts do not nest. */
let sortField: i64 = 1;

/** @inline */
function fieldIndex(size: i64): i64 {
  return sortField > 0 ? sortField - 1 : sortField + size;
}

function fieldToSortBy(value: Value): Value | undefined {
  if (value instanceof List && below(fieldIndex(value.size), value.size)) {
    return listElement(value, fieldIndex(value.size));
  }
  if (value instanceof DataRecord && below(fieldIndex(value.length), value.length)) {
    return value[fieldIndex(value.length)];
  }
  return undefined;
}

/** Lists, and then records, sort by the field, after those of their type that lack it. */
function compareByField(left: Value, right: Value): i64 {
  if (tagOf(left) !== tagOf(right)) return compareValues(left, right);
  const first = fieldToSortBy(left);
  const second = fieldToSortBy(right);
  if (first === undefined) return second === undefined ? compareValues(left, right) : -1;
  if (second === undefined) return 1;
  const order = compareValues(first, second);
  return order !== 0 ? order : compareValues(left, right);
}

/**
 * sortf(X, i): a list of the elements, in the order of their i-th fields. @builtin sortf @quiet
 * @types result = new:List; new:List.element = $1.element
 */
export function sortf(structure: Value, i: Value): List {
  const values = elementsToSort(structure, SEQUENCE_OR_SET_EXPECTED);
  sortField = toIntegerOr(i, 1);
  if (sortField === 0) runErrorOn(INVALID_VALUE, sortField);
  sortValues(values, compareByField);
  return listOf(values);
}
