/** The elements of patterns. Each takes the subject and a cursor in it, and gives the cursors after its matches. */
import { below } from '../machine.ts';
import type { i64, Results } from '../machine.ts';
import { matchesAt, searchString } from '../values/comparison.ts';

const OPENING = 40;
const CLOSING = 41;

/** @inline */
export function matchText(subject: string, at: i64, wanted: string): i64 | undefined {
  return wanted.length <= subject.length - at && matchesAt(subject, at, wanted) ? at + wanted.length : undefined;
}

/** @inline */
export function matchFixed(subject: string, at: i64, length: i64): i64 | undefined {
  return below(subject.length - at, length) ? undefined : at + length;
}

/** @inline */
export function* matchArbitrary(subject: string, at: i64): Results<i64> {
  for (let end = at; end <= subject.length; end++) yield end;
}

/**
 * An arbitrary variable that `next` must follow, so that only the places of that are worth trying.
 * @inline
 */
export function* matchUpTo(subject: string, at: i64, next: string): Results<i64> {
  let from = at;
  for (;;) {
    const end = searchString(subject, next, from, subject.length);
    if (end < 0) break;
    yield end;
    from = end + 1;
  }
}

/**
 * An arbitrary variable that ends its pattern.
 * @inline
 */
export function matchRest(subject: string, _at: i64): i64 {
  return subject.length;
}

/** @inline */
export function* matchBalanced(subject: string, at: i64): Results<i64> {
  for (let end = afterBalanced(subject, at); end >= 0; end = afterBalanced(subject, end)) yield end;
}

export function matchBalancedFixed(subject: string, at: i64, length: i64): i64 | undefined {
  if (length <= 0 || length > subject.length - at) return undefined;
  const within = subject.slice(0, at + length);
  let end = at;
  while (end >= 0 && end < within.length) end = afterBalanced(within, end);
  return end < 0 ? undefined : end;
}

/** The end of the shortest balanced string at a cursor, which is one character or one group; or -1. */
function afterBalanced(subject: string, at: i64): i64 {
  let depth = 0;
  for (let index = at; index < subject.length; index++) {
    const code = subject.charCodeAt(index);
    if (code === OPENING) depth++;
    else if (code === CLOSING) depth--;
    if (depth === 0) return index + 1;
    if (depth < 0) break;
  }
  return -1;
}

/** @inline */
export function between(subject: string, from: i64, to: i64): string {
  return subject.slice(from, to);
}

/** @inline */
export function after(subject: string, cursor: i64): string {
  return subject.slice(cursor);
}
