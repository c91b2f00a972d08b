/**
 * Sets of characters, as ANY, NOTANY, SPAN and BREAK use them. A *table* is a string of 256 bytes, which are 1 at the
 * codes of the members and otherwise 0, and then the same as 256 bits. A *filter* is a word with the bit of each
 * member's code modulo 64: it may admit too much, but never too little.
 */
import { allocateString } from '../../heap/strings.ts';
import { memset } from '../../io/libc.ts';
import { addressOf, load8, store8, unlikely } from '../../machine.ts';
import type { i64 } from '../../machine.ts';
import { NO_VALUES, Values } from '../../values/arrays.ts';
import { sameString } from '../../values/comparison.ts';
import { MEMBER, NONMEMBER, scanSet, SHORT_SCAN, usesVectors } from '../../values/vectors.ts';

export const FILTER_BITS = 64;
export const ADMITS_ALL = -1;

const CODES = 256;
const TABLE_BYTES = CODES + CODES / 8;
const CACHE_SIZE = 512;

export class Characters {
  constructor(readonly text: string, readonly table: string, readonly filter: i64) {}
}

let cache: Values = NO_VALUES;

/** The characters of a string that is not empty. Programs use few sets many times, so recent ones are kept. */
export function charactersOf(text: string): Characters {
  if (unlikely(cache.length === 0)) cache = new Values(CACHE_SIZE);
  const slot = (text.charCodeAt(0) * 8 + text.charCodeAt(text.length - 1) * 3 + text.length * 37) & (CACHE_SIZE - 1);
  const known = cache[slot];
  if (known instanceof Characters && known.text.length === text.length) {
    if (addressOf(known.text) === addressOf(text) || sameString(known.text, text)) return known;
  }
  const made = tabulate(text);
  cache[slot] = made;
  return made;
}

function tabulate(text: string): Characters {
  const table = allocateString(TABLE_BYTES);
  memset(addressOf(table), 0, TABLE_BYTES);
  let filter = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    const bits = addressOf(table) + CODES + (code >> 3);
    store8(addressOf(table) + code, 1);
    store8(bits, load8(bits) | (1 << (code & 7)));
    filter |= 1 << code;
  }
  return new Characters(text, table, filter);
}

/** The count of a shift is taken modulo 64. @inline */
export function admits(filter: i64, code: i64): boolean {
  return ((filter >>> code) & 1) !== 0;
}

/** @inline */
export function isMemberAt(table: string, subject: string, at: i64): boolean {
  return table.charCodeAt(subject.charCodeAt(at)) !== 0;
}

/** The index of the first member from `from` on, or the subject's length. @inline */
export function nextMember(table: string, subject: string, from: i64): i64 {
  const limit = Math.min(subject.length, from + SHORT_SCAN);
  let at = from;
  for (; at < limit; at++) {
    if (isMemberAt(table, subject, at)) return at;
  }
  return at < subject.length ? scanTable(table, subject, at, MEMBER) : at;
}

/** The index of the first other character from `from` on, or the subject's length. @inline */
export function nextNonmember(table: string, subject: string, from: i64): i64 {
  const limit = Math.min(subject.length, from + SHORT_SCAN);
  let at = from;
  for (; at < limit; at++) {
    if (!isMemberAt(table, subject, at)) return at;
  }
  return at < subject.length ? scanTable(table, subject, at, NONMEMBER) : at;
}

/** @cold */
function scanTable(table: string, subject: string, from: i64, wanted: i64): i64 {
  const start = addressOf(subject);
  if (usesVectors) return scanSet(start + from, start + subject.length, addressOf(table) + CODES, wanted) - start;
  let at = from;
  while (at < subject.length && isMemberAt(table, subject, at) !== (wanted === MEMBER)) at++;
  return at;
}

const OPENING = '('.charCodeAt(0);
const CLOSING = ')'.charCodeAt(0);

/** The end of the shortest string at `from` that is balanced and not empty, if that is at most `limit`. */
export function balancedEnd(subject: string, from: i64, limit: i64): i64 | undefined {
  let depth = 0;
  for (let at = from; at < limit; at++) {
    const code = subject.charCodeAt(at);
    if (code === OPENING) depth++;
    else if (code === CLOSING) depth--;
    if (depth === 0) return at + 1;
    if (depth < 0) break;
  }
  return undefined;
}
