/** Strings made by repeating, padding or reversing others. */
import { requireRoomFor } from '../heap/exhaustion.ts';
import { allocateString } from '../heap/strings.ts';
import { addressOf, byteSwap, load64, load8, store64, store8 } from '../machine.ts';
import type { Address, i64 } from '../machine.ts';
import { copyBytes, EACH_BYTE } from './memory.ts';
import { putString } from './strings.ts';

const SHORT_FILL_BYTES = 256;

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

/** The count is not negative. @inline */
export function repeatString(text: string, count: i64): string {
  if (count === 0 || text.length === 0) return '';
  requireRoomFor(count, text.length);
  const result = allocateString(count * text.length);
  fill(addressOf(result), result.length, text, 0);
  return result;
}

/** Sets `text` at an index of a wider field. The copies of the padding are laid from each end inward. */
export function padString(text: string, at: i64, width: i64, padding: string): string {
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

/** @inline */
export function reverseString(text: string): string {
  const result = allocateString(text.length);
  const out = addressOf(result);
  const end = addressOf(text) + text.length;
  let at = 0;
  for (; at + 8 <= text.length; at += 8) store64(out + at, byteSwap(load64(end - at - 8)));
  for (; at < text.length; at++) store8(out + at, load8(end - at - 1));
  return result;
}
