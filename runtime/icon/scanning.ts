/** The scanning environment, and the operations that move through it. Each undoes its move when it is resumed. */
import { below } from '../machine.ts';
import type { i64, Results, Value } from '../machine.ts';
import { matchesAt } from '../values/comparison.ts';
import { position, toInteger, toText } from './conversions.ts';
import { runErrorOn } from './errors.ts';
import { INVALID_VALUE } from './messages.ts';

export let subject: string = '';
/** `&pos - 1`, from zero to the length of the subject. */
export let cursor: i64 = 0;

/** @inline */
export function setScanning(newSubject: string, newCursor: i64): void {
  subject = newSubject;
  cursor = newCursor;
}

/** The string that is being scanned. @keyword subject @inline */
export function subjectKeyword(): string {
  return subject;
}

/** @assigns subject @inline */
export function assignSubject(value: Value): boolean {
  setScanning(toText(value), 0);
  return true;
}

/** The position in the string that is being scanned. @keyword pos @inline @types result = size */
export function posKeyword(): i64 {
  return cursor + 1;
}

/** @assigns pos @inline */
export function assignPos(value: Value): boolean {
  const offset = position(toInteger(value), subject.length);
  if (offset < 0) return false;
  cursor = offset;
  return true;
}

/** pos(i): `&pos`, if it is at position i. @builtin pos @quiet @inline @types result = size */
export function pos(i: Value): i64 | undefined {
  const index = toInteger(i);
  if ((index > 0 ? index - 1 : index + subject.length) !== cursor) return undefined;
  return cursor + 1;
}

/** The subject may have been replaced with a shorter one since the cursor was there. @inline */
function moveBack(offset: i64): void {
  if (offset > subject.length) runErrorOn(INVALID_VALUE, cursor + 1);
  cursor = offset;
}

/** tab(i): moves to position i, and gives the characters passed. @builtin tab @inline */
export function* tab(i: Value): Results<string> {
  const index = toInteger(i);
  const to = index > 0 ? index - 1 : index + subject.length;
  if (below(subject.length, to)) return;
  const from = cursor;
  cursor = to;
  yield from <= to ? subject.slice(from, to) : subject.slice(to, from);
  moveBack(from);
}

/** move(i): moves by i characters, and gives them. @builtin move @inline */
export function* move(i: Value): Results<string> {
  const distance = toInteger(i);
  const from = cursor;
  const to = from + distance;
  if (below(subject.length, to)) return;
  cursor = to;
  yield distance >= 0 ? subject.slice(from, from + distance) : subject.slice(to, from);
  moveBack(from);
}

/** =s: moves past s, if it comes next. @operator =/1 @inline */
export function* tabMatch(s: Value): Results<string> {
  const text = toText(s);
  const from = cursor;
  if (from + text.length > subject.length || !matchesAt(subject, from, text)) return;
  cursor = from + text.length;
  yield text;
  moveBack(from);
}
