/**
 * The recovery cache of `try`. Only a program with a `try` calls anything here.
 *
 * Each attempt takes a serial number, as each object does. A store is recorded if its object is older than the
 * innermost attempt, so outside any attempt, where that number is 0, it costs one comparison. The caches of nested
 * attempts are one list of changes, newest first. An attempt that succeeds leaves its changes to the one around it.
 *
 * Recording does not look for an earlier change of the same place. Now and then `tidy` does, which keeps the
 * list in proportion to the places changed.
 */
import { NEWLINE } from '../io/output.ts';
import { below, isInteger, load8, payloadAs, unlikely } from '../machine.ts';
import type { Address, i64, Value } from '../machine.ts';
import { initializePair, Values, Words } from '../values/arrays.ts';
import { searchByte } from '../values/comparison.ts';
import { hashInteger, hashValue, sameValue } from '../values/identity.ts';
import { List, listPull, listPut } from '../values/lists.ts';
import { Table, tableGet } from '../values/tables.ts';
import { bitAt, Bits, setBit } from './bits.ts';
import { numberText } from './conversions.ts';
import { beforeEnding, raise } from './errors.ts';
import { closeStream, getLine, readable, Stream, writable, writeText } from './files.ts';
import { isInstance, nextSerial } from './objects.ts';
import type { Instance } from './objects.ts';
import { newScanner, Scanner } from './scanning.ts';
import { updateEntry } from './tables.ts';

/**
 * | Target | Key | Old |
 * |---|---|---|
 * | The `Watch` of a global | Its address | Its value |
 * | An array, an instance, a table or bits | An index or a key | Its value |
 * | An array, or a scan_string | null | Its size, or its cursor |
 * | A file | `READ` or `WRITTEN` | The text, which for `WRITTEN` is held back until no attempt can fail |
 */
class Change {
  constructor(
    readonly target: Value,
    readonly key: Value,
    public old: Value,
    public previous: Change | null,
    /** The innermost attempt when it was made. */
    readonly attempt: i64,
    /** The serial of the target, or 0 if the change is undone whatever its age. */
    readonly serial: i64,
  ) {}
}

/** The compiler makes one for each global. `recorded` is as in a `Scanner`, so a busy counter is recorded once. */
export class Watch {
  constructor(readonly address: Address, public recorded: i64) {}
}

const READ = 0;
const WRITTEN = 1;
const LEAST_TIDYING_PERIOD = 1024;
const NO_ATTEMPTS = new Words(0);

let attempt = 0;
/** The attempts around the innermost, from the outermost, after a 0. */
let enclosing: Words = NO_ATTEMPTS;
let depth = 0;
let latest: Change | null = null;
let untilTidying = LEAST_TIDYING_PERIOD;
let holdsOutput: boolean = false;

/** @inline */
export function beginAttempt(): void {
  if (unlikely(depth === enclosing.length)) deepen();
  enclosing[depth] = attempt;
  depth++;
  attempt = nextSerial();
}

/** @cold */
function deepen(): void {
  const larger = new Words(depth * 2 + 16);
  for (let level = 0; level < depth; level++) larger[level] = enclosing[level];
  enclosing = larger;
}

/** @inline */
export function keepAttempt(): void {
  depth--;
  attempt = enclosing[depth];
  if (depth !== 0) return;
  if (unlikely(holdsOutput)) releaseOutput();
  latest = null;
}

/** @inline */
export function undoAttempt(): void {
  const change = latest;
  if (change !== null && change.attempt >= attempt) undoChanges();
  depth--;
  attempt = enclosing[depth];
}

function undoChanges(): void {
  let change = latest;
  for (; change !== null && change.attempt >= attempt; change = change.previous) {
    // An inner attempt may have changed an object that this one made.
    if (change.serial < attempt) undo(change.target, change.key, change.old);
  }
  latest = change;
}

/** @inline */
function undo(target: Value, key: Value, old: Value): void {
  if (target instanceof List) {
    if (isInteger(key)) target.storage[key] = old;
    else target.size = old as i64;
  } else if (target instanceof Scanner) {
    target.cursor = old as i64;
    target.recorded = target.serial;
  } else if (target instanceof Watch) {
    initializePair(target.address, old);
    target.recorded = 0;
  } else if (isInstance(target)) payloadAs<Instance>(target)[key as i64] = old;
  else undoOther(target, key, old);
}

/** @cold */
function undoOther(target: Value, key: Value, old: Value): void {
  if (target instanceof Table) updateEntry(target, key, old);
  else if (target instanceof Bits) setBit(target, key as i64, old as i64);
  else if ((key as i64) === READ) listPut((target as Stream).returned, old);
}

/** @inline */
function note(target: Value, serial: i64, key: Value, old: Value): void {
  latest = new Change(target, key, old, latest, attempt, serial);
  untilTidying--;
  if (unlikely(untilTidying === 0)) tidy();
}

/** @cold */
function record(target: Value, serial: i64, key: Value, old: Value): void {
  note(target, serial, key, old);
}

// What the compiler calls before a store. If the store is going to be an error, they do nothing.

/** @inline */
export function beforeAssigning(watch: Watch, old: Value): void {
  if (unlikely(watch.recorded < attempt)) recordGlobal(watch, old);
}

/** @cold */
function recordGlobal(watch: Watch, old: Value): void {
  watch.recorded = attempt;
  note(watch, 0, watch.address, old);
}

/** @inline */
export function beforeStoring(self: Value, index: i64): void {
  const instance = payloadAs<Instance>(self);
  if (unlikely(instance.serial < attempt)) record(self, instance.serial, index, instance[index]);
}

