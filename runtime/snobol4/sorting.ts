/** SORT and RSORT, which give a new array of the rows of an array or a table. Rows with equal keys keep their order. */
import { isInteger, isReal } from '../machine.ts';
import type { i64, Value } from '../machine.ts';
import { Values } from '../values/arrays.ts';
import { compareStrings } from '../values/comparison.ts';
import { DataRecord } from '../values/records.ts';
import { sortPairs } from '../values/sort.ts';
import type { Comparison } from '../values/sort.ts';
import { compareNumbers } from './arithmetic.ts';
import { rankOf, SnobolArray } from './arrays.ts';
import { inBucketOrder, reordered } from './buckets.ts';
import { isNull, toInteger } from './conversions.ts';
import type { Numeric } from './conversions.ts';
import { holds, SORTS_FROM_BUCKETS, SORTS_TYPES_BY_NAME } from './dialect.ts';
import { raise } from './errors.ts';
import { ERRONEOUS_REFERENCE, Fault, ILLEGAL_TYPE } from './faults.ts';
import { fieldNamed } from './records.ts';
import { SnobolTable, tableToArray } from './tables.ts';
import { dataType, typeName } from './types.ts';
import { toSymbol } from './variables.ts';

const NOT_SORTABLE = new Fault(256, 'sort/rsort 1st arg not suitable array or table', ILLEGAL_TYPE);
const BAD_FIELD = new Fault(257, 'erroneous 2nd arg in sort/rsort of vector', ILLEGAL_TYPE);
const BAD_COLUMN = new Fault(258, 'sort/rsort 2nd arg out of range or non-integer', ERRONEOUS_REFERENCE);

/** The macro implementation's order. Declared types come last. */
const TYPE_ORDER: readonly string[] = ['STRING', 'PATTERN', 'ARRAY', 'TABLE', 'INTEGER', 'CODE', 'NAME', 'EXPRESSION'];

/** SORT(rows, key): the key is a column, or for a vector of records a field. @function SORT */
export function sortAscending(rows: Value, key: Value): SnobolArray | undefined {
  return sorted(rows, key, ascending);
}

/** RSORT(rows, key): as SORT, in descending order. @function RSORT */
export function sortDescending(rows: Value, key: Value): SnobolArray | undefined {
  return sorted(rows, key, descending);
}

function sorted(rows: Value, key: Value, compare: Comparison): SnobolArray | undefined {
  const source = rows instanceof SnobolTable ? rowsOf(rows) : sortableArray(rows);
  if (source === undefined) return undefined;
  const order = rankOf(source) === 1 ? vectorKeys(source, key) : columnKeys(source, key);
  sortPairs(order, 0, compare);
  return reordered(source, order);
}

function rowsOf(table: SnobolTable): SnobolArray | undefined {
  const rows = tableToArray(table);
  if (rows === undefined || !holds(SORTS_FROM_BUCKETS)) return rows;
  return inBucketOrder(rows, Math.max(table.declaredSize, 1));
}

function sortableArray(rows: Value): SnobolArray {
  if (!(rows instanceof SnobolArray) || rankOf(rows) > 2) raise(NOT_SORTABLE);
  return rows;
}

/** Each row's key, and after it the row's number. */
function columnKeys(matrix: SnobolArray, key: Value): Values {
  const column = isNull(key) ? 0 : toInteger(key, BAD_COLUMN) - matrix.columnLower;
  if (column < 0 || column >= matrix.columns) raise(BAD_COLUMN);
  const keys = new Values(2 * matrix.rows);
  for (let row = 0; row < matrix.rows; row++) {
    keys[2 * row] = matrix[row * matrix.columns + column];
    keys[2 * row + 1] = row;
  }
  return keys;
}

function vectorKeys(vector: SnobolArray, key: Value): Values {
  const field = isNull(key) ? null : toSymbol(key, BAD_FIELD);
  const keys = new Values(2 * vector.length);
  for (let row = 0; row < vector.length; row++) {
    const value = vector[row];
    const index = field !== null && value instanceof DataRecord ? fieldNamed(value, field) : -1;
    keys[2 * row] = index < 0 ? value : (value as DataRecord)[index];
    keys[2 * row + 1] = row;
  }
  return keys;
}

export function ascending(left: Value, right: Value): i64 {
  if (typeof left === 'string' && typeof right === 'string') return compareStrings(left, right);
  if (isNumeric(left) && isNumeric(right)) return compareNumbers(left as Numeric, right as Numeric);
  const first: Value = isReal(left) ? 0 : left;
  const second: Value = isReal(right) ? 0 : right;
  const order = holds(SORTS_TYPES_BY_NAME) ? 0 : typeRank(first) - typeRank(second);
  return order === 0 ? compareStrings(dataType(first), dataType(second)) : order;
}

function descending(left: Value, right: Value): i64 {
  return ascending(right, left);
}

/** @inline */
function isNumeric(value: Value): boolean {
  return isInteger(value) || isReal(value);
}

function typeRank(value: Value): i64 {
  const name = typeName(value);
  let rank = 0;
  while (rank < TYPE_ORDER.length && TYPE_ORDER[rank] !== name) rank++;
  return rank;
}
