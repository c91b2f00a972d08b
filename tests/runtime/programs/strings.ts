/** Strings and csets, against the obvious loops over their bytes. */
import { stringBytesAllocated } from '../../../runtime/heap/statistics.ts';
import { wide } from '../../../runtime/machine.ts';
import type { i64 } from '../../../runtime/machine.ts';
import { compareStrings, searchByte, searchString } from '../../../runtime/values/comparison.ts';
import {
  csetComplement, csetDifference, csetFromString, csetHas, csetIntersection, csetSize, csetToString, csetUnion, firstIn,
  firstNotIn,
} from '../../../runtime/values/csets.ts';
import { hashValue, sameValue } from '../../../runtime/values/identity.ts';
import { characterString, integerToString } from '../../../runtime/values/strings.ts';
import { check, random, randomString, say } from './checks.ts';

function slowCompare(left: string, right: string): i64 {
  for (let at = 0; at < left.length && at < right.length; at++) {
    if (left.charCodeAt(at) !== right.charCodeAt(at)) return left.charCodeAt(at) - right.charCodeAt(at);
  }
  return left.length - right.length;
}

export function slowSearch(subject: string, pattern: string, from: i64, to: i64): i64 {
  for (let at = from; at + pattern.length <= to; at++) {
    if (slowCompare(subject.slice(at, at + pattern.length), pattern) === 0) return at;
  }
  return -1;
}

function comparisons(): void {
  for (let round = 0; round < 2000; round++) {
    const shared = randomString(random(round % 10 === 0 ? 200 : 20), 4);
    const left = shared + randomString(random(3), 3);
    const right = shared + randomString(random(3), 3);
    const order = slowCompare(left, right);
    check(compareStrings(left, right) === order, 'compareStrings');
    check((left === right) === (order === 0), 'sameString');
    check(sameValue(left, right) === (order === 0), 'sameValue');
    check(order !== 0 || hashValue(left, 0) === hashValue(right, 0), 'equal strings hash alike');
  }
}

function searches(): void {
  for (let round = 0; round < 2000; round++) {
    const subject = randomString(random(60), 3);
    const pattern = randomString(random(round % 4 === 0 ? 12 : 4), round % 4 === 0 ? 1 : 3);
    const to = random(subject.length + 1);
    const from = random(to + 1);
    check(searchString(subject, pattern, from, to) === slowSearch(subject, pattern, from, to), 'searchString');
    const zero = slowSearch(subject, characterString(0), from, to);
    check(searchByte(subject, 0, from, to) === (zero < 0 ? to : zero), 'searchByte');
  }
}

function concatenation(): void {
  for (let round = 0; round < 500; round++) {
    const right = randomString(random(300), 200);
    const left = randomString(random(600), 200);
    if (round % 2 === 0) randomString(1, 1);
    const first = left + right;
    const second = left + 'other';
    check(slowCompare(first.slice(0, left.length), left) === 0, 'the left part');
    check(slowCompare(first.slice(left.length), right) === 0, 'the right part');
    check(slowCompare(second.slice(left.length), 'other') === 0, 'a second extension of one string');
  }
}

function appendsAreLinear(): void {
  const before = stringBytesAllocated();
  let odd = '';
  let even = '';
  for (let count = 0; count < 10000; count++) {
    odd += integerToString(100000 + 2 * count + 1);
    even += integerToString(100000 + 2 * count);
  }
  check(stringBytesAllocated() - before < 10 * (odd.length + even.length), 'appends in turn copy little');
  for (let count = 0; count < 10000; count++) {
    check(odd.slice(6 * count, 6 * count + 6) === `${100001 + 2 * count}`, 'the first accumulator');
    check(even.slice(6 * count, 6 * count + 6) === `${100000 + 2 * count}`, 'the second accumulator');
  }
}

function numerals(): void {
  const most = wide(0x7fffffffffffffffn);
  say(`${integerToString(0)} ${integerToString(9)} ${integerToString(10)} ${integerToString(-1)}`);
  say(`${integerToString(most)} ${integerToString(~most)} ${integerToString(wide(999999999999999999n))}`);
}

function csets(): void {
  const vowels = csetFromString('uoieaa');
  const some = csetFromString('abc\xff\x00');
  say(csetToString(csetUnion(vowels, csetFromString('zA'))));
  check(csetToString(csetIntersection(vowels, some)) === 'a', 'intersection');
  check(csetToString(csetDifference(some, vowels)) === '\x00bc\xff', 'difference');
  check(csetSize(csetComplement(vowels)) === 251, 'complement');
  check(csetHas(some, 255) && csetHas(some, 0) && !csetHas(some, 127) && !csetHas(some, 64), 'members');
  check(firstIn(vowels, 'string', 0, 6) === 3 && firstIn(vowels, 'string', 0, 2) === undefined, 'firstIn');
  check(firstNotIn(vowels, 'queue!', 1, 6) === 5 && firstNotIn(vowels, 'queue!', 1, 3) === 3, 'firstNotIn');
}

export function testStrings(): void {
  comparisons();
  searches();
  concatenation();
  appendsAreLinear();
  numerals();
  csets();
}
