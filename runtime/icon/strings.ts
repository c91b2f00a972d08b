/** The operator and the functions that make strings. */
import { below, load8, reserve } from '../machine.ts';
import type { i64, Value } from '../machine.ts';
import { Cset, csetHas } from '../values/csets.ts';
import { sameValue } from '../values/identity.ts';
import { defineMapping, MAPPING_BYTES, mapString } from '../values/mappings.ts';
import { padString, repeatString, reverseString } from '../values/repetition.ts';
import { characterString, concatenate } from '../values/strings.ts';
import { notNegative, toCset, toInteger, toIntegerOr, toOftenText, toText, toTextOr } from './conversions.ts';
import { runError, runErrorOn } from './errors.ts';
import { INVALID_VALUE, UNEQUAL_MAP } from './messages.ts';

const BLANK = new Cset(1 << 32, 0, 0, 0);

/** @operator ||/2 @inline */
export function concatenation(left: Value, right: Value): string {
  if (typeof left === 'string' && typeof right === 'string') return concatenate(left, right);
  return concatenateAny(left, right);
}

function concatenateAny(left: Value, right: Value): string {
  return concatenate(toOftenText(left), toOftenText(right));
}

/** char(i): the character whose code is i. @builtin char @quiet @inline */
export function char(i: Value): string {
  const code = toInteger(i);
  if (!below(code, 256)) runErrorOn(INVALID_VALUE, code);
  return characterString(code);
}

/** ord(s): the code of a character. @builtin ord @quiet @inline @types result = size */
export function ord(s: Value): i64 {
  const text = toText(s);
  if (text.length !== 1) runErrorOn(INVALID_VALUE, text);
  return text.charCodeAt(0);
}

/** repl(s, i): i copies of s. @builtin repl @quiet */
export function repl(s: Value, i: Value): string {
  const text = toText(s);
  const count = notNegative(toInteger(i));
  return repeatString(text, count);
}

/** reverse(s): s backward. @builtin reverse @quiet */
export function reverse(s: Value): string {
  return reverseString(toText(s));
}

/** trim(s, c): s without the characters of c at its end. @builtin trim @quiet */
export function trim(s: Value, c: Value): string {
  const text = toText(s);
  const unwanted = c === null ? BLANK : toCset(c);
  let end = text.length;
  while (end > 0 && csetHas(unwanted, text.charCodeAt(end - 1))) end--;
  return text.slice(0, end);
}

/** left(s, i, padding): s at the left of a field of width i. @builtin left @quiet */
export function left(s: Value, i: Value, padding: Value): string {
  const text = toOftenText(s);
  const width = toIntegerOr(i, 1);
  const pattern = toTextOr(padding, ' ');
  return notNegative(width) <= text.length ? text.slice(0, width) : padString(text, 0, width, pattern);
}

/** right(s, i, padding): s at the right of a field of width i. @builtin right @quiet */
export function right(s: Value, i: Value, padding: Value): string {
  const text = toOftenText(s);
  const width = toIntegerOr(i, 1);
  const pattern = toTextOr(padding, ' ');
  const room = notNegative(width) - text.length;
  return room <= 0 ? text.slice(-room) : padString(text, room, width, pattern);
}

/** center(s, i, padding): s in the middle of a field of width i. @builtin center @quiet */
export function center(s: Value, i: Value, padding: Value): string {
  const text = toOftenText(s);
  const width = toIntegerOr(i, 1);
  const pattern = toTextOr(padding, ' ');
  const room = notNegative(width) - text.length;
  const at = room >> 1;
  return room <= 0 ? text.slice(-at, width - at) : padString(text, at, width, pattern);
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
