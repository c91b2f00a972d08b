/** Arrays of a fixed length, from which the other structures are built. Indexing is unchecked. */
import { PAIR_BYTES } from '../../src/low/layout.ts';
import { requireRoomFor } from '../heap/exhaustion.ts';
import { elementsOf, payloadOf, store64, tagOf } from '../machine.ts';
import type { Address, i32, i64, u8, Value } from '../machine.ts';
import { copyChunks } from './memory.ts';

export class Values {
  [index: number]: Value;
  constructor(readonly length: i64) {}
}

export class Words {
  [index: number]: i64;
  constructor(readonly length: i64) {}
}

export class Integers {
  [index: number]: i32;
  constructor(readonly length: i64) {}
}

export class Bytes {
  [index: number]: u8;
  constructor(readonly length: i64) {}
}

export const NO_VALUES = new Values(0);

/** `length` copies of a value. The length may be any that is not negative, however large. */
export function filledValues(length: i64, value: Value): Values {
  requireRoomFor(length, PAIR_BYTES);
  const values = new Values(length);
  for (let index = 0; index < length; index++) initializeElement(values, index, value);
  return values;
}

export function copyValues(source: Values, from: i64, count: i64): Values {
  const values = new Values(count);
  initializeElements(values, 0, source, from, count);
  return values;
}

// What follows writes pairs with no barrier, so nothing may have been allocated since the target was.

/** @inline */
export function initializeElement(target: Values, index: i64, value: Value): void {
  initializePair(elementsOf(target) + index * PAIR_BYTES, value);
}

export function initializeElements(target: Values, to: i64, source: Values, from: i64, count: i64): void {
  initializePairs(elementsOf(target) + to * PAIR_BYTES, elementsOf(source) + from * PAIR_BYTES, count);
}

/** @inline */
export function initializePair(slot: Address, value: Value): void {
  store64(slot, tagOf(value));
  store64(slot + 8, payloadOf(value));
}

/** @inline */
export function initializePairs(to: Address, from: Address, count: i64): void {
  if (count !== 0) copyChunks(to, from, count * PAIR_BYTES);
}
