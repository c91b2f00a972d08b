/** Whatever may use vectors, against the obvious loops, at every alignment and at every length up to five blocks. */
import { reserve } from '../../../runtime/machine.ts';
import type { i64 } from '../../../runtime/machine.ts';
import { searchByte, searchString } from '../../../runtime/values/comparison.ts';
import { csetComplement, csetFromString, csetHas, firstIn, firstNotIn } from '../../../runtime/values/csets.ts';
import { defineMapping, MAPPING_BYTES, mapString } from '../../../runtime/values/mappings.ts';
import { characterString } from '../../../runtime/values/strings.ts';
import { LANES, usesVectors } from '../../../runtime/values/vectors.ts';
import { check, random, randomString, say } from './checks.ts';
import { slowSearch } from './strings.ts';

const LONGEST = 5 * LANES;
const MAPPING = reserve(MAPPING_BYTES);

/** Each code is the only member of a set, and the only one outside another, after a run of all the other codes. */
function everyCode(): void {
  for (let code = 0; code < 256; code++) {
    let text = '';
    for (let at = 1; at <= 256; at++) text += characterString((code + at) & 255);
    const alone = csetFromString(characterString(code));
    check(firstIn(alone, text, 0, 256) === 255, 'the only member');
    check(firstNotIn(csetComplement(alone), text, 0, 256) === 255, 'the only nonmember');
    check(searchByte(text, code, 0, 256) === 255, 'the only byte');
  }
}

function scans(text: string, from: i64, to: i64): void {
  const members = csetFromString(randomString(random(8), 256));
  let first = from;
  while (first < to && !csetHas(members, text.charCodeAt(first))) first++;
  check((firstIn(members, text, from, to) ?? -1) === (first < to ? first : -1), 'firstIn');
  check(firstNotIn(csetComplement(members), text, from, to) === first, 'firstNotIn');
}

/** The part is taken from the text, before, within, across the end of or after the range. */
function searches(text: string, from: i64, to: i64): void {
  for (let at = 0; at <= to + 1; at++) {
    const part = text.slice(at, at + 1 + random(at % 3 === 0 ? 20 : 3));
    check(searchString(text, part, from, to) === slowSearch(text, part, from, to), 'searchString');
    const place = slowSearch(text, part.slice(0, 1), from, to);
    check(searchByte(text, part.charCodeAt(0), from, to) === (place < 0 ? to : place), 'searchByte');
  }
}

function maps(text: string, originals: string, replacements: string): void {
  const mapped = mapString(MAPPING, text);
  check(mapped.length === text.length, 'the length of a mapped string');
  for (let at = 0; at < text.length; at++) {
    let expected = text.charCodeAt(at);
    for (let index = 0; index < originals.length; index++) {
      if (originals.charCodeAt(index) === text.charCodeAt(at)) expected = replacements.charCodeAt(index);
    }
    check(mapped.charCodeAt(at) === expected, 'mapString');
  }
}

export function testVectors(): void {
  everyCode();
  for (let round = 0; round < 16; round++) {
    // The rounds go from a mapping that changes nothing to ones that change too many rows for vectors.
    const originals = randomString(round, 256);
    const replacements = randomString(round, 256);
    defineMapping(MAPPING, originals, replacements);
    for (let from = 0; from < LANES; from++) {
      for (let to = from; to <= from + LONGEST; to++) {
        const text = randomString(2 * LONGEST, round === 0 ? 3 : 256);
        scans(text, from, to);
        if (round < 2) searches(text, from, to);
        maps(text.slice(from, to), originals, replacements);
      }
    }
  }
  say(usesVectors ? 'vectors' : 'words');
}
