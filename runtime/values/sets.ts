/** Sets of values, which keep the order of insertion. `dictionary.ts` has entries and cursors. */
import type { i64, Results, Value } from '../machine.ts';
import {
  addKey, cellAt, copyDictionary, eachEntry, findKey, makeRoom, newDictionary, removeKey,
} from './dictionary.ts';
import type { Dictionary } from './dictionary.ts';

export class ValueSet {
  constructor(readonly serial: i64, readonly members: Dictionary) {}
}

const MOST_EXPECTED = 256;

let setCount = 0;

function setOf(members: Dictionary): ValueSet {
  setCount++;
  return new ValueSet(setCount, members);
}

export function newSet(): ValueSet {
  return setOf(newDictionary(1));
}

/** An empty set that is about to be offered so many members. Most may be repeats, so the room it takes is bounded. */
export function setWithRoom(count: i64): ValueSet {
  const members = newDictionary(1);
  if (count > 0) makeRoom(members, Math.min(count, MOST_EXPECTED));
  return setOf(members);
}

export function copySet(set: ValueSet): ValueSet {
  return setOf(copyDictionary(set.members));
}

/** @inline */
export function setSize(set: ValueSet): i64 {
  return set.members.size;
}

/** @inline */
export function setHas(set: ValueSet, member: Value): boolean {
  return findKey(set.members, member) >= 0;
}

export function setInsert(set: ValueSet, member: Value): void {
  const found = findKey(set.members, member);
  if (found < 0) addKey(set.members, member, found);
}

/** @inline */
export function setDelete(set: ValueSet, member: Value): void {
  removeKey(set.members, member);
}

/** @inline */
export function* setMembers(set: ValueSet): Results<Value> {
  for (const entry of eachEntry(set.members)) yield cellAt(set.members, entry);
}

export function setUnion(left: ValueSet, right: ValueSet): ValueSet {
  const result = copySet(left);
  for (const member of setMembers(right)) setInsert(result, member);
  return result;
}

export function setIntersection(left: ValueSet, right: ValueSet): ValueSet {
  return setSize(left) <= setSize(right) ? filterSet(left, right, true) : filterSet(right, left, true);
}

export function setDifference(left: ValueSet, right: ValueSet): ValueSet {
  return filterSet(left, right, false);
}

/** The members of `source` that are in `other`, or those that are not. */
function filterSet(source: ValueSet, other: ValueSet, wanted: boolean): ValueSet {
  const result = newSet();
  for (const member of setMembers(source)) {
    if (setHas(other, member) === wanted) setInsert(result, member);
  }
  return result;
}
