/**
 * The hash table under tables and sets.
 *
 * Entries stand in `cells` in the order of their insertion, each a key and, in a table, then a value. An entry is
 * named by the index of its key's cell, which holds until the next insertion. `slots` finds entries by linear
 * probing, and is at most half full. A slot is zero, or a hash above one more than an entry.
 *
 * The plain hash spreads consecutive integers better than chance would, but keys can be chosen against it. So a
 * dictionary that meets a long run of full slots takes a random seed. No order depends on the hash.
 */
import { INTEGER_TAG, PAIR_BYTES } from '../../src/low/layout.ts';
import { runOutOfMemory } from '../heap/exhaustion.ts';
import { addressOf, below, elementsOf, isInteger, leadingZeros, payloadOf, tagOf, unlikely } from '../machine.ts';
import type { i64, Results, Value } from '../machine.ts';
import { initializeElement, initializePairs, Values, Words } from './arrays.ts';
import { sameString } from './comparison.ts';
import {
  goesByIdentity, hashIdentity, hashInteger, hashShortString, hashString, hashValue, newSeed, sameValue,
} from './identity.ts';
import { loadBytes } from './memory.ts';

/** The key of a deleted entry is `undefined`. */
export class Cells {
  [index: number]: Value | undefined;
  constructor(readonly length: i64) {}
}

/**
 * Each cell has an ordinal: its index, had no deleted entry ever been dropped. Cursors are ordinals, so they
 * outlast compaction. `ordinals` has those of the entries that survived the last one.
 */
export class Dictionary {
  constructor(
    public slots: Words,
    public cells: Cells,
    public ordinals: Words,
    /** How far to shift a hash for its first slot. */
    public shift: i64,
    /** The number of keys. */
    public size: i64,
    /** The number of cells in use, those of deleted entries included. */
    public used: i64,
    /** Every entry before this one is deleted. It keeps a loop that takes and deletes the first key linear. */
    public first: i64,
    /** The ordinal, less the index, of each cell after those in `ordinals`. */
    public dropped: i64,
    /** Zero until keys have collided. */
    public seed: i64,
    /** The cells in an entry: 1 or 2. */
    readonly width: i64,
  ) {}
}

const HASH_BITS = 32;
const ENTRY_MASK = 0xffffffff;
const LEAST_CAPACITY = 4;
const MOST_CAPACITY = 0x40000000;
/** While the slots fit the cache, a second probe costs more than twice as many slots do. */
const LEAST_SPARSE_CAPACITY = 32;
const MOST_SPARSE_CAPACITY = 16384;

/** Among slots that are half full, chance gives a run of this length less than once in ten billion times. */
const LONG_RUN = 128;

const NO_SLOTS = new Words(1);
const NO_CELLS = new Cells(0);
const NO_ORDINALS = new Words(0);

/** Where the last search for an ordinal ended, in whichever dictionary. The next one is likely to end just after. */
let lastLocated = 0;
/** What the last read found, in whichever table. It is only a guess, so no change need clear it. */
let lastRead = -1;

/** @inline */
export function newDictionary(width: i64): Dictionary {
  return new Dictionary(NO_SLOTS, NO_CELLS, NO_ORDINALS, HASH_BITS, 0, 0, 0, 0, 0, width);
}

/**
 * The key's entry. If there is none, the result is a negative `miss`, which saves `addKey` the search.
 * @inline
 */
export function findKey(dictionary: Dictionary, key: Value): i64 {
  if (isInteger(key)) return findInteger(dictionary, key);
  if (below(tagOf(key) - 1, 8)) return findShortString(dictionary, key as string);
  return findOther(dictionary, key);
}

/**
 * `findKey` for a table that is about to be read, and perhaps then written at the same key.
 * @inline
 */
export function findKeyToRead(dictionary: Dictionary, key: Value): i64 {
  const entry = findKey(dictionary, key);
  lastRead = entry;
  return entry;
}

/**
 * `findKey` for a table that is about to be written. After a read of the same key, it needs no probe.
 * @inline
 */
export function findKeyToWrite(dictionary: Dictionary, key: Value): i64 {
  const guess = lastRead;
  if (below(guess, dictionary.used) && sameValue(cellAt(dictionary, guess), key)) return guess;
  lastRead = -1;
  return findKey(dictionary, key);
}

/** @inline */
function entryIn(slot: i64): i64 {
  return (slot & ENTRY_MASK) - 1;
}

