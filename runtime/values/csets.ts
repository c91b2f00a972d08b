/** Sets of characters. The compiler makes static ones, so the layout is fixed: character 0 is bit 0 of `bits0`. */
import { HEADER_BYTES } from '../../src/low/layout.ts';
import { allocateString } from '../heap/strings.ts';
import { addressOf, load64, stackBytes, store64, store8, trailingZeros } from '../machine.ts';
import type { i64 } from '../machine.ts';
import { countBits } from './memory.ts';
import { MEMBER, NONMEMBER, scanSet, SHORT_SCAN, usesVectors } from './vectors.ts';

export class Cset {
  constructor(readonly bits0: i64, readonly bits1: i64, readonly bits2: i64, readonly bits3: i64) {}
}

/** @inline */
function csetWord(cset: Cset, index: i64): i64 {
  return load64(addressOf(cset) + HEADER_BYTES + index * 8);
}

/**
 * For a code from 0 to 255. The count of a shift is taken modulo 64.
 * @inline
 */
export function csetHas(cset: Cset, code: i64): boolean {
  return ((csetWord(cset, code >>> 6) >>> code) & 1) !== 0;
}

/**
 * The first index in `from` up to `to` whose character is in the cset.
 * @inline
 */
export function firstIn(cset: Cset, subject: string, from: i64, to: i64): i64 | undefined {
  const limit = Math.min(to, from + SHORT_SCAN);
  for (let at = from; at < limit; at++) {
    if (csetHas(cset, subject.charCodeAt(at))) return at;
  }
  if (limit === to) return undefined;
  const found = scanCset(cset, subject, limit, to, MEMBER);
  return found < to ? found : undefined;
}

/**
 * The first index in `from` up to `to` whose character is not in the cset, or `to`. It needs `from <= to`.
 * @inline
 */
export function firstNotIn(cset: Cset, subject: string, from: i64, to: i64): i64 {
  const limit = Math.min(to, from + SHORT_SCAN);
  for (let at = from; at < limit; at++) {
    if (!csetHas(cset, subject.charCodeAt(at))) return at;
  }
  return limit < to ? scanCset(cset, subject, limit, to, NONMEMBER) : to;
}

/** @cold */
function scanCset(cset: Cset, subject: string, from: i64, to: i64, wanted: i64): i64 {
  const start = addressOf(subject);
  if (usesVectors) return scanSet(start + from, start + to, addressOf(cset) + HEADER_BYTES, wanted) - start;
  let at = from;
  while (at < to && csetHas(cset, subject.charCodeAt(at)) !== (wanted === MEMBER)) at++;
  return at;
}

/** @inline */
export function csetUnion(a: Cset, b: Cset): Cset {
  return new Cset(a.bits0 | b.bits0, a.bits1 | b.bits1, a.bits2 | b.bits2, a.bits3 | b.bits3);
}

/** @inline */
export function csetIntersection(a: Cset, b: Cset): Cset {
  return new Cset(a.bits0 & b.bits0, a.bits1 & b.bits1, a.bits2 & b.bits2, a.bits3 & b.bits3);
}

/** @inline */
export function csetDifference(a: Cset, b: Cset): Cset {
  return new Cset(a.bits0 & ~b.bits0, a.bits1 & ~b.bits1, a.bits2 & ~b.bits2, a.bits3 & ~b.bits3);
}

export function csetComplement(cset: Cset): Cset {
  return new Cset(~cset.bits0, ~cset.bits1, ~cset.bits2, ~cset.bits3);
}

export function sameCset(a: Cset, b: Cset): boolean {
  return a.bits0 === b.bits0 && a.bits1 === b.bits1 && a.bits2 === b.bits2 && a.bits3 === b.bits3;
}

export function csetSize(cset: Cset): i64 {
  const ascii = countBits(cset.bits0) + countBits(cset.bits1);
  return (cset.bits2 | cset.bits3) === 0 ? ascii : ascii + countBits(cset.bits2) + countBits(cset.bits3);
}

export function csetFromString(text: string): Cset {
  const words = stackBytes(32);
  store64(words, 0);
  store64(words + 8, 0);
  store64(words + 16, 0);
  store64(words + 24, 0);
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    const word = words + (code >>> 6) * 8;
    store64(word, load64(word) | (1 << code));
  }
  return new Cset(load64(words), load64(words + 8), load64(words + 16), load64(words + 24));
}

/** The members, in order. */
export function csetToString(cset: Cset): string {
  const result = allocateString(csetSize(cset));
  let at = 0;
  for (let index = 0; index < 4; index++) {
    for (let bits = csetWord(cset, index); bits !== 0; bits &= bits - 1) {
      store8(addressOf(result) + at, index * 64 + trailingZeros(bits));
      at++;
    }
  }
  return result;
}
