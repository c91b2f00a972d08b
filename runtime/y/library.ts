/** The procedures of `ylib.d`, after the primitives of *Software Tools*. A file is its descriptor. */
import { APPENDING, CREATING, READABLE, standardError, standardInput, standardOutput, WRITABLE } from '../io/file.ts';
import type { File } from '../io/file.ts';
import { FROM_START, readByte, seekFile } from '../io/input.ts';
import { remove as removePath } from '../io/libc.ts';
import { closeFile, openFile, openFiles } from '../io/open.ts';
import { flushFile, NEWLINE, writeByte, writeLine, writeString } from '../io/output.ts';
import { load8, store8, stringAt, unlikely } from '../machine.ts';
import type { Address, i64 } from '../machine.ts';
import { reportPlaces } from '../program/places.ts';
import { argumentAt, argumentCount } from '../start/arguments.ts';
import { exitProgram } from '../start/exit.ts';
import { lengthOfC } from '../values/memory.ts';
import { stringFromC } from '../values/strings.ts';

/** The end of a file, and any failure. */
const NONE = -1;
const MODES: readonly i64[] = [READABLE, WRITABLE | CREATING, READABLE | WRITABLE, WRITABLE | APPENDING];

export function begin(): void {
  reportPlaces();
}

export function exit(status: i64): never {
  exitProgram(status);
}

export function dividedByZero(file: Address, line: i64): never {
  writeLine(standardError, `${stringFromC(file)}:${line}: error: division by zero`);
  exitProgram(1);
}

export function fileOf(descriptor: i64): File | null {
  if (descriptor < 0) return null;
  if (descriptor === standardInput.descriptor) return standardInput;
  if (descriptor === standardOutput.descriptor) return standardOutput;
  if (descriptor === standardError.descriptor) return standardError;
  let file = openFiles;
  while (file !== null && file.descriptor !== descriptor) file = file.next;
  return file;
}

/** @inline */
export function getc(): i64 {
  const at = standardInput.readAt;
  if (unlikely(at === standardInput.readEnd)) return readByte(standardInput);
  standardInput.readAt = at + 1;
  return load8(at);
}

/** @inline */
export function putc(code: i64): i64 {
  return writeByte(standardOutput, code & 0xff) ? code : NONE;
}

export function getch(descriptor: i64): i64 {
  const file = fileOf(descriptor);
  return file === null ? NONE : readByte(file);
}

export function putch(code: i64, descriptor: i64): i64 {
  const file = fileOf(descriptor);
  return file !== null && writeByte(file, code & 0xff) ? code : NONE;
}

export function getlin(line: Address, size: i64, descriptor: i64): i64 {
  const file = fileOf(descriptor);
  if (file === null || size < 2) return NONE;
  let length = 0;
  for (let code = 0; code !== NEWLINE && length < size - 1; length++) {
    code = readByte(file);
    if (code < 0) break;
    store8(line + length, code);
  }
  store8(line + length, 0);
  return length === 0 ? NONE : length;
}

export function putlin(line: Address, descriptor: i64): void {
  const file = fileOf(descriptor);
  if (file !== null) writeString(file, stringAt(line, lengthOfC(line)));
}

export function open(name: Address, mode: i64): i64 {
  if (mode < 0 || mode >= MODES.length) return NONE;
  const file = openFile(stringFromC(name), MODES[mode]);
  if (file === undefined) return NONE;
  // A directory opens, but has no descriptor.
  if (file.descriptor < 0) closeFile(file);
  return file.descriptor;
}

export function create(name: Address): i64 {
  const file = openFile(stringFromC(name), READABLE | WRITABLE | CREATING);
  return file === undefined ? NONE : file.descriptor;
}

export function close(descriptor: i64): i64 {
  const file = fileOf(descriptor);
  return file === null ? NONE : closeFile(file);
}

export function flush(descriptor: i64): i64 {
  const file = fileOf(descriptor);
  return file !== null && flushFile(file) ? 0 : NONE;
}

export function seek(descriptor: i64, offset: i64): i64 {
  const file = fileOf(descriptor);
  return file !== null && seekFile(file, offset, FROM_START) ? 0 : NONE;
}

export function remove(name: Address): i64 {
  return removePath(name);
}

export function nargs(): i64 {
  return argumentCount - 1;
}

export function getarg(index: i64, to: Address, size: i64): i64 {
  if (index < 0 || index >= argumentCount || size < 1) return NONE;
  const word = argumentAt(index);
  const length = Math.min(word.length, size - 1);
  for (let at = 0; at < length; at++) store8(to + at, word.charCodeAt(at));
  store8(to + length, 0);
  return length;
}
