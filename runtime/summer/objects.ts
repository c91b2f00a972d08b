/**
 * The instances of a program's classes, and the serial numbers that order all objects by age.
 *
 * The class of an instance is in the tag of its value, so a selection finds it without a load.
 */
import { FIRST_FREE_TAG, FIRST_OBJECT_TAG, PAIR_BYTES } from '../../src/low/layout.ts';
import { firstRawWord } from '../heap/objects.ts';
import { elementsOf, payloadOf, retag, tagOf } from '../machine.ts';
import type { i64, Value } from '../machine.ts';
import { initializePair } from '../values/arrays.ts';

export class Instance {
  [index: number]: Value;
  constructor(readonly length: i64, readonly serial: i64) {}
}

let lastSerial = 0;

/** @inline */
export function nextSerial(): i64 {
  lastSerial++;
  return lastSerial;
}

/** @inline */
export function isObject(value: Value): boolean {
  return tagOf(value) <= FIRST_OBJECT_TAG;
}

/** @inline */
export function serialOf(object: Value): i64 {
  return firstRawWord(payloadOf(object));
}

/** Until the next allocation, `initializeField` may fill it. @inline */
export function newInstance(fields: i64): Instance {
  return new Instance(fields, nextSerial());
}

/** @inline */
export function initializeField(instance: Instance, index: i64, value: Value): void {
  initializePair(elementsOf(instance) + index * PAIR_BYTES, value);
}

/** Classes are numbered from 0, in the order of their declarations. @inline */
export function instanceValue(instance: Instance, number: i64): Value {
  return retag(FIRST_FREE_TAG - number, instance);
}

/** Negative for a value that is no instance. @inline */
export function classNumber(value: Value): i64 {
  return FIRST_FREE_TAG - tagOf(value);
}

/** @inline */
export function isInstance(value: Value): boolean {
  return tagOf(value) <= FIRST_FREE_TAG;
}

/** @inline */
export function isOfClass(value: Value, number: i64): boolean {
  return tagOf(value) === FIRST_FREE_TAG - number;
}

/** @inline */
export function fetchField(instance: Instance, index: i64): Value {
  return instance[index];
}

/** @inline */
export function storeField(instance: Instance, index: i64, value: Value): void {
  instance[index] = value;
}
