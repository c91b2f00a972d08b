/**
 * Subscripts. An element is its base and a *slot*, an integer that stays good, so an assignment finds the slot (which
 * fails out of bounds), evaluates its right side and then stores, and `T<K> = T<K> + 1` needs one search.
 */
import { below, isInteger, unlikely } from '../machine.ts';
import type { i64, Value } from '../machine.ts';
import { copyValues, filledValues } from '../values/arrays.ts';
import type { Values } from '../values/arrays.ts';
import { cellAt } from '../values/dictionary.ts';
import { rankOf, SnobolArray } from './arrays.ts';
import { toInteger } from './conversions.ts';
import { argumentOf, twoArguments } from './definitions.ts';
import { holds, PADS_SUBSCRIPTS } from './dialect.ts';
import { raise } from './errors.ts';
import { ERRONEOUS_REFERENCE, Fault, ILLEGAL_TYPE } from './faults.ts';
import { SnobolTable, tableSlot, tableValue } from './tables.ts';
import { Access, ByName, newName, noteStore } from './variables.ts';
import type { Name } from './variables.ts';

const NOT_SUBSCRIPTABLE = new Fault(235, 'subscripted operand is not table or array', ERRONEOUS_REFERENCE);
const ARRAY_RANK = new Fault(236, 'array referenced with wrong number of subscripts', ERRONEOUS_REFERENCE);
const TABLE_RANK = new Fault(237, 'table referenced with more than one subscript', ERRONEOUS_REFERENCE);
const SUBSCRIPT_TYPE = new Fault(238, 'array subscript is not integer', ILLEGAL_TYPE);

const ELEMENT_ACCESS = new Access(fetchNamed, assignNamed);

/** `base<index>` @inline */
export function element(base: Value, index: Value): Value | undefined {
  if (base instanceof SnobolArray) {
    if (isInteger(index) && below(index - base.lower, base.vectorLength)) return base[index - base.lower];
  } else if (base instanceof SnobolTable) {
    return tableValue(base, index);
  }
  return elementSlowly(base, index);
}

/** @cold */
function elementSlowly(base: Value, index: Value): Value | undefined {
  const slot = vectorSlot(base, index);
  if (slot === undefined) return undefined;
  return (base as SnobolArray)[slot];
}

/** @inline */
export function elementSlot(base: Value, index: Value): i64 | undefined {
  if (base instanceof SnobolArray) {
    if (isInteger(index) && below(index - base.lower, base.vectorLength)) return index - base.lower;
  } else if (base instanceof SnobolTable) {
    return tableSlot(base, index);
  }
  return vectorSlot(base, index);
}

/** @cold */
function vectorSlot(base: Value, index: Value): i64 | undefined {
  if (!(base instanceof SnobolArray)) raise(NOT_SUBSCRIPTABLE);
  if (rankOf(base) !== 1) return slotAt(base, filledValues(1, index));
  const slot = toInteger(index, SUBSCRIPT_TYPE) - base.lower;
  if (!below(slot, base.length)) return undefined;
  return slot;
}

/** `base<row, column>` @inline */
export function matrixElement(base: Value, row: Value, column: Value): Value | undefined {
  const slot = matrixSlot(base, row, column);
  if (slot === undefined) return undefined;
  return (base as SnobolArray)[slot];
}

/** @inline */
export function matrixSlot(base: Value, row: Value, column: Value): i64 | undefined {
  if (base instanceof SnobolArray && isInteger(row) && isInteger(column)) {
    const down = row - base.lower;
    const across = column - base.columnLower;
    if (below(down, base.rows) && below(across, base.columns)) return down * base.columns + across;
  }
  return matrixSlotSlowly(base, row, column);
}

/** @cold */
function matrixSlotSlowly(base: Value, row: Value, column: Value): i64 | undefined {
  return slotAt(base, twoArguments(row, column));
}

/** For any number of subscripts. */
export function elementAt(base: Value, indices: Values): Value | undefined {
  if (indices.length === 1) return element(base, indices[0]);
  const slot = slotAt(base, indices);
  if (slot === undefined) return undefined;
  return slotValue(base, slot);
}

export function slotAt(base: Value, indices: Values): i64 | undefined {
  if (base instanceof SnobolTable) {
    if (indices.length > 1) raise(TABLE_RANK);
    return tableSlot(base, argumentOf(indices, 0));
  }
  if (!(base instanceof SnobolArray)) raise(NOT_SUBSCRIPTABLE);
  const omitted = rankOf(base) - indices.length;
  if (omitted < 0 || (omitted > 0 && !holds(PADS_SUBSCRIPTS))) raise(ARRAY_RANK);
  let slot = 0;
  for (let dimension = 0; dimension < rankOf(base); dimension++) {
    const offset = toInteger(argumentOf(indices, dimension), SUBSCRIPT_TYPE) - base.bounds[2 * dimension];
    const extent = base.bounds[2 * dimension + 1];
    if (!below(offset, extent)) return undefined;
    slot = slot * extent + offset;
  }
  return slot;
}

/** @inline */
export function slotValue(base: Value, slot: i64): Value {
  if (base instanceof SnobolArray) return base[slot];
  return cellAt((base as SnobolTable).entries, slot);
}

/** @inline */
export function storeSlot(base: Value, slot: i64, value: Value): void {
  setSlot(base, slot, value);
  noteStore(base, slot, value);
}

/** With no trace and no output. @inline */
export function setSlot(base: Value, slot: i64, value: Value): void {
  if (unlikely(!(base instanceof SnobolArray))) storeInTable(base as SnobolTable, slot, value);
  else (base as SnobolArray)[slot] = value;
}

function storeInTable(table: SnobolTable, slot: i64, value: Value): void {
  table.entries.cells[slot] = value;
}

export function slotPlace(base: Value, slot: i64): Name {
  return newName(ELEMENT_ACCESS, base, slot);
}

function fetchNamed(name: Name): Value {
  return slotValue(name.holder, name.key as i64);
}

function assignNamed(name: Name, value: Value): void {
  storeSlot(name.holder, name.key as i64, value);
}

/** ITEM(array, subscript, ...): an element of an array or a table. @function ITEM @byName */
export function item(args: Values): Value | undefined {
  const base = argumentOf(args, 0);
  const slot = slotAt(base, argumentsAfterFirst(args));
  if (slot === undefined) return undefined;
  return new ByName(slotPlace(base, slot));
}

export function argumentsAfterFirst(args: Values): Values {
  return args.length === 0 ? args : copyValues(args, 1, args.length - 1);
}