/** @inline */
function nextPosition(slots: Words, position: i64): i64 {
  return (position + 1) & (slots.length - 1);
}

function findInteger(dictionary: Dictionary, key: i64): i64 {
  const hash = hashInteger(key ^ dictionary.seed);
  const slots = dictionary.slots;
  for (let position = hash >>> dictionary.shift; ; position = nextPosition(slots, position)) {
    const slot = slots[position];
    if (slot === 0) return ~hash;
    if (slot >>> HASH_BITS === hash) {
      const found = dictionary.cells[entryIn(slot)];
      if (tagOf(found) === INTEGER_TAG && payloadOf(found) === key) return entryIn(slot);
    }
  }
}

/** Most keys are words of a text or names, which fit a register. */
function findShortString(dictionary: Dictionary, key: string): i64 {
  const word = loadBytes(addressOf(key), key.length);
  const hash = hashShortString(word ^ dictionary.seed, key.length);
  const slots = dictionary.slots;
  for (let position = hash >>> dictionary.shift; ; position = nextPosition(slots, position)) {
    const slot = slots[position];
    if (slot === 0) return ~hash;
    if (slot >>> HASH_BITS === hash) {
      const found = dictionary.cells[entryIn(slot)];
      if (tagOf(found) === key.length && loadBytes(payloadOf(found), key.length) === word) return entryIn(slot);
    }
  }
}

/** @inline */
function findString(dictionary: Dictionary, key: string): i64 {
  const hash = hashString(key, dictionary.seed);
  const slots = dictionary.slots;
  for (let position = hash >>> dictionary.shift; ; position = nextPosition(slots, position)) {
    const slot = slots[position];
    if (slot === 0) return ~hash;
    if (slot >>> HASH_BITS === hash) {
      const found = dictionary.cells[entryIn(slot)];
      if (tagOf(found) === key.length && sameString(found as string, key)) return entryIn(slot);
    }
  }
}

/** @inline */
function findObject(dictionary: Dictionary, key: Value): i64 {
  const hash = hashIdentity(key);
  const slots = dictionary.slots;
  for (let position = hash >>> dictionary.shift; ; position = nextPosition(slots, position)) {
    const slot = slots[position];
    if (slot === 0) return ~hash;
    if (slot >>> HASH_BITS === hash) {
      const found = dictionary.cells[entryIn(slot)];
      if (tagOf(found) === tagOf(key) && payloadOf(found) === payloadOf(key)) return entryIn(slot);
    }
  }
}

function findOther(dictionary: Dictionary, key: Value): i64 {
  if (typeof key === 'string') return findString(dictionary, key);
  if (goesByIdentity(key)) return findObject(dictionary, key);
  const hash = hashValue(key, dictionary.seed);
  const slots = dictionary.slots;
  for (let position = hash >>> dictionary.shift; ; position = nextPosition(slots, position)) {
    const slot = slots[position];
    if (slot === 0) return ~hash;
    if (slot >>> HASH_BITS === hash && sameValue(cellAt(dictionary, entryIn(slot)), key)) return entryIn(slot);
  }
}

/**
 * The key of an entry, or with `entry + 1` its value.
 * @inline
 */
export function cellAt(dictionary: Dictionary, index: i64): Value {
  return dictionary.cells[index] as Value;
}

/** Makes an entry for a key that is absent, given what `findKey` said of it. */
export function addKey(dictionary: Dictionary, key: Value, miss: i64): i64 {
  if (unlikely(dictionary.used === dictionary.cells.length)) makeRoom(dictionary, dictionary.size);
  const entry = dictionary.used;
  dictionary.used = entry + dictionary.width;
  dictionary.size++;
  const passed = placeSlot(dictionary.slots, dictionary.shift, (~miss << HASH_BITS) | (entry + 1));
  dictionary.cells[entry] = key;
  if (unlikely(passed > LONG_RUN)) takeSeed(dictionary);
  return entry;
}

/**
 * Gives the number of full slots that it has passed.
 * @inline
 */
function placeSlot(slots: Words, shift: i64, slot: i64): i64 {
  const home = (slot >>> HASH_BITS) >>> shift;
  let position = home;
  while (slots[position] !== 0) position = nextPosition(slots, position);
  slots[position] = slot;
  return (position - home) & (slots.length - 1);
}

