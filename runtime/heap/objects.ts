/** Reading an object by its header (see `src/low/layout.ts`), with no knowledge of its class. */
import {
  CLASS_SHIFT, ELEMENT_KIND_SHIFT, FIRST_OBJECT_TAG, HEADER_BYTES, LENGTH_OFFSET, PAIR_BYTES, PAIR_COUNT_SHIFT,
  PAIR_ELEMENTS, RAW_COUNT_SHIFT, REF_COUNT_SHIFT, REF_ELEMENTS,
} from '../../src/low/layout.ts';
import { below, load64 } from '../machine.ts';
import type { Address, i64 } from '../machine.ts';

/**
 * What a phase of the collector does with a pointer, given the place that holds it. A positive tag is the length of
 * a string, and any other is an object's. The pointer may be zero, or lie outside the heap.
 */
export type Visitor = (slot: Address, tag: i64) => void;

/** The tag that a visitor gets for a ref. No class has it, so it says nothing of the target's. */
export const REF_TAG = -0x10000;

/** The bytes in an element of each kind: the byte at the kind's index, counting from the right. */
const ELEMENT_BYTES = 0x010408081000;

/**
 * Whether a pair with this tag points at anything. An empty string's address means nothing.
 * @inline
 */
export function holdsPointer(tag: i64): boolean {
  return !below(tag - (FIRST_OBJECT_TAG + 1), -FIRST_OBJECT_TAG);
}

/** @inline */
export function tagInHeader(header: i64): i64 {
  return -((header & 0xffff) >> CLASS_SHIFT);
}

/** @inline */
function elementKind(header: i64): i64 {
  return (header >> ELEMENT_KIND_SHIFT) & 7;
}

/** @inline */
function pairsOffset(header: i64): i64 {
  return HEADER_BYTES + ((elementKind(header) + 7) & 8);
}

/** @inline */
function refsOffset(header: i64): i64 {
  return pairsOffset(header) + ((header >> PAIR_COUNT_SHIFT) & 0xffff) * PAIR_BYTES;
}

/** @inline */
function rawOffset(header: i64): i64 {
  return refsOffset(header) + ((header >> REF_COUNT_SHIFT) & 0xffff) * 8;
}

/** @inline */
function elementsOffset(header: i64): i64 {
  return rawOffset(header) + (header >>> RAW_COUNT_SHIFT) * 8;
}

/**
 * Without elements, whatever stands in the place of the length is multiplied by zero.
 * @inline
 */
export function objectBytes(object: Address, header: i64): i64 {
  const elementBytes = (ELEMENT_BYTES >> (elementKind(header) * 8)) & 0xff;
  return elementsOffset(header) + ((load64(object + LENGTH_OFFSET) * elementBytes + 7) & -8);
}

/**
 * The first field that is neither a pair nor a ref, or 0 if there is none.
 * @inline
 */
export function firstRawWord(object: Address): i64 {
  const header = load64(object);
  return header >>> RAW_COUNT_SHIFT === 0 ? 0 : load64(object + rawOffset(header));
}

/** @inline */
export function visitPairs(from: Address, to: Address, visit: Visitor): void {
  for (let pair = from; pair < to; pair += PAIR_BYTES) {
    const tag = load64(pair);
    if (holdsPointer(tag)) visit(pair + 8, tag);
  }
}

/** @inline */
export function visitRefs(from: Address, to: Address, visit: Visitor): void {
  for (let slot = from; slot < to; slot += 8) visit(slot, REF_TAG);
}

/**
 * Visits every pointer in an object, and returns the address at which the object ends.
 * @inline
 */
export function visitObject(object: Address, visit: Visitor): Address {
  const header = load64(object);
  const end = object + objectBytes(object, header);
  visitPairs(object + pairsOffset(header), object + refsOffset(header), visit);
  visitRefs(object + refsOffset(header), object + rawOffset(header), visit);
  if (elementKind(header) === PAIR_ELEMENTS) visitPairs(object + elementsOffset(header), end, visit);
  else if (elementKind(header) === REF_ELEMENTS) visitRefs(object + elementsOffset(header), end, visit);
  return end;
}
