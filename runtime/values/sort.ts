/** A stable merge sort of an array, taken as rows of one or two values. The comparison may allocate. */
import type { i64, Value } from '../machine.ts';
import { copyValues } from './arrays.ts';
import type { Values } from './arrays.ts';

/** Negative, zero or positive, as `left` comes before, with or after `right`. */
export type Comparison = (left: Value, right: Value) => i64;

/** What stays the same throughout one sort. */
class Ordering {
  constructor(readonly width: i64, readonly keyColumn: i64, readonly compare: Comparison) {}
}

/** Up to this many rows are sorted by insertion. */
const SHORT_RUN = 4;
/** Up to this many values are not worth a spare array. */
const SHORT_ARRAY = 8;

export function sortValues(values: Values, compare: Comparison): void {
  if (values.length <= SHORT_ARRAY) sortInPlace(values, compare);
  else sortRows(values, new Ordering(1, 0, compare));
}

function sortInPlace(values: Values, compare: Comparison): void {
  for (let next = 1; next < values.length; next++) {
    const value = values[next];
    let gap = next;
    for (; gap > 0 && compare(values[gap - 1], value) > 0; gap--) values[gap] = values[gap - 1];
    values[gap] = value;
  }
}

/** Sorts rows of two values by the first of each (`keyColumn` 0) or by the second (1). */
export function sortPairs(values: Values, keyColumn: i64, compare: Comparison): void {
  sortRows(values, new Ordering(2, keyColumn, compare));
}

function sortRows(values: Values, ordering: Ordering): void {
  sortInto(values, copyValues(values, 0, values.length), 0, values.length, ordering);
}

/** Both arrays start with the same rows in the range. `target` ends with them in order, and `spare` in any. */
function sortInto(target: Values, spare: Values, from: i64, to: i64, ordering: Ordering): void {
  const width = ordering.width;
  if (to - from <= SHORT_RUN * width) {
    insertInto(target, spare, from, to, ordering);
    return;
  }
  const middle = from + (((to - from) >> 1) & -width);
  sortInto(spare, target, from, middle, ordering);
  sortInto(spare, target, middle, to, ordering);
  mergeInto(target, spare, from, middle, to, ordering);
}

function insertInto(target: Values, source: Values, from: i64, to: i64, ordering: Ordering): void {
  const width = ordering.width;
  for (let next = from + width; next < to; next += width) {
    let gap = next;
    for (; gap > from && comesAfter(target, gap - width, source, next, ordering); gap -= width) {
      moveRow(target, gap, target, gap - width, width);
    }
    moveRow(target, gap, source, next, width);
  }
}

function mergeInto(target: Values, source: Values, from: i64, middle: i64, to: i64, ordering: Ordering): void {
  const width = ordering.width;
  let left = from;
  let right = middle;
  let out = from;
  if (comesAfter(source, middle - width, source, middle, ordering)) {
    for (; left < middle && right < to; out += width) {
      // Arithmetic in place of a branch, which would be mispredicted half the time.
      const takeRight = -compareRows(source, left, source, right, ordering) >> 63;
      moveRow(target, out, source, left + ((right - left) & takeRight), width);
      right += width & takeRight;
      left += width & ~takeRight;
    }
  }
  for (; left < middle; left++) {
    target[out] = source[left];
    out++;
  }
  for (; right < to; right++) target[right] = source[right];
}

/** @inline */
function compareRows(first: Values, firstRow: i64, second: Values, secondRow: i64, ordering: Ordering): i64 {
  const compare = ordering.compare;
  return compare(first[firstRow + ordering.keyColumn], second[secondRow + ordering.keyColumn]);
}

/** @inline */
function comesAfter(first: Values, firstRow: i64, second: Values, secondRow: i64, ordering: Ordering): boolean {
  return compareRows(first, firstRow, second, secondRow, ordering) > 0;
}

/** @inline */
function moveRow(target: Values, to: i64, source: Values, from: i64, width: i64): void {
  target[to] = source[from];
  if (width === 2) target[to + 1] = source[from + 1];
}
