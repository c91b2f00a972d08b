/**
 * When two values are the same, and hashes that agree with that. A hash has 32 bits, of which the top are best.
 *
 * Numbers, strings and csets go by content, and other objects by identity. Objects move, so one in the heap
 * is hashed by its first raw word: a class whose instances can be keys declares a `serial` before its other integers.
 */
import { FIRST_OBJECT_TAG, INTEGER_TAG } from '../../src/low/layout.ts';
import { stackTop } from '../heap/exhaustion.ts';
import { firstRawWord } from '../heap/objects.ts';
import { isInHeap } from '../heap/spaces.ts';
import { clockNanoseconds } from '../io/system.ts';
import {
  addressOf, below, floatBits, isInteger, isReal, load64, multiplyHigh, payloadOf, tagOf, wide,
} from '../machine.ts';
import type { f64, i64, Value } from '../machine.ts';
import { sameBytes, sameString } from './comparison.ts';
import { Cset, sameCset } from './csets.ts';
import { LargeInteger, sameLargeInteger } from './large.ts';
import { loadBytes } from './memory.ts';

/** 2 to the 64th over the golden ratio, which spreads consecutive integers evenly. */
const GOLDEN = wide(0x9e3779b97f4a7c15n);

/** @inline */
export function sameValue(left: Value, right: Value): boolean {
  if (tagOf(left) !== tagOf(right)) return false;
  if (below(tagOf(right) - 1, 8)) return sameBytes(payloadOf(left), payloadOf(right), tagOf(right));
  if (payloadOf(left) === payloadOf(right)) return true;
  return tagOf(left) !== INTEGER_TAG && tagOf(right) !== INTEGER_TAG && sameContent(left, right);
}

/** For values with one tag and different payloads. */
function sameContent(left: Value, right: Value): boolean {
  if (typeof left === 'string') return sameString(left, right as string);
  if (left instanceof Cset) return sameCset(left, right as Cset);
  if (left instanceof LargeInteger) return sameLargeInteger(left, right as LargeInteger);
  if (isReal(left)) return isReal(right) && left === right;
  return left === null;
}

/** @inline */
function mix(word: i64): i64 {
  return multiplyHigh(word, GOLDEN) ^ (word * GOLDEN);
}

/** A seed that whoever chose the keys could not foresee. It is never zero. */
export function newSeed(): i64 {
  return mix(mix(clockNanoseconds()) ^ stackTop) | 1;
}

/** @inline */
export function hashInteger(integer: i64): i64 {
  return (integer * GOLDEN) >>> 32;
}

/**
 * For a string of 1 to 8 bytes, which `word` holds.
 * @inline
 */
export function hashShortString(word: i64, length: i64): i64 {
  return hashInteger((word ^ (word >>> 29)) + length);
}

/** @inline */
export function hashString(text: string, seed: i64): i64 {
  if (text.length === 0) return 0;
  if (text.length <= 8) return hashShortString(loadBytes(addressOf(text), text.length) ^ seed, text.length);
  let state = text.length ^ seed;
  let at = 0;
  for (; at + 8 < text.length; at += 8) state = mix(state ^ load64(addressOf(text) + at));
  return mix(state + (loadBytes(addressOf(text) + at, text.length - at) ^ GOLDEN)) >>> 32;
}

export function hashValue(value: Value, seed: i64): i64 {
  if (typeof value === 'string') return hashString(value, seed);
  if (isInteger(value)) return hashInteger(value ^ seed);
  if (value === null) return 0;
  if (isReal(value)) return hashReal(value, seed);
  return hashObject(value, seed);
}

/** The two zeros are the same value, and differ in the top bit alone. */
function hashReal(real: f64, seed: i64): i64 {
  return mix(mix((floatBits(real) << 1) ^ seed)) >>> 32;
}

function hashObject(target: object, seed: i64): i64 {
  if (target instanceof Cset) {
    return mix(mix(mix(mix(target.bits0 ^ seed) ^ target.bits1) ^ target.bits2) ^ target.bits3) >>> 32;
  }
  if (target instanceof LargeInteger) {
    let state = target.sign ^ seed;
    for (let index = 0; index < target.length; index++) state = mix(state ^ target[index]);
    return state >>> 32;
  }
  return hashIdentity(target);
}

/**
 * Whether a value is an object that is the same as nothing but itself.
 * @inline
 */
export function goesByIdentity(value: Value): boolean {
  return tagOf(value) <= FIRST_OBJECT_TAG && !(value instanceof Cset) && !(value instanceof LargeInteger);
}

/** @inline */
export function hashIdentity(target: Value): i64 {
  const address = payloadOf(target);
  return hashInteger(isInHeap(address) ? firstRawWord(address) + (tagOf(target) << 24) : address);
}
