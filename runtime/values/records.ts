/** Records, and the shapes that the compiler makes for their declarations. */
import { PAIR_BYTES } from '../../src/low/layout.ts';
import { elementsOf } from '../machine.ts';
import type { i64, Value } from '../machine.ts';
import { initializePair, initializePairs, Values } from './arrays.ts';
import type { Integers } from './arrays.ts';

export class Shape {
  constructor(
    readonly name: string,
    readonly fieldNames: Values,
    /** For each of the program's field numbers, the index of that field here, or -1. */
    readonly fieldIndexes: Integers,
    /** How many records of this shape have been made. */
    public count: i64,
  ) {}
}

export class DataRecord {
  [index: number]: Value;
  constructor(readonly length: i64, readonly shape: Shape, readonly serial: i64) {}
}

/**
 * The fields start as empty strings. Until the next allocation, `initializeField` may fill them.
 * @inline
 */
export function newRecord(shape: Shape, length: i64): DataRecord {
  const serial = shape.count + 1;
  shape.count = serial;
  return new DataRecord(length, shape, serial);
}

/** @inline */
export function initializeField(record: DataRecord, index: i64, value: Value): void {
  initializePair(elementsOf(record) + index * PAIR_BYTES, value);
}

/** The fields, in a new array. */
export function recordValues(record: DataRecord): Values {
  const values = new Values(record.length);
  initializePairs(elementsOf(values), elementsOf(record), record.length);
  return values;
}

export function copyRecord(record: DataRecord): DataRecord {
  const copy = newRecord(record.shape, record.length);
  initializePairs(elementsOf(copy), elementsOf(record), record.length);
  return copy;
}