/** @inline */
export function beforeUpdating(self: Value, index: Value): void {
  if (unlikely(attempt !== 0)) recordElement(self, index);
}

/** @cold */
function recordElement(self: Value, index: Value): void {
  if (self instanceof List) {
    if (self.serial < attempt && isInteger(index) && below(index, self.size)) {
      note(self, self.serial, index, self.storage[index]);
    }
  } else if (self instanceof Table) {
    if (self.serial < attempt) record(self, self.serial, index, tableGet(self, index));
  } else if (self instanceof Bits && self.serial < attempt && isInteger(index) && below(index, self.size)) {
    record(self, self.serial, index, bitAt(self, index));
  }
}

/** @inline */
export function beforeAppending(self: Value): void {
  if (self instanceof List && unlikely(self.serial < attempt)) record(self, self.serial, null, self.size);
}

/** An append may take the element's place, so that is recorded as well as the size. @inline */
export function beforeDeleting(self: Value): void {
  if (self instanceof List && unlikely(self.serial < attempt)) {
    record(self, self.serial, null, self.size);
    recordElement(self, self.size - 1);
  }
}

/** @inline */
export function beforeMoving(scanner: Scanner): void {
  if (unlikely(scanner.recorded < attempt)) recordCursor(scanner);
}

/** @cold */
function recordCursor(scanner: Scanner): void {
  scanner.recorded = attempt;
  note(scanner, scanner.serial, null, scanner.cursor);
}

/** Leaves each attempt one change for each place, with the oldest value, and none for objects that it made. @cold */
function tidy(): void {
  let count = 0;
  for (let change = latest; change !== null; change = change.previous) count++;
  let slots = 16;
  while (slots < count * 2) slots *= 2;
  const seen = new Values(slots);
  let level = depth;
  let owner = attempt;
  let inner = nextSerial();
  let kept: Change | null = null;
  for (let change = latest; change !== null; change = change.previous) {
    while (change.attempt < owner) {
      level--;
      inner = owner;
      owner = enclosing[level];
    }
    if (change.serial < owner && (change.target instanceof Stream || !mergeIntoLater(change, inner, seen))) {
      kept = change;
      continue;
    }
    count--;
    if (kept === null) latest = change.previous;
    else kept.previous = change.previous;
  }
  untilTidying = Math.max(LEAST_TIDYING_PERIOD, count * 2);
}

/**
 * Gives a change's value to a later one of the same place, unless that belongs to the attempt `inner` or one inside
 * it. If there is none, it enters the change among those seen.
 */
function mergeIntoLater(change: Change, inner: i64, seen: Values): boolean {
  const hash = hashInteger(hashInteger(hashInteger(inner) + change.serial) + hashValue(change.key, 0));
  for (let slot = hash & (seen.length - 1); ; slot = (slot + 1) & (seen.length - 1)) {
    const later = seen[slot];
    if (!(later instanceof Change)) {
      seen[slot] = change;
      return false;
    }
    if (later.attempt < inner && later.serial === change.serial && sameValue(later.key, change.key)) {
      later.old = change.old;
      return true;
    }
  }
}

/** @inline */
function isRecovered(stream: Stream): boolean {
  return attempt !== 0 && !stream.isTerminal;
}

export function putRecoverably(self: Value, value: Value): void {
  const stream = writable(self);
  const text = typeof value === 'string' ? value : numberText(value, 'put');
  if (isRecovered(stream)) {
    holdsOutput = true;
    beforeEnding(releaseOutput);
    note(stream, 0, WRITTEN, text);
  } else {
    writeText(stream, text);
  }
}

/** Ends the list of changes, and writes what it holds, from the oldest. It allocates nothing. @cold */
function releaseOutput(): void {
  let oldest: Change | null = null;
  for (let change = latest; change !== null; change = latest) {
    latest = change.previous;
    change.previous = oldest;
    oldest = change;
  }
  for (let change = oldest; change !== null; change = change.previous) {
    const target = change.target;
    if (target instanceof Stream && (change.key as i64) === WRITTEN) writeText(target, change.old as string);
  }
  holdsOutput = false;
}

export function getRecoverably(self: Value): string | undefined {
  const stream = readable(self);
  if (stream.returned.size === 0 && !isRecovered(stream)) return getLine(stream);
  const line = stream.returned.size > 0 ? returnedLine(stream) : freshLine(stream);
  if (line === undefined) return undefined;
  if (isRecovered(stream)) note(stream, 0, READ, line);
  return line.charCodeAt(line.length - 1) === NEWLINE ? line.slice(0, line.length - 1) : line;
}

// These two keep the newline, if the line has one.

function freshLine(stream: Stream): string | undefined {
  const line = getLine(stream);
  if (line === undefined) return undefined;
  return load8(stream.file.readAt - 1) === NEWLINE ? `${line}\n` : line;
}

function returnedLine(stream: Stream): string {
  const piece = listPull(stream.returned) as string;
  const end = searchByte(piece, NEWLINE, 0, piece.length) + 1;
  if (end >= piece.length) return piece;
  listPut(stream.returned, piece.slice(end));
  return piece.slice(0, end);
}

export function newScannerRecoverably(source: Value): Scanner {
  const scanner = newScanner(source);
  if (source instanceof Stream && isRecovered(source) && scanner.text.length > 0) note(source, 0, READ, scanner.text);
  return scanner;
}

export function closeRecoverably(self: Value): void {
  if (self instanceof Stream && attempt !== 0) raise("a file cannot be closed inside a 'try'");
  closeStream(self);
}
