/** The operator and the functions that make strings. */
import { requireRoomFor } from '../heap/exhaustion.ts';
import { allocateString } from '../heap/strings.ts';
import { addressOf, below, byteSwap, load64, load8, reserve, store64, store8 } from '../machine.ts';
import type { Address, i64, Value } from '../machine.ts';
import { Cset, csetHas } from '../values/csets.ts';
import { sameValue } from '../values/identity.ts';
import { defineMapping, MAPPING_BYTES, mapString } from '../values/mappings.ts';
import { copyBytes, EACH_BYTE } from '../values/memory.ts';
import { characterString, concatenate, putString } from '../values/strings.ts';
import { notNegative, toCset, toInteger, toIntegerOr, toOftenText, toText, toTextOr } from './conversions.ts';
import { runError, runErrorOn } from './errors.ts';
import { INVALID_VALUE, UNEQUAL_MAP } from './messages.ts';

const BLANK = new Cset(1 << 32, 0, 0, 0);
const SHORT_FILL_BYTES = 256;

/** @operator ||/2 @inline */
export function concatenation(left: Value, right: Value): string {
  if (typeof left === 'string' && typeof right === 'string') return concatenate(left, right);
  return concatenateAny(left, right);
}

function concatenateAny(left: Value, right: Value): string {
  return concatenate(toOftenText(left), toOftenText(right));
}

/** @builtin char @quiet @inline */
export function char(i: Value): string {
  const code = toInteger(i);
  if (!below(code, 256)) runErrorOn(INVALID_VALUE, code);
  return characterString(code);
}

/** @builtin ord @quiet @inline @types result = size */
export function ord(s: Value): i64 {
  const text = toText(s);
  if (text.length !== 1) runErrorOn(INVALID_VALUE, text);
  return text.charCodeAt(0);
}

/**
 * Fills `count` bytes with copies of a pattern that is not empty, starting at an index of the pattern.
 * It may spoil the 7 bytes after them.
 * @inline
 */
function fill(out: Address, count: i64, pattern: string, start: i64): void {
  if (pattern.length === 1 && count <= SHORT_FILL_BYTES) {
    const word = pattern.charCodeAt(0) * EACH_BYTE;
    for (let at = 0; at < count; at += 8) store64(out + at, word);
  } else {
    fillByDoubling(out, count, pattern, start);
  }
}

function fillByDoubling(out: Address, count: i64, pattern: string, start: i64): void {
  const period = pattern.length < count ? pattern.length : count;
  let index = start;
  for (let at = 0; at < period; at++) {
    store8(out + at, pattern.charCodeAt(index));
    index = index + 1 === pattern.length ? 0 : index + 1;
  }
  for (let done = period; done < count; done *= 2) {
    copyBytes(out + done, out, done < count - done ? done : count - done);
  }
}

/** repl(s, i): i copies of s. @builtin repl @quiet */
export function repl(s: Value, i: Value): string {
  const text = toText(s);
  const count = notNegative(toInteger(i));
  if (count === 0 || text.length === 0) return '';
  requireRoomFor(count, text.length);
  const result = allocateString(count * text.length);
  fill(addressOf(result), result.length, text, 0);
  return result;
}

/** @builtin reverse @quiet */
export function reverse(s: Value): string {
  const text = toText(s);
  const result = allocateString(text.length);
  const out = addressOf(result);
  const end = addressOf(text) + text.length;
  let at = 0;
  for (; at + 8 <= text.length; at += 8) store64(out + at, byteSwap(load64(end - at - 8)));
  for (; at < text.length; at++) store8(out + at, load8(end - at - 1));
  return result;
}

/** trim(s, c): s without the characters of c at its end. @builtin trim @quiet */
export function trim(s: Value, c: Value): string {
  const text = toText(s);
  const unwanted = c === null ? BLANK : toCset(c);
  let end = text.length;
  while (end > 0 && csetHas(unwanted, text.charCodeAt(end - 1))) end--;
  return text.slice(0, end);
}

/** Sets `text` at an index of a wider field. The copies of the padding are laid from each end inward. */
function pad(text: string, at: i64, width: i64, padding: string): string {
  const pattern = padding.length === 0 ? ' ' : padding;
  requireRoomFor(width, 1);
  const result = allocateString(width);
  const after = width - at - text.length;
  const partial = pattern.length === 1 ? 0 : after % pattern.length;
  fill(addressOf(result), at, pattern, 0);
  putString(result, at, text);
  fill(addressOf(result) + width - after, after, pattern, partial === 0 ? 0 : pattern.length - partial);
  return result;
}

/** @builtin left @quiet */
export function left(s: Value, i: Value, padding: Value): string {
  const text = toOftenText(s);
  const width = toIntegerOr(i, 1);
  const pattern = toTextOr(padding, ' ');
  return notNegative(width) <= text.length ? text.slice(0, width) : pad(text, 0, width, pattern);
}

/** @builtin right @quiet */
export function right(s: Value, i: Value, padding: Value): string {
  const text = toOftenText(s);
  const width = toIntegerOr(i, 1);
  const pattern = toTextOr(padding, ' ');
  const room = notNegative(width) - text.length;
  return room <= 0 ? text.slice(-room) : pad(text, room, width, pattern);
}

/** @builtin center @quiet */
export function center(s: Value, i: Value, padding: Value): string {
  const text = toOftenText(s);
  const width = toIntegerOr(i, 1);
  const pattern = toTextOr(padding, ' ');
  const room = notNegative(width) - text.length;
  const at = room >> 1;
  return room <= 0 ? text.slice(-at, width - at) : pad(text, at, width, pattern);
}

/** What `map` makes of each byte. Programs map again and again with the same arguments, so it is kept. */
const MAPPING = reserve(MAPPING_BYTES);
let hasMapping: boolean = false;
let mappedFrom: Value = null;
let mappedTo: Value = null;

function buildMapping(from: Value, to: Value): void {
  const originals = toTextOr(from, 'ABCDEFGHIJKLMNOPQRSTUVWXYZ');
  const replacements = toTextOr(to, 'abcdefghijklmnopqrstuvwxyz');
  if (originals.length !== replacements.length) runError(UNEQUAL_MAP);
  defineMapping(MAPPING, originals, replacements);
  hasMapping = true;
  mappedFrom = from;
  mappedTo = to;
}

/** map(s, from, to): s with each character of `from` replaced by its fellow in `to`. @builtin map @quiet */
export function map(s: Value, from: Value, to: Value): string {
  const text = toText(s);
  if (!hasMapping || !sameValue(from, mappedFrom) || !sameValue(to, mappedTo)) buildMapping(from, to);
  if (text.length === 1) return characterString(load8(MAPPING + text.charCodeAt(0)));
  return mapString(MAPPING, text);
}
