/** The fields that only strings have. */
import { allocateString } from '../heap/strings.ts';
import { addressOf, below, reserve, store8 } from '../machine.ts';
import type { i64, Value } from '../machine.ts';
import { csetFromString, csetHas } from '../values/csets.ts';
import { defineMapping, MAPPING_BYTES, mapString } from '../values/mappings.ts';
import { padString, repeatString, reverseString } from '../values/repetition.ts';
import { concatenate } from '../values/strings.ts';
import { asCount, asInteger, asString } from './conversions.ts';
import { badIndex, expected, lacksField, lacksOperator } from './errors.ts';

/** @inline */
export function isString(value: Value): boolean {
  return typeof value === 'string';
}

/** @inline */
function stringWith(self: Value, field: string): string {
  if (typeof self !== 'string') lacksField(self, field);
  return self;
}

/** @inline */
export function concatenation(left: Value, right: Value): string {
  if (typeof left !== 'string') lacksOperator(left, '||');
  return concatenate(left, asString(right, '||'));
}

/** @inline */
export function substr(self: Value, offset: Value, length: Value): string {
  const text = stringWith(self, "'substr'");
  const from = asInteger(offset, 'substr');
  const count = asCount(length, 'substr');
  if (count === 0) return '';
  if (!below(from, text.length)) badIndex(text, from, text.length);
  return text.slice(from, from + Math.min(count, text.length - from));
}

export function left(self: Value, size: Value, padding: Value): string {
  return placed(stringWith(self, "'left'"), 0, asCount(size, 'left'), padding, 'left');
}

export function right(self: Value, size: Value, padding: Value): string {
  const text = stringWith(self, "'right'");
  const width = asCount(size, 'right');
  return placed(text, width - text.length, width, padding, 'right');
}

export function center(self: Value, size: Value, padding: Value): string {
  const text = stringWith(self, "'center'");
  const width = asCount(size, 'center');
  return placed(text, (width - text.length) >> 1, width, padding, 'center');
}

/** The text at an index of a field. If it is too long, the index is not positive. */
function placed(text: string, at: i64, width: i64, padding: Value, operation: string): string {
  const pattern = asString(padding, operation);
  if (width <= text.length) return text.slice(-at, width - at);
  if (pattern.length === 0) expected(operation, 'something to pad with', pattern);
  return padString(text, at, width, pattern);
}

export function repl(self: Value, count: Value): string {
  return repeatString(stringWith(self, "'repl'"), asCount(count, 'repl'));
}

export function reverse(self: Value): string {
  return reverseString(stringWith(self, "'reverse'"));
}

/** Programs replace again and again with the same operands, so the last mapping is kept. */
const MAPPING = reserve(MAPPING_BYTES);
let mappedFrom = '';
let mappedTo = '';

/** A character that has no counterpart is deleted. */
export function replace(self: Value, originals: Value, replacements: Value): string {
  const text = stringWith(self, "'replace'");
  const from = asString(originals, 'replace');
  const to = asString(replacements, 'replace');
  const paired = Math.min(from.length, to.length);
  const kept = paired < from.length ? without(text, from.slice(paired)) : text;
  if (paired === 0) return kept;
  if (from !== mappedFrom || to !== mappedTo) {
    defineMapping(MAPPING, from.slice(0, paired), to.slice(0, paired));
    mappedFrom = from;
    mappedTo = to;
  }
  return mapString(MAPPING, kept);
}

function without(text: string, characters: string): string {
  const unwanted = csetFromString(characters);
  const result = allocateString(text.length);
  let length = 0;
  for (let at = 0; at < text.length; at++) {
    store8(addressOf(result) + length, text.charCodeAt(at));
    if (!csetHas(unwanted, text.charCodeAt(at))) length++;
  }
  return result.slice(0, length);
}
