/**
 * `printf`. Its arguments come in a table, each as its kind and then its value, so a number is converted to what
 * the format asks for, and no mistake in a format can read the wrong memory.
 */
import { abandonForMemory } from '../heap/exhaustion.ts';
import { standardOutput } from '../io/file.ts';
import type { File } from '../io/file.ts';
import { free, realloc } from '../io/libc.ts';
import { writeByte, writeString } from '../io/output.ts';
import { floatBits, floatFromBits, load64, load8, stackBytes, store8, stringAt } from '../machine.ts';
import { toFloat, truncate } from '../machine.ts';
import type { Address, f64, i32, i64 } from '../machine.ts';
import { abandonProgram } from '../start/exit.ts';
import { searchByte } from '../values/comparison.ts';
import { copyBytes, lengthOfC } from '../values/memory.ts';
import { integerToString } from '../values/strings.ts';
import { fileOf } from './library.ts';

/** @c snprintf */
declare function formatBoth(to: Address, size: i64, format: Address, word: i64, real: f64): i32;

const REAL = 1;
const TEXT = 2;
const ENTRY_BYTES = 16;

const PERCENT = '%'.charCodeAt(0);
const LONG = 'l'.charCodeAt(0);
const LONGEST_CONVERSION = 28;
const SHORT_RESULT_BYTES = 128;

function isAmong(code: i64, choices: string): boolean {
  return searchByte(choices, code, 0, choices.length) < choices.length;
}

export function printf(format: Address, table: Address, count: i64): void {
  print(standardOutput, format, table, count);
}

export function fprintf(descriptor: i64, format: Address, table: Address, count: i64): void {
  const file = fileOf(descriptor);
  if (file !== null) print(file, format, table, count);
}

/** A conversion that is unknown, or has no argument left, is printed as it stands. */
function print(file: File, format: Address, table: Address, count: i64): void {
  let used = 0;
  for (let at = format; load8(at) !== 0;) {
    const start = at;
    while (load8(at) !== 0 && load8(at) !== PERCENT) at++;
    writeString(file, stringAt(start, at - start));
    if (load8(at) === 0) return;
    const letter = endOfConversion(at);
    if (used < count && letter - at < LONGEST_CONVERSION && isAmong(load8(letter), 'dcsfegoxXuEG')) {
      convert(file, at, letter, table + ENTRY_BYTES * used);
      used++;
      at = letter + 1;
    } else {
      writeByte(file, PERCENT);
      at += load8(at + 1) === PERCENT ? 2 : 1;
    }
  }
}

function endOfConversion(percent: Address): Address {
  let at = percent + 1;
  while (isAmong(load8(at), '-+ 0#')) at++;
  while (isAmong(load8(at), '0123456789')) at++;
  if (isAmong(load8(at), '.')) at++;
  while (isAmong(load8(at), '0123456789')) at++;
  return at;
}

function convert(file: File, percent: Address, letterAt: Address, entry: Address): void {
  const letter = load8(letterAt);
  const kind = load64(entry);
  const bits = load64(entry + 8);
  if (isAmong(letter, 's') !== (kind === TEXT)) {
    abandonProgram(`printf: ${stringAt(percent, letterAt + 1 - percent)} does not suit its argument`);
  }
  const word = kind === REAL ? truncate(floatFromBits(bits)) : bits;
  const plain = letterAt === percent + 1;
  const real = kind === REAL ? floatFromBits(bits) : toFloat(bits);
  if (plain && isAmong(letter, 'd')) writeString(file, integerToString(word));
  else if (plain && isAmong(letter, 'c')) writeByte(file, word & 0xff);
  else if (plain && kind === TEXT) writeString(file, stringAt(word, lengthOfC(word)));
  else if (isAmong(letter, 'fegEG')) convertReal(file, percent, letterAt, real);
  else convertInC(file, percent, letterAt, word, 0);
}

/** Machines differ in the sign of the NaN that they make, so it is dropped. RISC-V passes the real as the integer. */
function convertReal(file: File, percent: Address, letterAt: Address, given: f64): void {
  const real = given === given ? given : Math.abs(given);
  convertInC(file, percent, letterAt, floatBits(real), real);
}

/** Integers and reals travel in different registers, so both are passed, and the conversion takes its own. */
function convertInC(file: File, percent: Address, letterAt: Address, word: i64, real: f64): void {
  const conversion = stackBytes(LONGEST_CONVERSION + 4);
  let length = letterAt - percent;
  copyBytes(conversion, percent, length);
  if (isAmong(load8(letterAt), 'doxXu')) {
    store8(conversion + length, LONG);
    length++;
  }
  store8(conversion + length, load8(letterAt));
  store8(conversion + length + 1, 0);

  const short = stackBytes(SHORT_RESULT_BYTES);
  const size = Math.max(formatBoth(short, SHORT_RESULT_BYTES, conversion, word, real), 0);
  if (size < SHORT_RESULT_BYTES) {
    writeString(file, stringAt(short, size));
    return;
  }
  const long = realloc(0, size + SHORT_RESULT_BYTES);
  if (long === 0) abandonForMemory();
  writeString(file, stringAt(long, formatBoth(long, size + 1, conversion, word, real)));
  free(long);
}
