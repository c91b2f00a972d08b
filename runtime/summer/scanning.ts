/**
 * The class scan_string. Where a field takes a string of characters, the function here takes their set, which the
 * compiler makes of a constant, and otherwise keeps from one use to the next.
 */
import { below, payloadOf, tagOf } from '../machine.ts';
import type { i64, Value } from '../machine.ts';
import { matchesAt, searchString } from '../values/comparison.ts';
import { csetFromString, csetHas, firstIn, firstNotIn } from '../values/csets.ts';
import type { Cset } from '../values/csets.ts';
import { asInteger, asString } from './conversions.ts';
import { expected, lacksField, raise } from './errors.ts';
import { restOfFile, Stream } from './files.ts';
import { nextSerial } from './objects.ts';

export class Scanner {
  constructor(
    readonly serial: i64,
    readonly text: string,
    public cursor: i64,
    /** The recovery cache has the cursor for every attempt up to this one, or has no need of it. */
    public recorded: i64,
  ) {}
}

/** @inline */
export function scannerAt(text: string, cursor: i64): Scanner {
  const serial = nextSerial();
  return new Scanner(serial, text, cursor, serial);
}

export function newScanner(source: Value): Scanner {
  if (source instanceof Stream) return scannerAt(restOfFile(source), 0);
  if (typeof source !== 'string') expected('scan_string', 'a string or a file', source);
  return scannerAt(source, 0);
}

/** @inline */
export function scannerWith(self: Value, field: string): Scanner {
  if (!(self instanceof Scanner)) notScanner(self, field);
  return self;
}

function notScanner(self: Value, field: string): never {
  if (self === null) raise(`'${field}' is used outside a scan, or on undefined`);
  lacksField(self, `'${field}'`);
}

export function charactersOf(operand: Value, operation: string): Cset {
  return csetFromString(asString(operand, operation));
}

/** Whether a value is the very string that a set was made from. @inline */
export function isSameSlice(value: Value, text: string): boolean {
  return tagOf(value) === text.length && payloadOf(value) === payloadOf(text);
}

/** @inline */
function advance(scanner: Scanner, to: i64): string {
  const from = scanner.cursor;
  scanner.cursor = to;
  return scanner.text.slice(from, to);
}

/** In either direction. It fails for a place outside the text. @inline */
function moveTo(scanner: Scanner, to: i64): string | undefined {
  if (below(scanner.text.length, to)) return undefined;
  const from = scanner.cursor;
  scanner.cursor = to;
  return from <= to ? scanner.text.slice(from, to) : scanner.text.slice(to, from);
}

/** @inline */
export function textOf(scanner: Scanner): string {
  return scanner.text;
}

/** @inline @types result = size */
export function cursorOf(scanner: Scanner): i64 {
  return scanner.cursor;
}

/** @inline */
export function anyOf(scanner: Scanner, characters: Cset): string | undefined {
  const at = scanner.cursor;
  if (at === scanner.text.length || !csetHas(characters, scanner.text.charCodeAt(at))) return undefined;
  return advance(scanner, at + 1);
}

/** @inline */
export function breakAt(scanner: Scanner, characters: Cset): string | undefined {
  const end = firstIn(characters, scanner.text, scanner.cursor, scanner.text.length);
  return end === undefined ? undefined : advance(scanner, end);
}

/** @inline */
export function span(scanner: Scanner, characters: Cset): string | undefined {
  const end = firstNotIn(characters, scanner.text, scanner.cursor, scanner.text.length);
  return end === scanner.cursor ? undefined : advance(scanner, end);
}

/** The shortest balanced text, of one character or more, that a character of `stops` follows. */
export function bal(scanner: Scanner, stops: Cset, openers: Cset, closers: Cset): string | undefined {
  const text = scanner.text;
  let depth = 0;
  for (let at = scanner.cursor; at + 1 < text.length; at++) {
    const code = text.charCodeAt(at);
    if (depth > 0 && csetHas(closers, code)) depth--;
    else if (csetHas(openers, code)) depth++;
    else if (csetHas(closers, code)) return undefined;
    if (depth === 0 && csetHas(stops, text.charCodeAt(at + 1))) return advance(scanner, at + 1);
  }
  return undefined;
}

/** @inline */
export function find(scanner: Scanner, operand: Value): string | undefined {
  const at = searchString(scanner.text, asString(operand, 'find'), scanner.cursor, scanner.text.length);
  return at < 0 ? undefined : advance(scanner, at);
}

/** @inline */
export function lit(scanner: Scanner, operand: Value): string | undefined {
  const wanted = asString(operand, 'lit');
  const end = scanner.cursor + wanted.length;
  if (end > scanner.text.length || !matchesAt(scanner.text, scanner.cursor, wanted)) return undefined;
  scanner.cursor = end;
  return wanted;
}

/** @inline */
export function move(scanner: Scanner, distance: Value): string | undefined {
  return moveTo(scanner, scanner.cursor + asInteger(distance, 'move'));
}

/** @inline */
export function tab(scanner: Scanner, place: Value): string | undefined {
  return moveTo(scanner, asInteger(place, 'tab'));
}

/** @inline */
export function rtab(scanner: Scanner, rest: Value): string | undefined {
  return moveTo(scanner, scanner.text.length - asInteger(rest, 'rtab'));
}

/** @inline */
export function pos(scanner: Scanner, place: Value): string | undefined {
  return scanner.cursor === asInteger(place, 'pos') ? '' : undefined;
}

/** @inline */
export function rpos(scanner: Scanner, rest: Value): string | undefined {
  return scanner.cursor === scanner.text.length - asInteger(rest, 'rpos') ? '' : undefined;
}
