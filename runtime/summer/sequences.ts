/**
 * The fields that several of the library's classes have, and `for` over those classes. Arrays and strings are dealt
 * with inline, and the rest is behind one call.
 */
import { below, isInteger } from '../machine.ts';
import type { i64, Value } from '../machine.ts';
import { List } from '../values/lists.ts';
import { Table, tableGet, tableSize } from '../values/tables.ts';
import { pairOf } from './arrays.ts';
import { asBit, bitAt, Bits, setBit } from './bits.ts';
import { asCount } from './conversions.ts';
import { badIndex, lacksField } from './errors.ts';
import { indices, Interval, numberAfter, RealInterval } from './intervals.ts';
import { liveValue, nextOfTable, sortedKeys, updateEntry } from './tables.ts';

/** @inline @types result = size */
export function size(self: Value): i64 {
  if (self instanceof List) return self.size;
  return typeof self === 'string' ? self.length : sizeOfAny(self, "'size'");
}

/** @cold */
function sizeOfAny(self: Value, field: string): i64 {
  if (self instanceof Table) return tableSize(self);
  if (self instanceof Bits) return self.size;
  if (self instanceof List) return self.size;
  if (typeof self !== 'string') lacksField(self, field);
  return self.length;
}

/**
 * @inline
 * @types result = $1:List.element | $1:Table.element | $1:string; result = size if $1 is summer/Bits
 */
export function retrieve(self: Value, index: Value): Value {
  if (self instanceof List) {
    if (isInteger(index) && below(index, self.size)) return self.storage[index];
  } else if (typeof self === 'string') {
    if (isInteger(index) && below(index, self.length)) return self.slice(index, index + 1);
  }
  return retrieveOther(self, index);
}

/** @cold */
function retrieveOther(self: Value, index: Value): Value {
  if (self instanceof Table) return tableGet(self, index);
  if (self instanceof Bits && isInteger(index) && below(index, self.size)) return bitAt(self, index);
  badIndex(self, index, sizeOfAny(self, "'retrieve', so it has no elements"));
}

/**
 * @inline
 * @types result = $3; $1:List.element = $3; $1:Table.element = $3; $1:Table.key = $2
 */
export function update(self: Value, index: Value, value: Value): Value {
  if (self instanceof List && isInteger(index) && below(index, self.size)) self.storage[index] = value;
  else updateOther(self, index, value);
  return value;
}

/** @cold */
function updateOther(self: Value, index: Value, value: Value): void {
  const field = "'update', so no element of it can be assigned to";
  if (self instanceof Table) updateEntry(self, index, value);
  else if (self instanceof Bits && isInteger(index) && below(index, self.size)) {
    setBit(self, index, asBit(value, 'update'));
  } else if (typeof self === 'string') lacksField(self, field);
  else badIndex(self, index, sizeOfAny(self, field));
}

/**
 * @types result = new:List if $1 is Table; new:List.element = $1:Table.key
 * result = summer/Interval if $1 is List | string | summer/Bits
 */
export function index(self: Value): List | Interval {
  if (self instanceof Table) return sortedKeys(self);
  return indices(sizeOfAny(self, "'index'"));
}

export function next(self: Value, state: Value): List | undefined {
  if (self instanceof Table) return nextOfTable(self, state);
  if (self instanceof Interval || self instanceof RealInterval) {
    const number = numberAfter(self, state);
    return number === undefined ? undefined : pairOf(number, number);
  }
  const count = sizeOfAny(self, "'next'");
  const position = state === null ? 0 : asCount(state, 'next');
  return position < count ? pairOf(retrieve(self, position), position + 1) : undefined;
}

/** What a `for` over a table or over reals keeps besides its count of steps. */
export class Walk {
  constructor(public state: Value, public skipped: i64) {}
}

/** @inline */
export function startWalk(source: Value): Walk | null {
  return source instanceof Table || source instanceof RealInterval ? new Walk(null, 0) : null;
}

/**
 * The value for a step of a `for`, counted from 0. It gives what `next` would, but makes no pair.
 * @inline
 * @types result = $1:List.element | $1:Table.element | $1:string
 * result = integer if $1 is summer/Bits | summer/Interval; result = real if $1 is summer/RealInterval
 */
export function itemAt(source: Value, walk: Walk | null, step: i64): Value | undefined {
  if (source instanceof List) return step < source.size ? source.storage[step] : undefined;
  if (source instanceof Interval) return step < source.count ? source.from + step * source.by : undefined;
  if (typeof source === 'string') return step < source.length ? source.slice(step, step + 1) : undefined;
  return otherItem(source, walk, step);
}

/** @inline */
export function nextStep(step: i64): i64 {
  return step + 1;
}

/** @cold */
function otherItem(source: Value, walk: Walk | null, step: i64): Value | undefined {
  if (source instanceof Bits) return step < source.size ? bitAt(source, step) : undefined;
  if (walk === null) lacksField(source, "'next', so 'for' cannot take values from it");
  if (source instanceof Table) return tableItem(source, walk, step);
  const number = numberAfter(source as RealInterval, walk.state);
  if (number !== undefined) walk.state = number;
  return number;
}

/** The keys are those of the first step. One whose entry has died since is skipped. */
function tableItem(table: Table, walk: Walk, step: i64): Value | undefined {
  if (step === 0) walk.state = sortedKeys(table);
  const keys = walk.state as List;
  for (; step + walk.skipped < keys.size; walk.skipped++) {
    const value = liveValue(table, keys.storage[step + walk.skipped]);
    if (value !== undefined) return value;
  }
  return undefined;
}
