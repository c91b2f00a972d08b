/** Arrays: lists that change only at their end, so that an element's index is also that in the storage. */
import { unlikely } from '../machine.ts';
import type { i64, Value } from '../machine.ts';
import { copyValues, filledValues, initializeElement, NO_VALUES, Values } from '../values/arrays.ts';
import { List, listPut } from '../values/lists.ts';
import { sortValues } from '../values/sort.ts';
import { asCount } from './conversions.ts';
import { lacksField, raise } from './errors.ts';
import { nextSerial } from './objects.ts';
import { sortingOrder } from './types.ts';

/** @inline @types result = new:List; new:List.element = $1.element */
export function arrayOf(storage: Values): List {
  return new List(nextSerial(), storage, 0, storage.length, 0);
}

/** @inline @types result = new:List */
export function emptyArray(): List {
  return arrayOf(NO_VALUES);
}

/**
 * The storage of a denotation. Until the next allocation, `setElement` may fill it.
 * @inline @types result = new:Values
 */
export function newElements(count: i64): Values {
  return new Values(count);
}

/** @inline @types $1.element = $3 */
export function setElement(storage: Values, index: i64, value: Value): void {
  initializeElement(storage, index, value);
}

/**
 * A denotation of constants of one type. The sample tells type inference which.
 * @types result = new:List; new:List.element = $2
 */
export function arrayOfConstants(constants: Values, _sample: Value): List {
  return arrayOf(copyValues(constants, 0, constants.length));
}

/** @types result = new:List; new:List.element = $2 */
export function newArray(size: Value, fill: Value): List {
  return arrayOf(filledValues(asCount(size, 'array'), fill));
}

/** What `next` gives. */
export function pairOf(first: Value, second: Value): List {
  const storage = new Values(2);
  initializeElement(storage, 0, first);
  initializeElement(storage, 1, second);
  return arrayOf(storage);
}

/** @inline */
function arrayWith(self: Value, field: string): List {
  if (!(self instanceof List)) lacksField(self, field);
  return self;
}

/** @inline @types result = $2; $1:List.element = $2 */
export function append(self: Value, value: Value): Value {
  listPut(arrayWith(self, "'append'"), value);
  return value;
}

/** @inline @types result = $1:List.element */
export function deleteLast(self: Value): Value {
  const array = arrayWith(self, "'delete'");
  if (unlikely(array.size === 0)) raise('an empty array has nothing to delete');
  array.size--;
  return array.storage[array.size];
}

/** @inline @types result = $1:List.element */
export function last(self: Value): Value {
  const array = arrayWith(self, "'last'");
  if (unlikely(array.size === 0)) raise('an empty array has no last element');
  return array.storage[array.size - 1];
}

/** @types result = new:List; new:List.element = $1:List.element */
export function sort(self: Value): List {
  const array = arrayWith(self, "'sort'");
  return sortedArray(copyValues(array.storage, 0, array.size));
}

export function sortedArray(storage: Values): List {
  sortValues(storage, sortingOrder);
  return arrayOf(storage);
}