/** @cold */
function takeSeed(dictionary: Dictionary): void {
  if (dictionary.seed !== 0) return;
  dictionary.seed = newSeed();
  const slots = dictionary.slots;
  for (let position = 0; position < slots.length; position++) slots[position] = 0;
  for (let entry = 0; entry < dictionary.used; entry += dictionary.width) {
    if (dictionary.cells[entry] === undefined) continue;
    const hash = hashValue(cellAt(dictionary, entry), dictionary.seed);
    placeSlot(slots, dictionary.shift, (hash << HASH_BITS) | (entry + 1));
  }
}

/** Deletes a key, and tells whether it was there. */
export function removeKey(dictionary: Dictionary, key: Value): boolean {
  const entry = findKey(dictionary, key);
  if (entry < 0) return false;
  const slots = dictionary.slots;
  let position = hashValue(key, dictionary.seed) >>> dictionary.shift;
  while (entryIn(slots[position]) !== entry) position = nextPosition(slots, position);
  closeGap(slots, dictionary.shift, position);
  dictionary.cells[entry + dictionary.width - 1] = null;
  dictionary.cells[entry] = undefined;
  dictionary.size--;
  if (entry === dictionary.first) dictionary.first = skipDeleted(dictionary, entry);
  return true;
}

/**
 * The first entry from this one that is not deleted, or `used`.
 * @inline
 */
function skipDeleted(dictionary: Dictionary, from: i64): i64 {
  let entry = from;
  while (entry < dictionary.used && dictionary.cells[entry] === undefined) entry += dictionary.width;
  return entry;
}

/** Empties a slot, and moves back those that probed past it, so that deletions leave no trace in `slots`. */
function closeGap(slots: Words, shift: i64, emptied: i64): void {
  const mask = slots.length - 1;
  let gap = emptied;
  for (let position = (gap + 1) & mask; slots[position] !== 0; position = (position + 1) & mask) {
    const home = (slots[position] >>> HASH_BITS) >>> shift;
    if (((position - home) & mask) >= ((position - gap) & mask)) {
      slots[gap] = slots[position];
      gap = position;
    }
  }
  slots[gap] = 0;
}

/**
 * Moves the entries to new arrays, which `size` entries, no fewer than there are, fill to two thirds at most.
 * @cold
 */
export function makeRoom(dictionary: Dictionary, size: i64): void {
  let capacity = LEAST_CAPACITY;
  while (capacity * 2 < size * 3) capacity *= 2;
  if (capacity > MOST_CAPACITY) runOutOfMemory(false);
  if (dictionary.size * dictionary.width === dictionary.used) {
    const cells = new Cells(capacity * dictionary.width);
    initializePairs(elementsOf(cells), elementsOf(dictionary.cells), dictionary.used);
    dictionary.cells = cells;
  } else {
    dropDeleted(dictionary, capacity);
  }
  const sparse = capacity >= LEAST_SPARSE_CAPACITY && capacity <= MOST_SPARSE_CAPACITY;
  rehash(dictionary, sparse ? capacity * 4 : capacity * 2);
}

function dropDeleted(dictionary: Dictionary, capacity: i64): void {
  const width = dictionary.width;
  const old = dictionary.cells;
  const ordinals = new Words(dictionary.size);
  const cells = new Cells(capacity * width);
  let kept = 0;
  for (let entry = 0; entry < dictionary.used; entry += width) {
    if (old[entry] === undefined) continue;
    const moved = kept * width;
    initializePairs(elementsOf(cells) + moved * PAIR_BYTES, elementsOf(old) + entry * PAIR_BYTES, width);
    ordinals[kept] = ordinalOf(dictionary, entry);
    // The old cell now tells the slots below where its entry went.
    old[entry] = moved;
    kept++;
  }
  const slots = dictionary.slots;
  for (let position = 0; position < slots.length; position++) {
    const slot = slots[position];
    if (slot !== 0) slots[position] = (slot & ~ENTRY_MASK) | (payloadOf(old[entryIn(slot)]) + 1);
  }
  dictionary.dropped += dictionary.used - kept * width;
  dictionary.used = kept * width;
  dictionary.first = 0;
  dictionary.ordinals = ordinals;
  dictionary.cells = cells;
}

function rehash(dictionary: Dictionary, slotCount: i64): void {
  const old = dictionary.slots;
  if (old.length === slotCount) return;
  const slots = new Words(slotCount);
  const shift = HASH_BITS - (63 - leadingZeros(slotCount));
  // The old slots are first packed together, which takes no branch that would be mispredicted.
  let count = 0;
  for (let position = 0; count < dictionary.size; position++) {
    const slot = old[position];
    old[count] = slot;
    count += (slot | -slot) >>> 63;
  }
  for (let index = 0; index < count; index++) placeSlot(slots, shift, old[index]);
  dictionary.slots = slots;
  dictionary.shift = shift;
}

