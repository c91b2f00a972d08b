/**
 * The functions that look at `s[i:j]` and give positions in `s`. With `s` omitted they look at the subject, from
 * `&pos`. Omitted arguments are constants where these are inlined, so the tests on them cost nothing.
 */
import type { i64, Results, Value } from '../machine.ts';
import { matchesAt, searchString } from '../values/comparison.ts';
import { Cset, csetHas, firstIn, firstNotIn } from '../values/csets.ts';
import { position, toCset, toInteger, toText, toTextOr } from './conversions.ts';
import { cursor, subject } from './scanning.ts';

const EVERY_CHARACTER = new Cset(-1, -1, -1, -1);
const LEFT_PARENTHESIS = new Cset(1 << 40, 0, 0, 0);
const RIGHT_PARENTHESIS = new Cset(1 << 41, 0, 0, 0);

/** The offset for `i`, or -1. @inline */
function offsetOfFirst(text: string, s: Value, i: Value): i64 {
  if (i !== null) return position(toInteger(i), text.length);
  return s === null ? cursor : 0;
}

/** The lesser of the two offsets; it fails if either is out of range. @inline */
function rangeStart(text: string, s: Value, i: Value, j: Value): i64 | undefined {
  const first = offsetOfFirst(text, s, i);
  if (i !== null && first < 0) return undefined;
  if (j === null) return first;
  const second = position(toInteger(j), text.length);
  if (second < 0) return undefined;
  return first < second ? first : second;
}

/** The greater of two offsets that `rangeStart` has accepted. @inline */
function rangeEnd(text: string, s: Value, i: Value, j: Value): i64 {
  return j === null ? text.length : greaterOffset(text, s, i, j);
}

function greaterOffset(text: string, s: Value, i: Value, j: Value): i64 {
  const first = offsetOfFirst(text, s, i);
  const second = position(toInteger(j), text.length);
  return first < second ? second : first;
}

/**
 * any(c, s, i, j): the position after the first character, if that is in c. @builtin any @quiet @inline
 * @types result = size
 */
export function anyCharacter(c: Value, s: Value, i: Value, j: Value): i64 | undefined {
  const text = toTextOr(s, subject);
  const from = rangeStart(text, s, i, j);
  if (from === undefined) return undefined;
  const members = toCset(c);
  if (from === rangeEnd(text, s, i, j) || !csetHas(members, text.charCodeAt(from))) return undefined;
  return from + 2;
}

/**
 * many(c, s, i, j): the position after a leading run of characters of c. @builtin many @quiet @inline
 * @types result = size
 */
export function many(c: Value, s: Value, i: Value, j: Value): i64 | undefined {
  const text = toTextOr(s, subject);
  const from = rangeStart(text, s, i, j);
  if (from === undefined) return undefined;
  const members = toCset(c);
  const end = firstNotIn(members, text, from, rangeEnd(text, s, i, j));
  if (end === from) return undefined;
  return end + 1;
}

/**
 * match(prefix, s, i, j): the position after the prefix, if it is one. @builtin match @quiet @inline
 * @types result = size
 */
export function match(prefix: Value, s: Value, i: Value, j: Value): i64 | undefined {
  const text = toTextOr(s, subject);
  const from = rangeStart(text, s, i, j);
  if (from === undefined) return undefined;
  const wanted = toText(prefix);
  const end = from + wanted.length;
  if (end > rangeEnd(text, s, i, j) || !matchesAt(text, from, wanted)) return undefined;
  return end + 1;
}

/** upto(c, s, i, j): each position before a character of c. @builtin upto @quiet @inline @types result = size */
export function* upto(c: Value, s: Value, i: Value, j: Value): Results<i64> {
  const text = toTextOr(s, subject);
  const from = rangeStart(text, s, i, j);
  if (from === undefined) return;
  const members = toCset(c);
  const to = rangeEnd(text, s, i, j);
  let at = from;
  while (true) {
    const found = firstIn(members, text, at, to);
    if (found === undefined) return;
    at = found + 1;
    yield at;
  }
}

/** find(part, s, i, j): each position at which the part begins. @builtin find @quiet @inline @types result = size */
export function* find(part: Value, s: Value, i: Value, j: Value): Results<i64> {
  const text = toTextOr(s, subject);
  const from = rangeStart(text, s, i, j);
  if (from === undefined) return;
  const wanted = toText(part);
  const to = rangeEnd(text, s, i, j);
  let at = from;
  while (true) {
    at = searchString(text, wanted, at, to) + 1;
    if (at === 0) return;
    yield at;
  }
}

/** @inline */
function toCsetOr(value: Value, fallback: Cset): Cset {
  return value === null ? fallback : toCset(value);
}

/** From a balanced place, the next one before a member, or `to` if there is none or a closer has no opener. */
function nextBalanced(members: Cset, openers: Cset, closers: Cset, text: string, from: i64, to: i64): i64 {
  let depth = 0;
  for (let at = from; at + 1 < to && depth >= 0; at++) {
    const code = text.charCodeAt(at);
    if (csetHas(openers, code)) depth++;
    else if (csetHas(closers, code)) depth--;
    if (depth === 0 && csetHas(members, text.charCodeAt(at + 1))) return at + 1;
  }
  return to;
}

/**
 * bal(c, open, close, s, i, j): each position before a character of c, up to which the brackets balance.
 * @builtin bal @quiet @inline
 * @types result = size
 */
export function* bal(c: Value, open: Value, close: Value, s: Value, i: Value, j: Value): Results<i64> {
  const text = toTextOr(s, subject);
  const from = rangeStart(text, s, i, j);
  if (from === undefined) return;
  const members = toCsetOr(c, EVERY_CHARACTER);
  const openers = toCsetOr(open, LEFT_PARENTHESIS);
  const closers = toCsetOr(close, RIGHT_PARENTHESIS);
  const to = rangeEnd(text, s, i, j);
  for (let at = from; at < to; at = nextBalanced(members, openers, closers, text, at, to)) {
    if (csetHas(members, text.charCodeAt(at))) yield at + 1;
  }
}
