/** Comparing and searching strings, a word at a time. Nothing here allocates or reads an empty string. */
import { memcmp } from '../io/libc.ts';
import { addressOf, below, load64, load8, trailingZeros, wide } from '../machine.ts';
import type { Address, i64 } from '../machine.ts';
import { EACH_BYTE } from './memory.ts';
import { scanPair, usesVectors } from './vectors.ts';

const LONG_COMPARISON_BYTES = 128;
const LOW_BITS = wide(0x7f7f7f7f7f7f7f7fn);

/** @inline */
export function sameString(left: string, right: string): boolean {
  return left.length === right.length && sameBytes(addressOf(left), addressOf(right), right.length);
}

/**
 * Whether `pattern` stands in `subject` at an index. The caller has checked that it fits.
 * @inline
 */
export function matchesAt(subject: string, at: i64, pattern: string): boolean {
  return sameBytes(addressOf(subject) + at, addressOf(pattern), pattern.length);
}

/** @inline */
export function sameBytes(left: Address, right: Address, count: i64): boolean {
  if (below(count - 1, 8)) return (load64(left) ^ load64(right)) << (64 - count * 8) === 0;
  return count === 0 || sameWords(left, right, count);
}

/** For more than 8 bytes. The last word may overlap the one before it. */
function sameWords(left: Address, right: Address, count: i64): boolean {
  if (load64(left) !== load64(right)) return false;
  if (count >= LONG_COMPARISON_BYTES) return left === right || memcmp(left, right, count) === 0;
  const last = count - 8;
  for (let at = 8; at < last; at += 8) {
    if (load64(left + at) !== load64(right + at)) return false;
  }
  return load64(left + last) === load64(right + last);
}

/** Negative, zero or positive, as `left` comes before, with or after `right` in the order of bytes. */
export function compareStrings(left: string, right: string): i64 {
  const shared = Math.min(left.length, right.length);
  for (let at = 0; at < shared; at += 8) {
    const difference = load64(addressOf(left) + at) ^ load64(addressOf(right) + at);
    if (difference !== 0) {
      const index = at + (trailingZeros(difference) >> 3);
      if (index >= shared) break;
      return left.charCodeAt(index) - right.charCodeAt(index);
    }
  }
  return left.length - right.length;
}

/**
 * The top bit of each byte that is zero.
 * @inline
 */
function zeroBytes(word: i64): i64 {
  return ~(((word & LOW_BITS) + LOW_BITS) | word | LOW_BITS);
}

/** The first index in `from` up to `to` that holds a byte, or `to`. */
export function searchByte(subject: string, code: i64, from: i64, to: i64): i64 {
  const start = addressOf(subject);
  if (usesVectors && to - from > 8) return scanPair(start + from, start + to, code, code, 0) - start;
  const wanted = code * EACH_BYTE;
  for (let at = from; at < to; at += 8) {
    const hits = zeroBytes(load64(start + at) ^ wanted);
    if (hits !== 0) return Math.min(at + (trailingZeros(hits) >> 3), to);
  }
  return to;
}

/** The first index from `from` at which `pattern` stands and ends by `to`, or -1. */
export function searchString(subject: string, pattern: string, from: i64, to: i64): i64 {
  const lastStart = to - pattern.length;
  if (pattern.length === 0) return from <= lastStart ? from : -1;
  if (usesVectors && lastStart - from >= 8) return searchByVectors(subject, pattern, from, lastStart);
  // Eight places are tried at once, by the first and the last byte of the pattern.
  const span = pattern.length - 1;
  const firsts = load8(addressOf(pattern)) * EACH_BYTE;
  const lasts = load8(addressOf(pattern) + span) * EACH_BYTE;
  for (let at = from; at <= lastStart; at += 8) {
    const address = addressOf(subject) + at;
    let hits = zeroBytes((load64(address) ^ firsts) | (load64(address + span) ^ lasts));
    for (; hits !== 0; hits &= hits - 1) {
      const index = at + (trailingZeros(hits) >> 3);
      if (index > lastStart) return -1;
      if (matchesAt(subject, index, pattern)) return index;
    }
  }
  return -1;
}

function searchByVectors(subject: string, pattern: string, from: i64, lastStart: i64): i64 {
  const start = addressOf(subject);
  const end = start + lastStart + 1;
  const span = pattern.length - 1;
  for (let at = start + from; at < end; at++) {
    at = scanPair(at, end, pattern.charCodeAt(0), pattern.charCodeAt(span), span);
    if (at < end && sameBytes(at, addressOf(pattern), pattern.length)) return at - start;
  }
  return -1;
}
