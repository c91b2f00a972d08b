/**
 * The order in which SPITBOL's SORT meets the rows of a table, and so leaves those with equal keys: by the buckets
 * of its hash table, from the last. Reports of counts depend on it. Keys that it hashes by address keep their order.
 */
import { addressOf, floatBits, isInteger, isReal } from '../machine.ts';
import type { i64, Value } from '../machine.ts';
import { Values } from '../values/arrays.ts';
import { loadBytes } from '../values/memory.ts';
import { sortPairs } from '../values/sort.ts';
import { arrayWithBounds } from './arrays.ts';
import type { SnobolArray } from './arrays.ts';

const HASHED_BYTES = 24;

/** `rows` has a key and a value in each row. */
export function inBucketOrder(rows: SnobolArray, buckets: i64): SnobolArray {
  const order = new Values(2 * rows.rows);
  for (let row = 0; row < rows.rows; row++) {
    order[2 * row] = hashOf(rows[2 * row]) % buckets;
    order[2 * row + 1] = row;
  }
  sortPairs(order, 0, laterFirst);
  return reordered(rows, order);
}

/** A copy of an array, with its rows in the order of the second of each pair. */
export function reordered(source: SnobolArray, order: Values): SnobolArray {
  const width = Math.max(source.columns, 1);
  const result = arrayWithBounds(source.prototype, source.bounds);
  for (let row = 0; 2 * row < order.length; row++) {
    const from = (order[2 * row + 1] as i64) * width;
    for (let column = 0; column < width; column++) result[row * width + column] = source[from + column];
  }
  return result;
}

function laterFirst(left: Value, right: Value): i64 {
  return (right as i64) - (left as i64);
}

function hashOf(key: Value): i64 {
  if (isInteger(key)) return Math.abs(key);
  if (isReal(key)) return Math.abs(floatBits(key));
  if (typeof key !== 'string') return 0;
  let hash = key.length;
  for (let at = 0; at < Math.min(key.length, HASHED_BYTES); at += 8) {
    hash ^= loadBytes(addressOf(key) + at, Math.min(key.length - at, 8));
  }
  return (hash << 1) >>> 1;
}
