/** `x[i:j]`, and the substring variables that it and `x[i]` give. */
import { allocateString } from '../../heap/strings.ts';
import { addressOf, isInteger, payloadOf, store8, tagOf, unlikely } from '../../machine.ts';
import type { i64, Value } from '../../machine.ts';
import { List, listSection } from '../../values/lists.ts';
import { copyChunks } from '../../values/memory.ts';
import { putString } from '../../values/strings.ts';
import { position, toText, tryText } from '../conversions.ts';
import { fatalError, runError, runErrorOn } from '../errors.ts';
import { INVALID_VALUE } from '../messages.ts';
import { STRING_OR_LIST_EXPECTED } from './faults.ts';
import { toIndex } from './subscripts.ts';

/** @operator [:]/3 @inline @types result = $1:List; result = string if $1 is text */
export function section(whole: Value, i: Value, j: Value): Value | undefined {
  if (typeof whole === 'string' && isInteger(i) && isInteger(j)) return textPart(whole, i, j);
  return sectionOfAny(whole, i, j);
}

/** @types result = $1:List; result = string if $1 is text */
export function sectionOfAny(whole: Value, i: Value, j: Value): Value | undefined {
  if (whole instanceof List) return listPart(whole, i, j);
  const text = tryText(whole);
  if (text === undefined) runErrorOn(STRING_OR_LIST_EXPECTED, whole);
  return textPart(text, toIndex(i), toIndex(j));
}

/** @inline */
function textPart(text: string, i: i64, j: i64): string | undefined {
  const from = position(i, text.length);
  const to = position(j, text.length);
  if (from < 0 || to < 0) return undefined;
  return from <= to ? text.slice(from, to) : text.slice(to, from);
}

function listPart(list: List, i: Value, j: Value): List | undefined {
  const from = position(toIndex(i), list.size);
  const to = position(toIndex(j), list.size);
  if (from < 0 || to < 0) return undefined;
  return from <= to ? listSection(list, from, to) : listSection(list, to, from);
}

/** Where a section of a string starts. @inline @types result = size if $1 is string */
export function sectionOffset(text: string, i: Value, j: Value): i64 | undefined {
  const length = text.length;
  const from = position(toIndex(i), length);
  const to = position(toIndex(j), length);
  if (from < 0 || to < 0) return undefined;
  return from <= to ? from : to;
}

/** Only for a section that `sectionOffset` has found. @inline */
export function sectionLength(text: string, i: Value, j: Value): i64 {
  const length = text.length;
  const distance = position(toIndex(j), length) - position(toIndex(i), length);
  return distance < 0 ? -distance : distance;
}

/**
 * The whole may have been assigned since the substring was taken, and an exchange with a part that overlaps it may
 * have moved it before the start. @inline
 */
function isOutside(text: string, offset: i64, length: i64): boolean {
  return (offset | (text.length - offset - length)) < 0;
}

/** @inline @types result = string if $1 is text */
export function substringOf(whole: Value, offset: i64, length: i64): string {
  const text = toText(whole);
  if (unlikely(isOutside(text, offset, length))) fatalError(INVALID_VALUE);
  return text.slice(offset, offset + length);
}

/**
 * Few assignments that could be to a substring are, so it is kept out of their way. @cold
 * @types result = string if $1 is text
 */
export function replaceSubstring(whole: Value, offset: i64, length: i64, replacement: string): string {
  const text = toText(whole);
  if (isOutside(text, offset, length)) runError(INVALID_VALUE);
  const result = allocateString(text.length - length + replacement.length);
  if (length === 1 && replacement.length === 1) {
    copyChunks(addressOf(result), addressOf(text), text.length);
    store8(addressOf(result) + offset, replacement.charCodeAt(0));
    return result;
  }
  putString(result, 0, text.slice(0, offset));
  putString(result, offset, replacement);
  putString(result, offset + replacement.length, text.slice(offset + length));
  return result;
}

/** @inline */
export function lengthOf(text: string): i64 {
  return text.length;
}

/** @inline */
export function offsetPlus(offset: i64, distance: i64): i64 {
  return offset + distance;
}

/** @inline */
export function shiftBack(distance: i64): i64 {
  return -distance;
}

/** How far a substring moves when it is exchanged with another, each given with what identifies its variable. @cold */
export function shiftInExchange(
  whole: Value, offset: i64, length: i64, otherWhole: Value, otherOffset: i64, otherLength: i64,
): i64 {
  const isSame = tagOf(whole) === tagOf(otherWhole) && payloadOf(whole) === payloadOf(otherWhole);
  return isSame && offset > otherOffset && otherLength >= 0 ? length - otherLength : 0;
}
