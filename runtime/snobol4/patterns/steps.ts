/** The steps of compiled patterns, and the tests of what they assume (see `src/languages/snobol4/patterns/`). */
import { addressOf, isInteger, payloadOf, tagOf, unlikely } from '../../machine.ts';
import type { i64, Value } from '../../machine.ts';
import { searchByte, searchString } from '../../values/comparison.ts';
import { loadBytes } from '../../values/memory.ts';
import { Expression } from '../code.ts';
import { isNull, toText, tryInteger, tryText } from '../conversions.ts';
import { FULLSCAN_KEYWORD } from '../keyword-table.ts';
import { lacksHook, READ_HOOK } from '../variables.ts';
import { GREATEST_COUNT, toCharacters, toCount } from './arguments.ts';
import { balancedEnd, Characters, charactersOf, isMemberAt, nextMember } from './characters.ts';
import { Pattern } from './construction.ts';
import { Kind } from './kinds.ts';
import { evaluateFully, NOT_A_PATTERN } from './matcher.ts';
import { isAnchored } from './matching.ts';

// Assumptions

/** No value lies where its text does. */
export const NO_CHARACTERS = new Characters('no characters', '', 0);

/** Marks the way to the general code as rare. @cold */
export function leavePlan(): void {}

/** Strings are the same only if they are in the same place. @inline */
export function isUnchanged(value: Value, earlier: Value): boolean {
  return !unlikely(tagOf(value) !== tagOf(earlier) || payloadOf(value) !== payloadOf(earlier));
}

/** @inline */
export function keptValue(kept: Value): Value | undefined {
  return unlikely(kept === null) ? undefined : kept;
}

/** @inline */
export function firstValue(kept: Value, value: Value): Value {
  return kept === null ? value : kept;
}

/** RTAB(0) is REM. @inline */
export function isPrimitive(value: Value, kind: i64): boolean {
  if (unlikely(!(value instanceof Pattern) || value.kind !== kind)) return false;
  return kind !== Kind.RTab || isUnchanged((value as Pattern).left, 0);
}

/** @inline */
export function isScalar(value: Value): boolean {
  return !unlikely(typeof value !== 'string' && !isInteger(value));
}

/** @inline */
export function hasNoInput(hookWord: i64): boolean {
  return lacksHook(hookWord, READ_HOOK);
}

/** @inline */
export function isModeAssumed(quick: i64): boolean {
  return !unlikely(quick === 0 ? FULLSCAN_KEYWORD.value === 0 : FULLSCAN_KEYWORD.value !== 0);
}

// Operands that are evaluated before the match. Each fails for a value that the general code must deal with.

/** @inline */
export function plainText(value: Value): string | undefined {
  if (unlikely(typeof value !== 'string')) return tryText(value);
  return value as string;
}

/** @inline */
export function plainPattern(value: Value): Value | undefined {
  return isNull(value) ? undefined : value;
}

/** @inline */
export function plainCount(value: Value): i64 | undefined {
  const count = unlikely(!isInteger(value)) ? tryInteger(value) : (value as i64);
  if (count === undefined || unlikely(count < 0 || count > GREATEST_COUNT)) return undefined;
  return count;
}

/** @inline */
export function plainCharacters(value: Value, recent: Characters): Characters | undefined {
  return isUnchanged(value, recent.text) ? recent : otherCharacters(value);
}

function otherCharacters(value: Value): Characters | undefined {
  const text = tryText(value);
  if (text === undefined || text.length === 0) return undefined;
  return charactersOf(text);
}

/** @inline */
export function tableOfCharacters(characters: Characters): string {
  return characters.table;
}

// Operands that are evaluated during the match

/** @inline */
export function lateText(value: Value): string {
  return toText(value, NOT_A_PATTERN);
}

export function lateTable(value: Value, kind: i64): string | undefined {
  const argument = value instanceof Expression ? evaluateFully(value) : value;
  if (argument === undefined) return undefined;
  return toCharacters(argument, kind, true).table;
}

export function lateCount(value: Value, kind: i64): i64 | undefined {
  const argument = value instanceof Expression ? evaluateFully(value) : value;
  if (argument === undefined) return undefined;
  return toCount(argument, kind, true);
}

// Lengths and cursors

/** @inline */
export function textLength(text: string): i64 {
  return text.length;
}

/** @inline */
export function sumOfLengths(left: i64, right: i64): i64 {
  return left + right;
}

/** @inline */
export function leastOfLengths(left: i64, right: i64): i64 {
  return Math.min(left, right);
}

/** @inline */
export function fromEnd(subject: string, count: i64): i64 {
  return subject.length - count;
}

/** @inline */
export function hasRoom(subject: string, cursor: i64, need: i64): boolean {
  return need === 1 ? cursor < subject.length : cursor + need <= subject.length;
}

/** @inline */
export function isBefore(left: i64, right: i64): boolean {
  return left < right;
}

/** @inline */
export function isAt(cursor: i64, wanted: i64): boolean {
  return cursor === wanted;
}

/** @inline */
export function liesAhead(subject: string, cursor: i64, wanted: i64): boolean {
  return cursor <= wanted && wanted <= subject.length;
}

/** @inline */
export function lastStart(subject: string): i64 {
  return isAnchored() ? 0 : subject.length;
}

/** The next start that is worth trying for a pattern that begins with `text`. @inline */
export function candidateStart(subject: string, text: string, start: i64, last: i64): i64 | undefined {
  if (last === 0) return start;
  const found = searchString(subject, text, start, subject.length);
  return found < 0 ? undefined : found;
}

// Characters. The caller has made sure of the room.

/** @inline */
export function hasCodeAt(subject: string, cursor: i64, code: i64): boolean {
  return subject.charCodeAt(cursor) === code;
}

/** @inline */
export function hasWordAt(subject: string, cursor: i64, word: i64, length: i64): boolean {
  return loadBytes(addressOf(subject) + cursor, length) === word;
}

/** @inline */
export function isNonmemberAt(table: string, subject: string, cursor: i64): boolean {
  return !isMemberAt(table, subject, cursor);
}

/** @inline */
export function entryAt(table: string, subject: string, cursor: i64): i64 {
  return table.charCodeAt(subject.charCodeAt(cursor));
}

/** @inline */
export function breakAtCode(subject: string, code: i64, from: i64): i64 | undefined {
  const found = searchByte(subject, code, from, subject.length);
  return found < subject.length ? found : undefined;
}

/** @inline */
export function breakAtMember(table: string, subject: string, from: i64): i64 | undefined {
  const found = nextMember(table, subject, from);
  return found < subject.length ? found : undefined;
}

/** @inline */
export function balancedFrom(subject: string, from: i64, residual: i64): i64 | undefined {
  return balancedEnd(subject, from, subject.length - residual);
}