export function copyDictionary(source: Dictionary): Dictionary {
  if (source.size === 0) return newDictionary(source.width);
  const slots = new Words(source.slots.length);
  for (let position = 0; position < slots.length; position++) slots[position] = source.slots[position];
  const cells = new Cells(source.cells.length);
  initializePairs(elementsOf(cells), elementsOf(source.cells), source.used);
  const seed = source.seed;
  return new Dictionary(slots, cells, NO_ORDINALS, source.shift, source.size, source.used, 0, 0, seed, source.width);
}

// Iteration. A cursor starts at 0, and `cursorEnd` is taken once, before the first step: an entry inserted later
// is then never seen, so that a key which is deleted and inserted again does not come twice.

/** @inline */
export function cursorEnd(dictionary: Dictionary): i64 {
  return dictionary.used + dictionary.dropped;
}

/**
 * The first entry from a cursor up to `end`, or -1.
 * @inline
 */
export function entryFrom(dictionary: Dictionary, cursor: i64, end: i64): i64 {
  if (cursor >= end) return -1;
  if (dictionary.dropped === 0 && dictionary.cells[cursor] !== undefined) return cursor;
  return seekEntry(dictionary, cursor, end);
}

function seekEntry(dictionary: Dictionary, cursor: i64, end: i64): i64 {
  const located = dictionary.dropped === 0 ? cursor : locateOrdinal(dictionary, cursor);
  const entry = skipDeleted(dictionary, Math.max(located, dictionary.first));
  return entry < dictionary.used && ordinalOf(dictionary, entry) < end ? entry : -1;
}

/**
 * The cursor that follows an entry. Take it before the dictionary changes.
 * @inline
 */
export function cursorAfter(dictionary: Dictionary, entry: i64): i64 {
  return ordinalOf(dictionary, entry) + dictionary.width;
}

/** @inline */
function ordinalOf(dictionary: Dictionary, entry: i64): i64 {
  const index = entry >> (dictionary.width - 1);
  return index < dictionary.ordinals.length ? dictionary.ordinals[index] : entry + dictionary.dropped;
}

/** The first entry whose ordinal is at least the given one. */
function locateOrdinal(dictionary: Dictionary, ordinal: i64): i64 {
  const ordinals = dictionary.ordinals;
  if (ordinal - dictionary.dropped >= ordinals.length * dictionary.width) return ordinal - dictionary.dropped;
  const guess = lastLocated + 1;
  const guessed = guess < ordinals.length && ordinals[guess - 1] < ordinal && ordinal <= ordinals[guess];
  let low = guessed ? guess : 0;
  let high = guessed ? guess : ordinals.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ordinals[middle] < ordinal) low = middle + 1;
    else high = middle;
  }
  lastLocated = low;
  return low * dictionary.width;
}

/** The entry that iteration gives after `count` others, where `count` is less than the size. */
export function entryNumbered(dictionary: Dictionary, count: i64): i64 {
  const width = dictionary.width;
  if (dictionary.used - dictionary.first === dictionary.size * width) return dictionary.first + count * width;
  let entry = dictionary.first - width;
  for (let left = count; left >= 0; left -= dictionary.cells[entry] === undefined ? 0 : 1) entry += width;
  return entry;
}

/** The keys in order, and with `width` 2 each key's value after it, in a new array. */
export function dictionaryCells(dictionary: Dictionary, width: i64): Values {
  const result = new Values(dictionary.size * width);
  let count = 0;
  for (let entry = 0; entry < dictionary.used; entry += dictionary.width) {
    if (dictionary.cells[entry] === undefined) continue;
    initializeElement(result, count, cellAt(dictionary, entry));
    if (width === 2) initializeElement(result, count + 1, cellAt(dictionary, entry + 1));
    count += width;
  }
  return result;
}

/**
 * Each entry that was there at the start and is there still, whatever changes between results.
 * @inline
 */
export function* eachEntry(dictionary: Dictionary): Results<i64> {
  const end = cursorEnd(dictionary);
  let entry = entryFrom(dictionary, 0, end);
  while (entry >= 0) {
    const cursor = cursorAfter(dictionary, entry);
    yield entry;
    entry = entryFrom(dictionary, cursor, end);
  }
}
