/** `copy`, which copies what a value holds as well. Parts that were shared are shared in the copy, so cycles end. */
import { payloadAs } from '../machine.ts';
import type { Value } from '../machine.ts';
import { copyValues } from '../values/arrays.ts';
import { dictionaryCells, newDictionary } from '../values/dictionary.ts';
import { List } from '../values/lists.ts';
import { Table, tableGet, tablePut } from '../values/tables.ts';
import { arrayOf } from './arrays.ts';
import { Bits, disj } from './bits.ts';
import { Interval, newInterval, RealInterval } from './intervals.ts';
import { classNumber, instanceValue, isInstance, isObject, newInstance } from './objects.ts';
import type { Instance } from './objects.ts';
import { Scanner, scannerAt } from './scanning.ts';
import { newTable } from './tables.ts';

/** A copy holds what the original does, so to type inference they are one. @types result = $1 */
export function copy(value: Value): Value {
  return isObject(value) ? copyPart(value, new Table(0, null, newDictionary(2))) : value;
}

/** `copies` has the copy of each object met so far. A file is its own. */
function copyPart(value: Value, copies: Table): Value {
  if (!isObject(value)) return value;
  const known = tableGet(copies, value);
  if (known !== null) return known;
  if (isInstance(value)) return copyInstance(value, copies);
  if (value instanceof List) return copyArray(value, copies);
  if (value instanceof Table) return copyEntries(value, copies);
  const result = copyLeaf(value);
  tablePut(copies, value, result);
  return result;
}

function copyLeaf(value: Value): Value {
  if (value instanceof Bits) return disj(value, value);
  if (value instanceof Scanner) return scannerAt(value.text, value.cursor);
  if (value instanceof Interval) return newInterval(value.from, value.to, value.by);
  return value instanceof RealInterval ? newInterval(value.from, value.to, value.by) : value;
}

function copyInstance(value: Value, copies: Table): Value {
  const original = payloadAs<Instance>(value);
  const instance = newInstance(original.length);
  const result = instanceValue(instance, classNumber(value));
  tablePut(copies, value, result);
  for (let index = 0; index < original.length; index++) {
    const part = copyPart(original[index], copies);
    instance[index] = part;
  }
  return result;
}

function copyArray(original: List, copies: Table): List {
  const storage = copyValues(original.storage, 0, original.size);
  const result = arrayOf(storage);
  tablePut(copies, original, result);
  for (let index = 0; index < storage.length; index++) {
    if (!isObject(storage[index])) continue;
    const part = copyPart(storage[index], copies);
    storage[index] = part;
  }
  return result;
}

/** The default value is shared. */
function copyEntries(original: Table, copies: Table): Table {
  const result = newTable(0, original.defaultValue);
  tablePut(copies, original, result);
  const cells = dictionaryCells(original.entries, 2);
  for (let index = 0; index < cells.length; index += 2) {
    tablePut(result, copyPart(cells[index], copies), copyPart(cells[index + 1], copies));
  }
  return result;
}
