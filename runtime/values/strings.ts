/**
 * Making strings. To build one, call `allocateString` of `heap/strings.ts` and fill it before the next
 * allocation, with `putString` or through `addressOf`.
 */
import { appendInBuffer, openBuffer } from '../heap/buffers.ts';
import { allocateString, claimStringRoom, hasStringRoom, isNewestString, needStringRoom } from '../heap/strings.ts';
import { addressOf, below, bitOf, load8, multiplyHigh, reserve, store8, stringAt, unlikely, wide } from '../machine.ts';
import type { Address, i64 } from '../machine.ts';
import { copyBytes, copyChunks, lengthOfC } from './memory.ts';

/** Every byte in order, and a chunk to spare. */
const CHARACTERS = reserve(272);
const SMALL_NUMERAL_COUNT = 1000;
/** Three digits in each four bytes, written at their first use, and a chunk to spare. */
const SMALL_NUMERALS = reserve(SMALL_NUMERAL_COUNT * 4 + 16);
/** A string of this length that is being appended to gets room to grow. */
const LONG_STRING_BYTES = 256;
const ZERO_DIGIT = 48;
const MINUS_SIGN = 45;
const MOST_DIGITS = 19;

export function initializeCharacters(): void {
  for (let code = 0; code < 256; code++) store8(CHARACTERS + code, code);
}

/**
 * The string of one character, from 0 to 255. It allocates nothing.
 * @inline
 */
export function characterString(code: i64): string {
  return stringAt(CHARACTERS + code, 1);
}

/**
 * Writes `text` at an index of a string that is being filled.
 * @inline
 */
export function putString(target: string, at: i64, text: string): void {
  copyBytes(addressOf(target) + at, addressOf(text), text.length);
}

/** A string with the bytes at an address outside the heap. */
export function stringFromBytes(address: Address, length: i64): string {
  const result = allocateString(length);
  copyBytes(addressOf(result), address, length);
  return result;
}

/** A string with the bytes before the first zero at an address outside the heap. */
export function stringFromC(address: Address): string {
  return stringFromBytes(address, lengthOfC(address));
}

export function concatenate(left: string, right: string): string {
  if (left.length === 0) return right;
  if (right.length === 0) return left;
  const length = left.length + right.length;
  if (addressOf(left) + left.length === addressOf(right)) return stringAt(addressOf(left), length);
  if (isNewestString(left)) {
    if (hasStringRoom(right.length)) return extendNewest(left, right);
  } else if (left.length < LONG_STRING_BYTES && hasStringRoom(length)) {
    return joinAt(claimStringRoom(length), left, right);
  }
  return concatenateWithoutRoom(left, right);
}

/** @inline */
function extendNewest(left: string, right: string): string {
  copyChunks(claimStringRoom(right.length), addressOf(right), right.length);
  return stringAt(addressOf(left), left.length + right.length);
}

/** @inline */
function joinAt(address: Address, left: string, right: string): string {
  copyChunks(address, addressOf(left), left.length);
  copyChunks(address + left.length, addressOf(right), right.length);
  return stringAt(address, left.length + right.length);
}

function concatenateWithoutRoom(left: string, right: string): string {
  if (isNewestString(left)) {
    needStringRoom(right.length);
    if (isNewestString(left)) return extendNewest(left, right);
  }
  const length = left.length + right.length;
  const growing = left.length >= LONG_STRING_BYTES && right.length < left.length;
  if (growing && appendInBuffer(left, right)) return stringAt(addressOf(left), length);
  const capacity = growing ? length + (length >> 1) : length;
  needStringRoom(capacity);
  const address = claimStringRoom(capacity);
  if (growing) openBuffer(address + length, address + capacity);
  return joinAt(address, left, right);
}

export function integerToString(integer: i64): string {
  if (below(integer, 10)) return characterString(ZERO_DIGIT + integer);
  if (below(integer, SMALL_NUMERAL_COUNT)) return smallNumeral(integer);
  // As an unsigned word, this is right for the least integer too.
  let rest = Math.abs(integer);
  const signs = integer < 0 ? 1 : 0;
  const result = allocateString(signs + countDigits(rest));
  const first = addressOf(result);
  store8(first, MINUS_SIGN);
  for (let at = result.length - 1; at >= signs; at--) {
    const tenth = multiplyHigh(rest, wide(0xcccccccccccccccdn)) >>> 3;
    store8(first + at, ZERO_DIGIT + rest - tenth * 10);
    rest = tenth;
  }
  return result;
}

/** For two or three digits. It allocates nothing. @inline */
function smallNumeral(integer: i64): string {
  const digits = SMALL_NUMERALS + integer * 4;
  if (unlikely(load8(digits) === 0)) {
    store8(digits, ZERO_DIGIT + integer / 100);
    store8(digits + 1, ZERO_DIGIT + ((integer / 10) % 10));
    store8(digits + 2, ZERO_DIGIT + (integer % 10));
  }
  const zeros = bitOf(integer < 100);
  return stringAt(digits + zeros, 3 - zeros);
}

/** @inline */
function countDigits(unsigned: i64): i64 {
  let digits = 1;
  for (let power = 10; digits < MOST_DIGITS && !below(unsigned, power); power *= 10) digits++;
  return digits;
}
