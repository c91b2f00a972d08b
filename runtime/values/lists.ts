/**
 * Lists: double-ended queues whose elements stand together in one array. Indexes count from 0 and are unchecked.
 *
 * A variable that names an element holds its `place`, which no push, pop or growth changes.
 */
import { below, unlikely } from '../machine.ts';
import type { i64, Value } from '../machine.ts';
import { copyValues, filledValues, initializeElements, NO_VALUES, Values } from './arrays.ts';

export class List {
  constructor(
    readonly serial: i64,
    public storage: Values,
    /** The index in `storage` of the first element. */
    public start: i64,
    public size: i64,
    /** An element's place, less its index in `storage`. */
    public shift: i64,
  ) {}
}

const LEAST_ROOM = 4;
/** A short queue moves each time it reaches the end of its storage, so it gets more room. */
const LEAST_QUEUE_ROOM = 16;

let listCount = 0;

/**
 * A list that takes over an array. For a literal, make the array, fill it with `initializeElement` and call this.
 * @inline
 * @types result = new:List; new:List.element = $1.element
 */
export function listOf(storage: Values): List {
  listCount++;
  return new List(listCount, storage, 0, storage.length, 0);
}

/** @inline @types result = new:List */
export function emptyList(): List {
  return listOf(NO_VALUES);
}

/** An empty list that takes `capacity` calls of `listPut` without growing. */
export function listWithRoom(capacity: i64): List {
  const list = listOf(new Values(capacity));
  list.size = 0;
  return list;
}

export function filledList(size: i64, value: Value): List {
  return listOf(size === 0 ? NO_VALUES : filledValues(size, value));
}

/** @inline */
export function listElement(list: List, index: i64): Value {
  return list.storage[list.start + index];
}

/** @inline */
export function listStore(list: List, index: i64, value: Value): void {
  list.storage[list.start + index] = value;
}

/** @inline */
export function listPlace(list: List, index: i64): i64 {
  return list.start + index + list.shift;
}

/**
 * The index that a place has now, which is out of range if its element was removed.
 * @inline
 */
export function listIndexAt(list: List, place: i64): i64 {
  return place - list.shift - list.start;
}

/**
 * A removed element keeps its value until its storage is used again or left behind.
 * @inline
 */
export function listAt(list: List, place: i64): Value {
  const index = place - list.shift;
  const storage = list.storage;
  if (unlikely(!below(index, storage.length))) return null;
  return storage[index];
}

/** @inline */
export function listStoreAt(list: List, place: i64, value: Value): void {
  const index = place - list.shift;
  const storage = list.storage;
  if (below(index, storage.length)) storage[index] = value;
}

/**
 * Adds a last element.
 * @inline
 */
export function listPut(list: List, value: Value): void {
  if (unlikely(list.start + list.size === list.storage.length)) growAtBack(list);
  const size = list.size;
  list.size = size + 1;
  list.storage[list.start + size] = value;
}

/**
 * Adds a first element.
 * @inline
 */
export function listPush(list: List, value: Value): void {
  if (unlikely(list.start === 0)) growAtFront(list);
  const start = list.start - 1;
  list.start = start;
  list.size++;
  list.storage[start] = value;
}

/**
 * Removes the first element.
 * @inline
 */
export function listGet(list: List): Value | undefined {
  if (list.size === 0) return undefined;
  const start = list.start;
  list.start = start + 1;
  list.size--;
  return list.storage[start];
}

/**
 * Removes the last element.
 * @inline
 */
export function listPull(list: List): Value | undefined {
  if (list.size === 0) return undefined;
  const size = list.size - 1;
  list.size = size;
  return list.storage[list.start + size];
}

/** A new list of the elements from `from` up to `to`. */
export function listSection(list: List, from: i64, to: i64): List {
  return listOf(copyValues(list.storage, list.start + from, to - from));
}

export function concatenateLists(left: List, right: List): List {
  const storage = new Values(left.size + right.size);
  initializeElements(storage, 0, left.storage, left.start, left.size);
  initializeElements(storage, left.size, right.storage, right.start, right.size);
  return listOf(storage);
}

/** @cold */
function growAtBack(list: List): void {
  relocate(list, roomToKeep(list, list.start), roomToAdd(list, list.start));
}

/** @cold */
function growAtFront(list: List): void {
  const behind = list.storage.length - list.size;
  relocate(list, roomToAdd(list, behind), roomToKeep(list, behind));
}

/** @inline */
function roomToAdd(list: List, roomAtOtherEnd: i64): i64 {
  return Math.max(list.size, roomAtOtherEnd === 0 ? LEAST_ROOM : LEAST_QUEUE_ROOM);
}

/**
 * The end that is not growing keeps some of its room, or use of both ends in turn would be quadratic.
 * @inline
 */
function roomToKeep(list: List, room: i64): i64 {
  return Math.min(room, (list.size >> 2) + 1);
}

/** @inline */
function relocate(list: List, roomBefore: i64, roomAfter: i64): void {
  const storage = new Values(roomBefore + list.size + roomAfter);
  initializeElements(storage, roomBefore, list.storage, list.start, list.size);
  list.shift += list.start - roomBefore;
  list.start = roomBefore;
  list.storage = storage;
}
