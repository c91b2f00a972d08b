/** Arrays of any rank, whose elements stand in one run with the last subscript varying fastest. */
import { PAIR_BYTES } from '../../src/low/layout.ts';
import { requireRoomFor } from '../heap/exhaustion.ts';
import { elementsOf, isInteger, multiplyOverflows, subtractOverflows } from '../machine.ts';
import type { i64, Value } from '../machine.ts';
import { initializePair, initializePairs, Words } from '../values/arrays.ts';
import { searchByte } from '../values/comparison.ts';
import { nextSerial } from './code.ts';
import { isNull, toText, tryInteger } from './conversions.ts';
import { raise } from './errors.ts';
import { ERRONEOUS_PROTOTYPE, Fault, ILLEGAL_TYPE, OBJECT_TOO_LARGE } from './faults.ts';

const PROTOTYPE_TYPE = new Fault(64, 'array first argument is not integer or string', ILLEGAL_TYPE);
const LOWER_BOUND = new Fault(65, 'array first argument lower bound is not integer', ERRONEOUS_PROTOTYPE);
const UPPER_BOUND = new Fault(66, 'array first argument upper bound is not integer', ERRONEOUS_PROTOTYPE);
const EMPTY_DIMENSION = new Fault(67, 'array dimension is zero, negative or out of range', ERRONEOUS_PROTOTYPE);
const TOO_LARGE = new Fault(68, 'array size exceeds maximum permitted', OBJECT_TOO_LARGE);

const COMMA = 44;
const COLON = 58;

/** The commonest ranks have their bounds at hand. The counts of the other rank are zero, so that no index fits them. */
export class SnobolArray {
  [index: number]: Value;
  constructor(
    readonly length: i64,
    readonly serial: i64,
    readonly prototype: string,
    /** For each dimension, its lower bound and then its extent. */
    readonly bounds: Words,
    readonly lower: i64,
    readonly vectorLength: i64,
    readonly rows: i64,
    readonly columnLower: i64,
    readonly columns: i64,
  ) {}
}

/** @inline */
export function rankOf(array: SnobolArray): i64 {
  return array.bounds.length >> 1;
}

/** Its elements are null. */
export function arrayWithBounds(prototype: string, bounds: Words): SnobolArray {
  let length = 1;
  for (let at = 1; at < bounds.length; at += 2) {
    if (multiplyOverflows(length, bounds[at])) raise(TOO_LARGE);
    length *= bounds[at];
  }
  requireRoomFor(length, PAIR_BYTES);
  const vectorLength = bounds.length === 2 ? length : 0;
  const isMatrix = bounds.length === 4;
  return new SnobolArray(
    length, nextSerial(), prototype, bounds, bounds[0], vectorLength,
    isMatrix ? bounds[1] : 0, isMatrix ? bounds[2] : 0, isMatrix ? bounds[3] : 0,
  );
}

export function arrayOfPrototype(prototype: string): SnobolArray {
  let rank = 1;
  for (let at = 0; at < prototype.length; at++) rank += prototype.charCodeAt(at) === COMMA ? 1 : 0;
  const bounds = new Words(2 * rank);
  let start = 0;
  for (let dimension = 0; dimension < rank; dimension++) {
    const end = searchByte(prototype, COMMA, start, prototype.length);
    const colon = searchByte(prototype, COLON, start, end);
    const lower = colon < end ? bound(prototype.slice(start, colon), LOWER_BOUND) : 1;
    const upper = bound(prototype.slice(colon < end ? colon + 1 : start, end), UPPER_BOUND);
    if (upper < lower || subtractOverflows(upper, lower) || upper - lower + 1 < 0) raise(EMPTY_DIMENSION);
    bounds[2 * dimension] = lower;
    bounds[2 * dimension + 1] = upper - lower + 1;
    start = end + 1;
  }
  return arrayWithBounds(prototype, bounds);
}

function bound(numeral: string, fault: Fault): i64 {
  const value = tryInteger(numeral);
  if (!isInteger(value)) raise(fault);
  return value;
}

/** ARRAY(prototype, initial): an array with bounds such as '3,0:9'. @function ARRAY */
export function newArray(prototype: Value, initial: Value): SnobolArray {
  const array = arrayOfPrototype(toText(prototype, PROTOTYPE_TYPE));
  if (isNull(initial)) return array;
  for (let index = 0; index < array.length; index++) initializePair(elementsOf(array) + index * PAIR_BYTES, initial);
  return array;
}

export function copyArray(array: SnobolArray): SnobolArray {
  const copy = arrayWithBounds(array.prototype, array.bounds);
  initializePairs(elementsOf(copy), elementsOf(array), array.length);
  return copy;
}
